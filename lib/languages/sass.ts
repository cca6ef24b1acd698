import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass';
import type { SheetSyntax } from '../detect/style/syntax';
import { decodePath, extensionOf } from '../paths';
import type { StyleRule } from '../types';
import type { SheetCompiler } from './language';
import { sheetLanguage } from './stylesheet';

const rule: StyleRule = {
  extensions: ['.scss', '.sass', '.css'],
  fields: ['sass', 'scss', 'style', 'main'],
  conditions: ['sass', 'style'],
  // Text with no file name is read as SCSS, and may be Less.
  computed: /[#@]\{/.source,
  partials: true,
};

const syntax: SheetSyntax = {
  rule,
  importRule: { ...rule, infix: '.import' },
  preprocessed: true,
  interpolation: /#\{/,
  urlExpression: /(?:^|[\s+.])\$/,
  leavesConditions: true,
  loadingMixin: { module: 'sass:meta', name: 'load-css' },
};

function syntaxOf(file: string): Sass.Syntax {
  return ({ '.sass': 'indented', '.css': 'css' } as const)[extensionOf(file)] ?? 'scss';
}

const compiler: SheetCompiler = {
  packages: ['sass', 'sass-embedded'],
  async compile(library: typeof Sass, { file, read, resolve, keepMap }) {
    const importer: Sass.Importer<'sync'> = {
      nonCanonicalScheme: 'pkg',
      canonicalize(url, { containingUrl, fromImport }) {
        // Sass first tries the address that it has resolved itself, and then the one that was written.
        if (!containingUrl) return null;
        const found = resolve(decodePath(url), fileURLToPath(containingUrl), (fromImport && syntax.importRule) || rule);
        return found === undefined ? null : pathToFileURL(found);
      },
      load: (url) => ({ contents: read(fileURLToPath(url)), syntax: syntaxOf(url.pathname), sourceMapUrl: url }),
    };
    // Notices about deprecations are for the compiler's own command to give.
    const options = {
      url: pathToFileURL(file),
      syntax: syntaxOf(file),
      importer,
      importers: [importer],
      charset: false,
      sourceMap: Boolean(keepMap),
      logger: library.Logger.silent,
    };
    const { css, sourceMap } = library.compileString(read(file), options);
    if (sourceMap) keepMap?.(sourceMap);
    return css;
  },
  explain: ({ sassMessage, message, span }: Partial<Sass.Exception>) => ({
    reason: sassMessage ?? String(message),
    ...(span?.url?.protocol === 'file:' && {
      file: fileURLToPath(span.url),
      line: span.start.line + 1,
      column: span.start.column + 1,
    }),
  }),
};

export const scss = sheetLanguage('SCSS', ['.scss'], syntax, compiler);

export const sass = sheetLanguage('Sass', ['.sass'], { ...syntax, indented: true, indentedComments: true }, compiler);
