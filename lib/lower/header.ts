// SWC's CommonJS opens with a block of exports and requires in a fixed layout, which this reads. The layout is
// no promise of SWC's, so its version is pinned, and the tests of lowering fail when it changes.
import { stringOf } from '../detect/script/nodes';
import { acorn } from '../libraries';

export interface Header {
  /** The comments and directives before and in it. */
  preamble: string[];
  /** Each exported name, as a key of an object, with the expression that gives its value. */
  exports: { key: string; value: string }[];
  imports: { id: string; variable?: string; star: boolean }[];
  /** The index of the module's own code. */
  end: number;
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const PREAMBLE = new RegExp(String.raw`(?:\/\*[^]*?\*\/|\/\/.*|(?:${STRING});)\s*`, 'y');
const HELPER = /function _export(?:_star)?\d*\((?:target, all|from, to)\) \{\n[^]*?\n\}\n/y;
const EXPORTS = /_export\d*\(exports, \{\n([^]*?)\n\}\);\n/y;
const GETTER = /^ {4}get (.+) \(\) \{\n {8}return (.+);$/gm;
const ONE_EXPORT =
  /Object\.defineProperty\(exports, (.+), \{\n {4}enumerable: true,\n {4}get: function\(\) \{\n {8}return (.+);\n {4}\}\n\}\);\n/y;
const IMPORT = new RegExp(
  String.raw`(?:const (_\S*) = )?(_export_star\d*\()?require\((${STRING})\)(?:, exports\))?;\n`,
  'y',
);

export function textOfLiteral(literal: string): string {
  if (!literal.includes('\\')) return literal.slice(1, -1);
  return String(stringOf(acorn().parseExpressionAt(literal, 0, { ecmaVersion: 'latest' })));
}

/** `isOwnRequire` tells a `require` that the author wrote, which may look like an import. */
export function readHeader(code: string, isOwnRequire: (id: string) => boolean): Header {
  const header: Header = { preamble: [], exports: [], imports: [], end: 0 };
  const seen = new Set<string>();
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = header.end;
    return pattern.exec(code);
  };
  for (;;) {
    let match;
    if ((match = take(IMPORT))) {
      const id = textOfLiteral(match[3]);
      if (isOwnRequire(id) || seen.has(id)) return header;
      seen.add(id);
      header.imports.push({ id, variable: match[1], star: match[2] !== undefined });
    } else if ((match = take(PREAMBLE))) header.preamble.push(match[0].trim());
    else if ((match = take(ONE_EXPORT))) header.exports.push({ key: match[1], value: match[2] });
    else if ((match = take(EXPORTS)))
      for (let getter; (getter = GETTER.exec(match[1]));) header.exports.push({ key: getter[1], value: getter[2] });
    else if (!(match = take(HELPER))) return header;
    header.end += match[0].length;
  }
}
