// The signs by which most scripts are spared a tree. A sign may show where its feature is not, but never the reverse.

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
/** Bundlers' comments often stand before a literal. */
const PLAIN_COMMENTS = String.raw`(?:/\*[^*]{0,200}\*/\s*){0,4}`;
/** The members of an enum that are plain numbers or strings, with nothing between them but comments. */
const PLAIN_MEMBERS = String.raw`(?:\s|//.*\n|/\*(?:[^*]|\*(?!/))*\*/|,|[\w$]+(?![\w$])(?: = (?:-?\d\w*(?!\w)(?: << \d+(?!\d))?|'[^'\\\n]*'|"[^"\\\n]*"))?){0,5000}\}`;
const IMPORT_META = tokens(String.raw`\bimport`, '\\.', String.raw`meta\b(?!\s*\.\s*(?:env|hot)\b)`);

/** A `require` or `import()` whose argument is none of those given. */
function loadsOtherThan(...plain: string[]): string {
  return tokens(String.raw`\b(?:require|import)`, String.raw`\((?!\s*${PLAIN_COMMENTS}(?:${plain.join('|')}))`);
}

const BUNDLER_CALLS = [
  tokens(String.raw`\brequire`, String.raw`${tokens('\\.', 'context\\b')}|\?\.|!\s*\(|<|as\b|${tokens('\\)', '[.(]')}`),
  IMPORT_META,
  String.raw`createRequire\b`,
];
const COMPONENT_URLS = tokens(String.raw`['"]?\b(?:templateUrl|styleUrls?)['"]?`, ':');

export const SIGNS = {
  /** An edge that is no literal `require` or `import`. A lone variable tells of no file. */
  indirectEdge: sign(loadsOtherThan(LITERAL, String.raw`[\w$.]+\s*\)`), ...BUNDLER_CALLS, COMPONENT_URLS),
  /** That, or a specifier that only running would tell. */
  computedEdge: sign(loadsOtherThan(LITERAL), ...BUNDLER_CALLS, COMPONENT_URLS),
  bundlerCall: sign(...BUNDLER_CALLS),
  importMeta: sign(IMPORT_META),
  amd: sign(
    tokens(String.raw`\bdefine`, '\\('),
    tokens(String.raw`\brequire(?:js)?`, `${tokens('\\(', '[[{]')}|${tokens('\\.', 'config\\b')}|=(?!=)`),
  ),
  amdLoader: sign(tokens(String.raw`\brequire(?:js)?`, `${tokens('\\(', '[[{]')}|${tokens('\\.', 'config\\b')}|=`)),
  importAttributes: sign(tokens(String.raw`\b(?:with|assert)`, '[{:]'), tokens(`['"](?:with|assert)['"]`, ':')),
  jsx: sign(tokens('<', '/'), tokens('/', '>').replace(COMMENT, String.raw`(?<=\s)(?:${COMMENT})`)),
  /** No decorator follows a star and a space, but most tags of JSDoc do. */
  decorator: sign(String.raw`(?<!\* )@`),
  accessor: sign(String.raw`\baccessor${SPACE_IN_LINE}*(?:[#['"]|/\*|${SPACE_IN_LINE}(?:${NAME}|\.\d))`),
  using: sign(String.raw`\busing${SPACE_IN_LINE}*(?:/\*|${SPACE_IN_LINE}${tokens(NAME, '[=:]|of\\b')})`),
  await: sign(String.raw`\bawait\b`),
  computedEnum: sign(tokens(String.raw`\benum\b`, NAME, String.raw`\{(?!${PLAIN_MEMBERS})`)),
  namespace: sign(tokens(String.raw`(?<!declare )\b(?:namespace|module)\b`, tokens(NAME, '[.{]'))),
  emptyClause: sign(tokens(String.raw`\b(?:im|ex)port`, '\\{', '\\}', 'from\\b')),
  callAsKey: sign(tokens('\\)', String.raw`\](?!\s*[,().])`)),
  constructor: sign(tokens(String.raw`\bconstructor['"]?`, '[(<]')),
  /** A call of `super` that is surely no plain statement of a constructor, or may not be. */
  nestedSuper: sign(
    tokens(String.raw`\bsuper(?<!(?:[;}\n]|\)\s{0,80}\{)[ \t]{0,80}super)`, '\\('),
    tokens('\\b(?:else|try)', '\\{', 'super', '\\('),
  ),
  exportAssignment: sign(tokens(String.raw`\bexport`, '=')),
  ambientEnum: sign(tokens(String.raw`\bdeclare\b`, 'const\\b', 'enum\\b')),
  /** `a<b>(c)` is valid as TypeScript and as JavaScript, and means another thing in each. */
  typeArguments: sign(tokens('(?<!=)>', '[(`]')),
};

export type Feature = keyof typeof SIGNS;
