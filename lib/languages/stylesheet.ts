import { edgesOfSheet, readStylesheet, sheetAssets } from '../detect/style/stylesheet';
import type { SheetSyntax } from '../detect/style/syntax';
import type { Language, SheetCompiler } from './language';

/** What the stylesheet languages share. */
export function sheetLanguage(
  name: string,
  extensions: string[],
  sheet: SheetSyntax,
  compiler?: SheetCompiler,
): Language {
  return {
    name,
    extensions,
    format: 'style',
    lowering: 'emptyModule',
    sheet,
    compiler,
    edges(source, { reportsComputed }) {
      const read = readStylesheet(source, sheet);
      return { edges: edgesOfSheet(read), format: 'style', computed: reportsComputed ? read.computed : undefined };
    },
    assets: (source) => sheetAssets(source, sheet),
  };
}
