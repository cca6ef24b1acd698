import { edgesOfSheet, readStylesheet, sheetAssets } from '../detect/style/stylesheet';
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
    edges(source, { reportsComputed }) {
      const read = readStylesheet(source, sheet);
      return { edges: edgesOfSheet(read), format: 'style', computed: reportsComputed ? read.computed : undefined };
    },
    assets: (source) => sheetAssets(source, sheet),
  };
}
