'use strict';
const { SourceMap } = require('node:module');
const acorn = require('acorn');
const t = require('tap');
const mdeps = require('depstream');
const { ROUTES, ALL_ROUTES, esbuildBundle } = require('../support/bundles');
const { project, collect, failureOf, logsOf, run } = require('../support/project');

const PROGRAM = {
  'main.ts': `import { Box, data } from './all'; import pick from 'pick'; import text from './a.txt';
    const pages = import.meta.glob('./pages/*.js', { eager: true }); let later; later ??= 2 ** 3;
    async function* each() { for (const a of new Set([1, 2])) yield await a }
    (async () => { for await (const a of each()) console.log(a); console.log((await import(\`./pages/\${text && 'a'}.js\`)).default) })();
    try { throw 1 } catch { console.log(new Box().size, Box.name, data, pick({}), text, later, typeof pages, process.env.NODE_ENV) }
    console.log('here');`,
  'all.ts': "export * from './box'; export { default as data } from './data.json'",
  'box.js':
    'export class Box extends Array { #size = 1_000; static { this.a = { ...[1] } } get size() { return #size in this && this.#size } }',
  'data.json': '"a\u2028b"',
  'a.txt': 'c\u2029d',
  'pages/a.js': 'export default `page`',
  'pages/b.js': 'export default class {}',
  'node_modules/pick/index.js': "#!/bin/node\nmodule.exports = ({ value }) => value?.name ?? 'none'",
};
const define = { 'process.env.NODE_ENV': '"test"' };

t.test('every row is of the edition, and the program does the same', async (t) => {
  const at = project(PROGRAM);
  const expected = await logsOf(
    await esbuildBundle(at('main.ts'), { define: { ...define, 'import.meta.glob': 'Object' } }),
  );
  for (const edition of [5, 2015, 2016, 2017, 2018, 2019, 2020, 2021, 2022])
    for (const [route, build] of Object.entries(ALL_ROUTES)) {
      const { code } = await build(at('main.ts'), { define, target: `es${edition}` });
      acorn.parse(code, { ecmaVersion: edition });
      t.same(await logsOf(code), expected, `es${edition} by ${route}`);
    }
});

t.test('source maps hold', async (t) => {
  const at = project(PROGRAM);
  const { rows } = await ROUTES['browser-pack'](at('main.ts'), { target: 'es5', debug: true });
  for (const [file, word, originalLine] of [
    ['main.ts', 'here', 5],
    ['node_modules/pick/index.js', 'none', 1],
  ]) {
    const lines = rows
      .find((row) => row.file === at(file))
      .source.trimEnd()
      .split('\n');
    const map = new SourceMap(JSON.parse(Buffer.from(lines.at(-1).split('base64,')[1], 'base64')));
    const line = lines.findIndex((text) => text.includes(word));
    const originalColumn = PROGRAM[file].split('\n')[originalLine].indexOf(word) - 1;
    t.match(map.findEntry(line, lines[line].indexOf(word) - 1), { originalLine, originalColumn }, file);
  }
});

t.test('code of the edition stays as it is, and what has no form in it is an error with its place', async (t) => {
  const source = "// kept\nmodule.exports = typeof a === 'symbol'";
  t.equal(
    (await ROUTES['browser-pack'](project({ 'a.js': source })('a.js'), { target: 'es5' })).rows[0].source,
    source,
  );
  for (const fault of ['0x10n', "import('https://example.com/a.js')"])
    t.match(
      await failureOf(
        ROUTES.browserify(project({ 'a.ts': `type A = 1;\nexport const a = ${fault}` })('a.ts'), { target: 'es2019' }),
      ),
      { code: 'CANNOT_LOWER', line: 2, column: 18, message: /es2019/ },
      fault,
    );
});

t.test('an edition that does not exist is refused, and any other target is left to transforms', async (t) => {
  const at = project({ 'a.js': '() => 1' });
  t.throws(() => mdeps({ commonjs: true, target: 'es3' }), { code: 'INVALID_OPTION' });
  t.match(await collect(mdeps(at('a.js'), { commonjs: true, target: 'node' })), [{ source: '() => 1' }]);
  for (const flags of [
    ['--target', 'es5'],
    ['--commonjs', '--target', 'ie11'],
  ])
    t.equal(run('module-deps', ['a.js', ...flags], at.dir).status, 2);
});

t.test('helpers do not depend on the names that a file declares, and those names stay', async (t) => {
  const program = `class WeakMap { static kind = 'own' } function Object() {} var Symbol = 1, TypeError, exports;
    class Box extends WeakMap { #a = 2 ** 3; read() { const Math = { pow: 1 }; return [this.#a ** Math.pow, ...'ab', { Math }.Math.pow] } }
    for (const item of new Set([{ ...new Box().read() }])) console.log(JSON.stringify(item), WeakMap.name, Object.name, Symbol, Box.kind)`;
  const expected = await logsOf(`(function () { ${program} })()`);
  for (const name of ['a.cjs', 'a.mjs'])
    for (const target of ['es5', 'es2015'])
      t.same(
        await logsOf((await ROUTES['browser-pack'](project({ [name]: program })(name), { target })).code),
        expected,
      );
});

t.test('a function that needs no change runs from its text, also beside a decorator', async (t) => {
  const worker = `function work() { function twice(n) { return n * 2 } var kind = function () { return typeof twice }; return kind() + twice(2) }
    console.log(new Function('return (' + work + ')()')() ?? 0);`;
  for (const more of ['', '@((a: any) => a) class A {}'])
    for (const target of [undefined, 'es5', 'es2019'])
      t.same(
        await logsOf((await ROUTES['browser-pack'](project({ 'a.ts': worker + more })('a.ts'), { target })).code),
        ['function4'],
      );
});

t.test('escapes stay escapes', async (t) => {
  const source = String.raw`const \u00e9: any = '\u00e9\u{1f600}\xa0'; console.log(\u00e9?.length, <a b="&copy;" />)`;
  const h = '/** @jsx h */ const h = (_: any, { b }: any) => b.charCodeAt(0);';
  for (const more of ['', '; class A { accessor a }'])
    for (const target of [undefined, 'es5', 'es2024']) {
      const { code } = await ROUTES['browser-pack'](project({ 'a.tsx': h + source + more })('a.tsx'), { target });
      t.same([await logsOf(code), /[^\0-\x7f]/.test(code)], [['4 169'], false]);
    }
});

t.test('a direct eval that would see other variables gets a warning', async (t) => {
  const warningsOf = async (source) =>
    (await ROUTES['browser-pack'](project({ 'a.js': source })('a.js'), { target: 'es5' })).warnings;
  t.match(await warningsOf("let a = 1;\n{ let a = 2; eval('a') }"), [{ code: 'DIRECT_EVAL', line: 2, column: 14 }]);
  t.same(await warningsOf("let a = 1; eval('a')"), []);
});

t.test('patterns with Unicode properties are written out', async (t) => {
  const program = String.raw`console.log(/^\p{Lu}.$/su.test('\u00c9\n'), /(?<a>b)/.exec('b').groups.a, /(?<=a)b/.test('ab'))`;
  const { code } = await ROUTES['browser-pack'](project({ 'a.js': program })('a.js'), { target: 'es5' });
  acorn.parse(code, { ecmaVersion: 5 });
  t.same(await logsOf(code), await logsOf(program));
});

t.test('a function in a block of sloppy code is seen outside it', async (t) => {
  const program = `let hidden = 1; function a() { if (hidden) { function b() { return 2 } } return b() } { function hidden() {} }
    (function () { 'use strict'; { function c() {} } console.log(a(), hidden, typeof c) })()`;
  for (const [route, build] of Object.entries(ALL_ROUTES))
    t.same(
      await logsOf((await build(project({ 'a.js': program })('a.js'), { target: 'es5' })).code),
      await logsOf(program),
      route,
    );
});
