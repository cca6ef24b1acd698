'use strict';
// The scanner against the full parser and detective.
const detective = require('detective');
const { parse } = require('../../dist/detect/script/parse');
const { scanScript } = require('../../dist/detect/script/scan');
const { Script } = require('../../dist/detect/script/script');
const { treeEdges } = require('../../dist/detect/script/tree-edges');
const { language } = require('../support/languages');

const TRIVIA = [
  '',
  '',
  '',
  '',
  ' ',
  ' ',
  '\n',
  '\r\n',
  '\t',
  '\u00a0',
  '/* require("c") ( */',
  "// it's. require('d')\n",
  '/*`*/',
  '// )\r',
  '\u2028',
];
const NAMES = [
  'a',
  'of',
  'é',
  '$',
  'a1',
  'async',
  'from',
  'type',
  'required',
  '$require',
  'éimport',
  'exports',
  'require',
  'let',
  'renew',
];
const MEMBERS = ['require', 'return', 'if', 'import', 'export', 'new', 'resolve', 'in', 'x'];
const STRINGS = [
  `'a'`,
  `"it's"`,
  `'require("s")'`,
  `"\\\\"`,
  `'\\''`,
  `'/*'`,
  `"//"`,
  `'a\\\nb'`,
  `')'`,
  `'('`,
  "'`'",
  `"import 'x'"`,
];
const REGEXPS = ['/a/', '/"/g', "/'/", '/[/]/', '/\\//', "/require('r')/", '/`/', '/[(]/', '/=/', '/\\)/i', '/[/*]/'];
const NUMBERS = ['1', '1.', '1.5', '.5', '1e3', '1e-3', '0x1f', '10n', '1_0'];

function generate(choose, dialect) {
  const { pick, chance, times, below } = choose;
  const typed = dialect !== 'js';
  const join = (...tokens) =>
    tokens.reduce(
      (text, token) => text + (pick(TRIVIA) || (/[\w$é]$/.test(text) && /^[\w$é]/.test(token) ? ' ' : '')) + token,
    );
  const quoted = () =>
    pick([`'m${below(9)}'`, `"./m${below(9)}"`, `'m(${below(9)})'`, ...(chance(10) ? [`'\\x6d'`] : [])]);
  const specifier = () => (chance(15) ? '`t`' : quoted());
  const rare = (make, usual) => (chance(12) ? make() : usual());
  const expression = (depth) => {
    const inner = () => expression(depth - 1);
    if (depth <= 0)
      return pick([
        () => pick(NAMES),
        () => pick(STRINGS),
        () => pick(REGEXPS),
        () => pick(NUMBERS),
        () => `require(${specifier()})`,
      ])();
    return pick([
      () => join('require', '(', specifier(), ')'),
      () => join('require', '(', specifier(), pick([',', '+']), inner(), ')'),
      () => join('require', '.', 'resolve', '(', specifier(), ')'),
      () => join('import', '(', specifier(), ')'),
      () =>
        rare(
          () =>
            pick([
              join('(', 'require', ')', '(', specifier(), ')'),
              join('require', '?.', '(', specifier(), ')'),
              join('require', '(', '(', specifier(), ')', ')'),
            ]),
          inner,
        ),
      () => join('new', 'require', '(', specifier(), ')'),
      () => join(inner(), pick(['/', '/', '+', '<', '<<', '>', 'in', '&&', '-', ',']), inner()),
      () => join('(', inner(), ')'),
      () => join(inner(), pick(['.', '?.']), pick(MEMBERS)),
      () => join(inner(), '.', pick(MEMBERS), '(', specifier(), ')'),
      () => join(pick(['typeof', '!', '-', 'void']), inner()),
      () => rare(() => join('a', pick(['++', '--'])), inner),
      () => join('[', '...', inner(), ']'),
      () =>
        `\`x\\\` require('t') $ { ${join('${', inner(), '}')} ' ${chance(50) ? join('${', '{', 'a', ':', inner(), '}', '}') : ''}\``,
      () => join('(', '{', pick(MEMBERS), ':', inner(), '}', ')'),
      () => join('(', 'function', '(', ')', '{', statement(depth - 1), 'return', inner(), '}', ')'),
      () => join('(', 'a', '=>', inner(), ')'),
      () =>
        dialect === 'ts' ? inner() : rare(() => `(<p a="'" b={${inner()}}>it's require('j') {${inner()}}</p>)`, inner),
      () =>
        typed
          ? rare(() => pick([`${inner()}!`, `(${inner()} as Array<import('ty').T>)`, `f<T>(${inner()})`]), inner)
          : inner(),
    ])();
  };
  const statement = (depth) => {
    const inner = () => statement(depth - 1);
    const end = () => pick([';', ';', ';', '\n']);
    if (depth <= 0) return expression(1) + end();
    return pick([
      () => expression(depth) + end(),
      () => join(pick(['if', 'while']), '(', expression(depth), ')', inner()),
      () => join('if', '(', 'a', ')', inner(), 'else', inner()),
      () => join('{', inner(), '}'),
      () => join('var', 'v', ...(chance(70) ? ['=', expression(depth)] : [])) + end(),
      () => join('for', '(', 'x', 'of', expression(0), ')', inner()),
      () =>
        join(
          '(',
          'class',
          '{',
          '#require',
          '=',
          '1',
          ';',
          'import',
          '(',
          ')',
          '{',
          'this',
          '.',
          '#require',
          '(',
          quoted(),
          ')',
          '}',
          '}',
          ')',
          ';',
        ),
    ])();
  };
  let count = 0;
  const fresh = () => `n${count++}`;
  const marker = () => (typed && chance(40) ? ['type'] : []);
  const names = () =>
    join(
      '{',
      times(2, () =>
        join(
          ...marker(),
          ...pick([[fresh()], ['from', 'as', fresh()], ['type', 'as', fresh()], ['"a b"', 'as', fresh()]]),
        ),
      ).join(','),
      '}',
    );
  const declaration = () =>
    `${pick([
      () => join('import', quoted()),
      // As formatters write them, which the scanner reads in one go.
      () =>
        [
          pick(['import', 'import', 'export']),
          ...marker(),
          ...pick([[], [], [`${fresh()},`], [pick([fresh(), 'type', 'from', 'type,', 'as'])]]),
          ...pick([
            [],
            ['*'],
            [`* as ${fresh()}`],
            [`{ ${fresh()} }`],
            [`{\n  type ${fresh()},\n}`],
            ['{}'],
            [names()],
          ]),
          'from',
          quoted(),
        ].join(' '),
      () => join('import', ...marker(), pick([fresh, names, () => join('*', 'as', fresh())])(), 'from', quoted()),
      () =>
        join(
          'import',
          pick([fresh(), 'type', 'from']),
          ...pick([[], [',', names()]]),
          'from',
          quoted(),
          ...pick([[], ['with {type:"json"}']]),
        ),
      () => join('export', ...marker(), pick([names, () => '*', () => join('*', 'as', fresh())])(), 'from', quoted()),
      () => join('export', 'const', fresh(), '=', expression(2)),
      () => join('export', '{', '}'),
      () => join('import', '.', 'meta'),
      () => (typed ? join('import', ...marker(), fresh(), '=', 'require', '(', quoted(), ')') : ''),
    ])()}${pick([';', '\n'])}`;
  const esm = chance(40);
  return (
    pick(['', '', '', "#!/bin/it's\n", '\ufeff']) +
    join('', ...times(4, () => (esm && chance(60) ? declaration() : statement(below(3)))), statement(1))
  );
}

/** Random tokens seldom parse, but those that do are what no grammar would think of. */
function soup({ pick, times }) {
  const tokens = [
    ...NAMES,
    ...MEMBERS,
    ...STRINGS,
    ...REGEXPS,
    ...NUMBERS,
    ...'( ) ( ) { } / / ; . , = + ++ -- < > ` ${ => : ? \n \n <!-- --> yield await do'.split(' '),
    "require('a')",
    "require('b')",
    "('c')",
  ];
  return `${times(6, () => pick(tokens) + pick(['', ' '])).join('')}${pick(['', '\n', ';'])}require('z')`;
}

/** Gives `undefined` when the source is not valid, else what each side found. */
function compareScript(source, dialect) {
  const script = { source, dialect: language(dialect).dialect, maxNesting: 1000 };
  let expected;
  try {
    expected = treeEdges(parse(script), true);
  } catch {
    return undefined;
  }
  const found = new Script(source, script.dialect).edges(true);
  // `/// <reference>` is a comment, which the tree does not hold.
  const actual = { ...found, edges: found.edges.filter(({ relative }) => !relative) };
  const scanned = scanScript(source, script.dialect) !== undefined;
  try {
    const requires = actual.edges.filter(({ kind }) => kind === 'require').map(({ id }) => id);
    const authority = detective(source).filter((id) => typeof id === 'string');
    // detective gives a template's raw text, escapes and all.
    if (dialect === 'js' && !authority.some((id) => id.includes('\\')))
      return { scanned, actual: [actual, requires.sort()], expected: [expected, authority.sort()] };
  } catch {
    // It is beyond detective's parser.
  }
  return { scanned, actual, expected };
}

function scripts(choose) {
  const dialect = choose.pick(['js', 'js', 'js', 'ts', 'tsx']);
  const input = choose.chance(30) ? soup(choose) : generate(choose, dialect);
  const result = compareScript(input, dialect);
  return result && { input: `${dialect}: ${input}`, ...result, telling: result.scanned };
}

module.exports = { scripts, compareScript, generate, soup, NAMES };
