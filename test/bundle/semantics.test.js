'use strict';
// Bundles by both routes, against esbuild's.
const { SourceMap } = require('node:module');
const t = require('tap');
const mdeps = require('depstream');
const { ROUTES, ALL_ROUTES, esbuildBundle } = require('../support/bundles');
const { project, installed, collect, failureOf, logsOf, shell } = require('../support/project');

const FLAGGED =
  "Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 'inner'; exports.a = 1;";
const JSX_RUNTIME = { 'node_modules/react/jsx-runtime.js': "exports.jsx = (tag) => 'automatic ' + tag" };
const production = { define: { 'process.env.NODE_ENV': '"production"', 'import.meta.env.DEV': 'false', LEVEL: '2' } };

// The first file is the entry.
const LIKE_ESBUILD = {
  'a default import depends on the importer and the target': {
    'main.js':
      "import a from './flagged.cjs'; import * as b from './plain.cjs'; import './node.mjs'; import './typed/a.ts'; console.log(a, typeof b, b.default(), b.c)",
    'node.mjs':
      "import a, * as all from './flagged.cjs'; import b from './es.js'; export { default } from './flagged.cjs'; console.log(a.default, all.a, b); import('./flagged.cjs').then((m) => console.log(m.default.a))",
    'typed/package.json': { type: 'module' },
    'typed/a.ts': "import a from '../flagged.cjs'; console.log(typeof a)",
    'flagged.cjs': FLAGGED,
    'plain.cjs': 'module.exports = () => 1; module.exports.c = 2',
    'es.js': "export default 'es'",
  },
  "a module's own module, exports and require": {
    'main.js':
      "import { a } from './a.js'; import './b.js'; let exports = 1, module = 2; const require = (id) => id; console.log(a, exports, module, require('x'))",
    'a.js': 'class module {} function require() { return 3 } export const a = require() + module.name.slice(0, 6)',
    'b.js': "var Symbol, Object; const require = 1; export {}; import('./a.js').then((m) => console.log(m.a, require))",
  },
  'a function that a cycle calls early': {
    'main.js': "import './index.js'",
    'index.js': "import './early.js'; export * from './late.js'; export { other } from './other.js'",
    'early.js': "import { late, other } from './index.js'; console.log(late(), other())",
    'late.js': 'export function late() { return 1 }',
    'other.js': 'export function other() { return 2 }',
  },
  'JSX pragmas, and a type-only import of React': {
    'main.tsx':
      "import type React from 'react'; import './a.jsx'; import './b.jsx'; const a: React.Node = <p />; console.log(a)",
    'a.jsx': '// @jsx h\n/* @jsxFrag F */ const F = "f", h = (tag) => "h " + tag; console.log(<p />, <></>)',
    'b.jsx': '/** @jsxRuntime automatic @jsxImportSource other */ console.log(<p />)',
    'node_modules/other/jsx-runtime.js': "exports.jsx = (tag) => 'other ' + tag",
    ...JSX_RUNTIME,
  },
  "TypeScript's own syntax": {
    'main.ts': `import a = require('./a'); import { E, N } from './b'; import data from './c.json' with { type: 'json' };
      const twice = (method: any) => function (this: any) { return 2 * method.call(this) };
      class C { constructor(private x = 2) {} y?: number; @twice z() { return this.x } accessor w = 1 }
      console.log(a, E.B, N.c, data.d, new C().z(), Object.keys(new C()).sort())`,
    'a.ts': 'export = 5',
    'b.ts': 'export const enum E { A, B } export namespace N { export const c = 3 }',
    'c.json': { d: 4 },
  },
  'legacy decorators, and fields that are not defined': {
    'main.ts':
      'const log = (_: any, key: string) => void console.log(key); class C { @log a?: number; b = 1 } console.log(Object.keys(new C()))',
    'tsconfig.json': { compilerOptions: { experimentalDecorators: true, target: 'es2017' } },
  },
  globs: {
    'main.js':
      "const [a, b] = ['fr', 'de']; console.log(require(`./w/${a}.js`)); import('./w/' + b + '.js').then((m) => console.log(m.default))",
    'w/fr.js': "module.exports = 'oui'",
    'w/de.js': "export default 'ja'",
  },
  'a package with main and module enters once': {
    'main.js':
      "import { list } from 'both'; import only from 'only'; import './late.js'; console.log(list.length, only)",
    'late.js': "require('both').list.push(require('both')())",
    'node_modules/both/package.json': { main: 'c.js', module: 'e.js' },
    'node_modules/both/c.js': 'module.exports = () => 1; module.exports.list = []',
    'node_modules/both/e.js': "import './inner.js'; export const list = []",
    'node_modules/both/inner.js': "console.log('must not run')",
    'node_modules/only/package.json': { main: 'c.js', module: 'e.js' },
    'node_modules/only/c.js': "module.exports = 'main'",
    'node_modules/only/e.js': "export default 'module'",
  },
  'browser maps and exports': {
    'main.js': "console.log(require('deep'), require('wrap'), require('new'))",
    'node_modules/deep/package.json': { main: 'dist/a.js', browser: { './dist/b.js': './dist/web.js', gone: false } },
    'node_modules/deep/dist/package.json': { type: 'commonjs' },
    'node_modules/deep/dist/a.js': "module.exports = require('./b') + JSON.stringify(require('gone'))",
    'node_modules/deep/dist/b.js': "module.exports = 'server'",
    'node_modules/deep/dist/web.js': "module.exports = 'web'",
    'node_modules/wrap/package.json': { main: 'a.js', browser: 'web.js' },
    'node_modules/wrap/a.js': "module.exports = 'core'",
    'node_modules/wrap/web.js': "module.exports = 'web+' + require('./a.js')",
    'node_modules/new/package.json': { main: 'old.js', exports: { browser: './web.js', default: './old.js' } },
    'node_modules/new/old.js': "module.exports = 'server'",
    'node_modules/new/web.js': "module.exports = 'web'",
  },
  define: {
    'main.ts': `import { a } from './a'; declare const LEVEL: number;
      const local = (process: any, LEVEL: number) => process.env.NODE_ENV + LEVEL;
      if (import.meta.env.DEV) import('./gone');
      console.log(a, local({ env: { NODE_ENV: 'mine' } }, 1), { LEVEL }.LEVEL, LEVEL.toFixed(1), 'process.env.NODE_ENV')`,
    'a.js': `if (process.env['NODE_ENV'] !== 'production') { var b = require('./gone') } else exports.a = typeof b;
      process.env.NODE_ENV === 'production' || require('./gone'); exports.a += !(LEVEL == 2) && other ? require('./gone') : 1`,
  },
};

for (const [name, files] of Object.entries(LIKE_ESBUILD)) {
  t.test(name, async (t) => {
    const entry = project(files)(Object.keys(files)[0]);
    const options = name === 'define' ? production : {};
    const jsx = name.startsWith('JSX') ? { jsx: 'automatic' } : {};
    if (name.startsWith('JSX')) files['a.jsx'] = `/* @jsxRuntime classic */\n${files['a.jsx']}`;
    const expected = await logsOf(
      await esbuildBundle(project(files)(Object.keys(files)[0]), { target: 'es2022', ...options, ...jsx }),
    );
    t.ok(expected.length > 0);
    for (const [route, build] of Object.entries(ALL_ROUTES))
      t.same(await logsOf((await build(entry, options)).code), expected, route);
  });
}

const lower = ROUTES['browser-pack'];

t.test('a package that enters once leaves no row of its other copy, in either order', async (t) => {
  const at = project(LIKE_ESBUILD['a package with main and module enters once']);
  const names = async (order) =>
    at.names((await lower(at('main.js'), { order })).rows).map((name) => name.replace('node_modules/', ''));
  t.same(await names('entry-first'), ['main.js', 'both/c.js', 'only/e.js', 'late.js']);
  t.same(await names('deps-first'), ['both/c.js', 'only/e.js', 'late.js', 'main.js']);
});

t.test("Vite's and webpack's globs, createRequire and Flow", async (t) => {
  const at = project({
    'main.mjs': `import { createRequire } from 'node:module'; import './context.cjs'; import './flow.cjs';
      const load = createRequire(import.meta.url), eager = import.meta.glob('./w/*.js', { eager: true, import: 'default' });
      console.log(load('./w/b.js'), JSON.stringify(eager)); import.meta.glob('./w/a.js')['./w/a.js']().then((m) => console.log(m.default))`,
    'context.cjs': "const all = require.context('./w', false, /b\\.js$/); console.log(all.keys(), all('./b.js'))",
    'flow.cjs': '// @flow\nconst a: ?number = 1; console.log(a)',
    'w/a.js': "export default 'a'",
    'w/b.js': "module.exports = 'b'",
  });
  for (const [route, build] of Object.entries(ALL_ROUTES)) {
    const { code, warnings } = await build(at('main.mjs'));
    t.same([await logsOf(code), warnings], [['./b.js b', '1', 'b {"./w/a.js":"a","./w/b.js":"b"}', 'a'], []], route);
  }
});

t.test('what cannot be equal is said, with its place', async (t) => {
  const files = {
    'a.js': 'export const a = 1',
    'sizes.d.ts': 'export declare const enum Size { Large }',
    'again.ts': "export { Size } from './sizes'",
    'user.js': "import { late } from './main.js'; export const fine = () => late; console.log(late)",
    'node_modules/p/index.js': "module.exports = (name) => require('./w/' + name)",
    'node_modules/p/w/a.js': '',
  };
  for (const [name, source, expected] of [
    ['main.js', "\nimport { b } from './a.js'; b", { code: 'MISSING_EXPORT', line: 2, column: 19 }],
    ['main.ts', "import { Size } from './again'; Size.Large", { code: 'MISSING_EXPORT' }],
    ['main.js', "import './user.js'; export var late = 1", { code: 'CYCLE_ORDER', file: /user\.js$/, line: 1 }],
    [
      'main.js',
      "'import.meta';\nimport.meta.env.MODE",
      { code: 'IMPORT_META', line: 2, message: /import\.meta\.env\.MODE/ },
    ],
    ['main.js', "import text from './a.js?raw'", { code: 'NOT_BUNDLED', message: /\?raw/ }],
    ['main.js', "require.resolve('./a.js')", { code: 'NOT_BUNDLED', column: 17 }],
    ['main.js', "require('p')", { code: 'NOT_BUNDLED', file: /p.index\.js$/ }],
  ]) {
    for (const production of [false, true]) {
      const { warnings } = await lower(project({ ...files, [name]: source })(name), { production });
      t.match(warnings, { length: 1, 0: expected }, source);
    }
  }
  for (const [source, column] of [
    ["import { Size } from './sizes'; Size.Large", 22],
    ["import a from './a.js' with { type: 'text' }; a", 15],
    ["import('./a.js', { with: { type: 'bytes' } })", 8],
    ['export {}; await (1)', 12],
  ]) {
    t.match(
      await failureOf(lower(project({ ...files, 'main.ts': source })('main.ts'))),
      { code: 'CANNOT_LOWER', line: 1, column },
      source,
    );
  }
});

t.test('define works in a plain walk too, and refuses a string without quotes', async (t) => {
  const at = project({
    'main.js': "if (process.env.NODE_ENV === 'production') require('./a');\nelse require('./gone')",
    'a.js': '',
  });
  t.same(at.names(await collect(mdeps(at('main.js'), production))), ['main.js', 'a.js']);
  t.throws(() => mdeps({ define: { 'process.env.NODE_ENV': 'production' } }), {
    code: 'INVALID_OPTION',
    cure: /keep the quotes/,
  });
});

t.test('a missing module in a branch that can never run is excused', async (t) => {
  const walk = (source) => collect(mdeps(project({ 'main.js': source })('main.js')));
  for (const source of [
    "if (false) require('gone')",
    "0 && require('gone')",
    "'a' !== 'b' ? 1 : require('gone')",
    "if (a && !1) { f(() => require('gone')) }",
  ])
    t.strictSame((await walk(source))[0].deps, { gone: false }, source);
  t.match(await failureOf(walk("if (a || false) require('gone')")), { code: 'MODULE_NOT_FOUND' });
});

t.test('brfs works on TypeScript after lowering, and says so when it runs before', async (t) => {
  const at = project({
    ...installed('brfs', 'depstream'),
    'main.ts':
      "import fs, { readFileSync } from 'fs'; const a: string = fs.readFileSync(__dirname + '/a.txt', 'utf8'); console.log(a, readFileSync(__dirname + '/a.txt', 'utf8'))",
    'a.txt': 'text',
  });
  for (const command of [
    'module-deps --commonjs --post-transform brfs main.ts | browser-pack',
    'browserify -p [ depstream/browserify --post-transform [ brfs ] ] main.ts',
  ])
    t.same(await logsOf(shell(command, at.dir).stdout), ['text text'], command);
  for (const command of [
    'module-deps --commonjs -t brfs main.ts',
    'browserify -p depstream/browserify -t brfs main.ts',
  ])
    t.match(shell(command, at.dir), { status: 1, stderr: /main\.ts[^]*--post-transform/ }, command);
});

t.test("a bundle's source map leads to the line that was written", async (t) => {
  const at = project({
    ...installed('depstream'),
    'src/main.ts':
      "import { a } from './a';\nimport './b';\ninterface I {}\n\nconsole.log(a, process.env.NODE_ENV, 'first');",
    'src/a.ts': "export type T = 1;\n\nexport const a = 'second';",
    'src/b.js': "\nmodule.exports = 'third';",
  });
  for (const command of [
    'module-deps --commonjs --debug src/main.ts | browser-pack',
    'browserify -d -p depstream/browserify src/main.ts',
  ]) {
    const lines = shell(command, at.dir).stdout.trimEnd().split('\n');
    const map = new SourceMap(JSON.parse(Buffer.from(lines.at(-1).split('base64,')[1], 'base64')));
    const places = ['first', 'second', 'third'].map((word) => {
      const line = lines.findIndex((text) => text.includes(word));
      const { originalSource, originalLine } = map.findEntry(line, lines[line].indexOf(word));
      return `${originalSource}:${originalLine + 1}`;
    });
    t.same(places, ['src/main.ts:5', 'src/a.ts:3', 'src/b.js:2'], command);
  }
});

t.test('through many export * statements, a name is missing just where esbuild says so', async (t) => {
  const at = project({
    'index.js': ['one', 'two', 'inner'].map((name) => `export * from './${name}.js';`).join(''),
    'one.js': 'export const first = 1, clash = 1, deepClash = 1;',
    'two.js': "export const clash = 2; export { first } from './one.js';",
    'inner.js': "export * from './deep.js';",
    'deep.js': 'export const deep = 3, deepClash = 3;',
  });
  for (const name of ['first', 'deep', 'clash', 'deepClash', 'nowhere']) {
    at.write({ 'main.js': `import { ${name} } from './index.js'; console.log(${name});` });
    const expected = await esbuildBundle(at('main.js')).then(
      () => [],
      () => ['MISSING_EXPORT'],
    );
    const { warnings } = await ROUTES['browser-pack'](at('main.js'));
    t.same(
      warnings.map(({ code }) => code),
      expected,
      name,
    );
  }
});

t.test("a tsconfig has no say in JavaScript's import() of a web address", async (t) => {
  const call = "import('https://example.com/a.js')";
  const mapping = JSON.stringify({ compilerOptions: { paths: { 'https://example.com/*': ['./*'] } } });
  for (const tsconfig of ['{ broken', mapping]) {
    const at = project({ 'tsconfig.json': tsconfig, 'main.js': `exports.later = () => ${call};`, 'a.js': '' });
    const rows = await collect(mdeps(at('main.js'), { commonjs: true }));
    t.same(
      rows.map(({ source }) => source.includes(call)),
      [true],
    );
  }
});
