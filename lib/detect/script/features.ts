// The signs by which most scripts are spared a tree. A sign may show where its feature is not, but never the reverse.

import { remember } from '../../collections';
import { skipTrivia } from '../characters';

const COMMENT = '/[/*]|<!--|-->';

/** Tokens in a row. A comment in one of the gaps could hide the rest, so it counts as a match. */
export function tokens(...patterns: string[]): string {
  return patterns.reduceRight((rest, token) => `(?:${token})\\s*(?:${COMMENT}|${rest})`);
}

function sign(...alternatives: string[]): RegExp {
  return new RegExp(alternatives.join('|'), 'g');
}

const NAME = String.raw`[\w$\\{}\u0080-\uffff]+`;
const SPACE_IN_LINE = String.raw`[^\S\r\n]`;
const LITERAL = String.raw`(?:'[^'\n]*'|"[^"\n]*"|\x60[^\x60$]*\x60)\s*[),]`;
/** The members of an enum that are plain numbers or strings, with nothing between them but comments. */
const PLAIN_MEMBERS = String.raw`(?:\s|//.*\n|/\*(?:[^*]|\*(?!/))*\*/|,|[\w$]+(?![\w$])(?: = (?:-?\d\w*(?!\w)(?: << \d+(?!\d))?|'[^'\\\n]*'|"[^"\\\n]*"))?){0,5000}\}`;
const IMPORT_META = tokens(String.raw`\bimport`, '\\.', String.raw`meta\b(?!\s*\.\s*(?:env|hot)\b)`);

/** A `require` or `import()` whose argument is none of those given. */
function loadsOtherThan(...plain: string[]): string {
  return tokens(String.raw`\b(?:require|import)`, String.raw`\((?!\s*(?:${plain.join('|')}))`);
}

const OTHER_LOADS = [
  tokens(String.raw`\brequire`, String.raw`${tokens('\\.', 'context\\b')}|\?\.|!\s*\(|<|as\b|${tokens('\\)', '[.(]')}`),
  IMPORT_META,
  String.raw`createRequire\b`,
];
const COMPONENT_URLS = tokens(String.raw`['"]?\b(?:templateUrl|styleUrls?)['"]?`, ':');

export const SIGNS = {
  /** An edge that is no literal `require` or `import`. A lone variable tells of no file. */
  indirectEdge: sign(loadsOtherThan(LITERAL, String.raw`[\w$.]+\s*\)`), ...OTHER_LOADS, COMPONENT_URLS),
  /** That, or a specifier that only running would tell. */
  computedEdge: sign(loadsOtherThan(LITERAL), ...OTHER_LOADS, COMPONENT_URLS),

  importMeta: sign(IMPORT_META),
  amd: sign(
    tokens(String.raw`\bdefine`, '\\('),
    tokens(String.raw`\brequire(?:js)?`, `${tokens('\\(', '[[{]')}|${tokens('\\.', 'config\\b')}|=(?!=)`),
  ),
  amdLoader: sign(tokens(String.raw`\brequire(?:js)?`, `${tokens('\\(', '[[{]')}|${tokens('\\.', 'config\\b')}|=`)),
  jsx: sign(tokens('<', '/'), tokens('/', '>').replace(COMMENT, String.raw`(?<=\s)(?:${COMMENT})`)),
  /** No decorator follows a star and a space, but most tags of JSDoc do. */
  decorator: sign(String.raw`(?<!\* )@`),
  accessor: sign(String.raw`\baccessor${SPACE_IN_LINE}*(?:[#['"]|/\*|${SPACE_IN_LINE}(?:${NAME}|\.\d))`),
  using: sign(String.raw`\busing${SPACE_IN_LINE}*(?:/\*|${SPACE_IN_LINE}${tokens(NAME, '[=:]|of\\b')})`),
  /** A script that needs `module` and `exports` as real variables. */
  ownCommonJsNames: sign(
    tokens(String.raw`\beval`, '\\('),
    tokens(String.raw`\bvar\b|,`, '(?:module|exports)\\b(?!\\.)'),
  ),
  await: sign(String.raw`\bawait\b`),
  computedEnum: sign(tokens(String.raw`\benum\b`, NAME, String.raw`\{(?!${PLAIN_MEMBERS})`)),
  emptyClause: sign(tokens(String.raw`\b(?:im|ex)port`, '\\{', '\\}', 'from\\b')),
  callAsKey: sign(tokens('\\)', String.raw`\](?!\s*[,().])`)),
  constructor: sign(tokens(String.raw`\bconstructor['"]?`, '[(<]')),
  /** A call of `super` that is surely no plain statement of a constructor, or may not be. */
  nestedSuper: sign(
    tokens(String.raw`\bsuper(?<!(?:[;}\n]|\)\s{0,80}\{)[ \t]{0,80}super)`, '\\('),
    tokens('\\b(?:else|try)', '\\{', 'super', '\\('),
  ),
  privateMember: sign(tokens('\\.', '#')),
  exportAssignment: sign(tokens(String.raw`\bexport`, '=')),
  constEnum: sign(tokens(String.raw`\bconst\b`, 'enum\\b')),
  /** `a<b>(c)` is valid as TypeScript and as JavaScript, and means another thing in each. */
  typeArguments: sign(tokens('(?<!=)>', '[(`]')),
};

export type Feature = keyof typeof SIGNS;

const unions = new Map<string, RegExp>();

/** One search for all of them. */
export function signOf(features: Feature[]): RegExp {
  if (features.length === 1) return SIGNS[features[0]];
  return remember(unions, features.join(), () => sign(...features.map((feature) => SIGNS[feature].source)));
}

/** More than any sign looks back, or ahead through tokens. */
const REACH = 400;

/** Whether a sign that matched in code still does once the comments after its start are taken for white space. */
export function holdsWithoutComments(sign: RegExp, source: string, start: number): boolean {
  const before = source.slice(Math.max(0, start - REACH), start + 1);
  let after = '';
  for (let at = start + 1; at < source.length && after.length < REACH;) {
    const end = skipTrivia(source, at);
    after += end === at ? source[at] : /[\n\r]/.test(source.slice(at, end)) ? '\n' : ' ';
    at = Math.max(end, at + 1);
  }
  const text = before + after;
  sign.lastIndex = before.length - 1;
  return sign.exec(text)?.index === before.length - 1;
}
