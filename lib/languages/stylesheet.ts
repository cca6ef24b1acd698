import { readStylesheet, sheetAssets } from '../detect/style/stylesheet';
import type { SheetSyntax } from '../detect/style/syntax';
import type { Language } from './language';

/** What the stylesheet languages share. */
export function sheetLanguage(name: string, extensions: string[], sheet: SheetSyntax): Language {
  return {
    name,
    extensions,
    format: 'style',
    lowering: 'emptyModule',
    sheet,
    edges: (source) => ({ edges: readStylesheet(source, sheet).imports.map(({ edge }) => edge), format: 'style' }),
    assets: (source) => sheetAssets(source, sheet),
  };
}
