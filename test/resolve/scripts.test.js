'use strict';
const { createRequire } = require('node:module');
const t = require('tap');
const mdeps = require('depstream');
const { fuzz } = require('../fuzz/fuzz');
const { project, link, collect, failureOf } = require('../support/project');

const empty = (dir, ...names) => Object.fromEntries(names.map((name) => [`${dir}/${name}`, '']));

const at = project({
  'package.json': {
    name: 'app',
    exports: { './self': './src/a.ts' },
    imports: { '#env': { browser: './src/web.js', default: './src/a.ts' }, '#p/*': 'modern/parts/*', '#fs': 'fs' },
  },
  'tsconfig.json': '{ "files": [], /* split */ "references": [{ "path": "./tsconfig.app.json" },] }',
  'tsconfig.app.json': { extends: './config/base', include: ['src'] },
  'config/base.json': {
    compilerOptions: {
      baseUrl: '../src',
      paths: { '@/*': ['none/*', '*'], '@/view/*': ['view/index'], exact: ['web.js'] },
    },
  },
  'other.json': { compilerOptions: { paths: { exact: ['./src/a.ts'] } } },
  ...empty('src', 'a.ts', 'web.js', 'm.mts', 'view/index.tsx', 'shapes.d.ts', 'data.json', 'constants.ts', 'logo.svg'),
  'node_modules/modern/package.json': {
    main: 'old.js',
    exports: {
      '.': { development: './dev.js', browser: { import: './web.mjs' }, import: './node.mjs', default: './new.js' },
      './parts/*': ['bad', './lib/*.js'],
      './parts/secret': null,
      './types': { types: './t.d.ts' },
    },
  },
  ...empty(
    'node_modules/modern',
    'old.js',
    'new.js',
    'dev.js',
    'web.mjs',
    'node.mjs',
    'lib/x.js',
    'lib/secret.js',
    't.d.ts',
  ),
  'node_modules/mixed/package.json': { exports: { browser: './web.js', require: './index.cjs' } },
  'node_modules/mixed/web.js': 'export default 1',
  'node_modules/mixed/index.cjs': '',
  'node_modules/only/package.json': { exports: { import: './index.mjs' } },
  'node_modules/only/index.mjs': '',
  'node_modules/fields/package.json': { main: 'main.js', module: 'module.js', browser: { './module.js': './web.js' } },
  ...empty('node_modules/fields', 'main.js', 'module.js', 'web.js'),
  'node_modules/@types/ambient/index.d.ts': '',
});

function walk(statement, options) {
  return collect(mdeps({ order: 'entry-first', ...options }), { file: at('src/entry.ts'), source: statement });
}

t.test('what each specifier means', async (t) => {
  for (const [statement, expected, options] of [
    ["import 'modern'", 'node_modules/modern/web.mjs'],
    ["require('modern')", 'node_modules/modern/old.js'],
    ["require('modern/lib/secret')", 'node_modules/modern/lib/secret.js'],
    ["require('modern/parts/x')", 'node_modules/modern/lib/x.js'],
    ["require('modern')", 'node_modules/modern/new.js', { conditions: ['node'] }],
    ["import 'modern'", 'node_modules/modern/node.mjs', { conditions: ['node'] }],
    ["import 'modern'", 'node_modules/modern/dev.js', { conditions: 'node,development' }],
    ["require('mixed')", 'node_modules/mixed/index.cjs'],
    ["require('only')", 'node_modules/only/index.mjs'],
    ["import 'fields'", 'node_modules/fields/web.js'],
    ["import 'fields'", 'node_modules/fields/main.js', { conditions: ['node'] }],
    ["import '#env'", 'src/web.js'],
    ["require('#p/x')", 'node_modules/modern/lib/x.js'],
    ["import '#fs'", false],
    ["import 'app/self'", 'src/a.ts'],
    ["import './a.js'", 'src/a.ts'],
    ["import './m.mjs'", 'src/m.mts'],
    ["import './view'", 'src/view/index.tsx'],
    ["require('./data')", 'src/data.json'],
    ["import '@/a'", 'src/a.ts'],
    ["import '@/view/any'", 'src/view/index.tsx'],
    ["import 'constants'", 'src/constants.ts'],
    ["import 'exact'", 'src/web.js'],
    ["import 'exact'", 'src/a.ts', { tsconfig: at('other.json') }],
    ["import './logo.svg?raw#x'", 'src/logo.svg'],
    ["import 'modern/parts/x?inline'", 'node_modules/modern/lib/x.js'],
    ["import '~/web'", 'src/web.js', { alias: { '~': './src' }, basedir: at.dir }],
    ["require('old/parts/x')", 'node_modules/modern/lib/x.js', { alias: { old: 'modern' } }],
    ["import 'off'", false, { alias: { off: false } }],
    ["import { A } from './shapes'", false],
    ["import { A } from 'ambient'", false],
    ["import { A } from 'modern/types'", false],
    ["import 'https://example.com/a.js'", false],
    [
      "import 'modern'",
      'src/web.js',
      { resolve: (id, _parent, done) => done(null, id === 'modern' ? at('src/web.js') : id) },
    ],
  ]) {
    const [{ deps }] = await walk(statement, options);
    t.strictSame(Object.values(deps).map(at.relative), [expected], `${statement} ${JSON.stringify(options ?? '')}`);
  }
});

t.test('refusals say why', async (t) => {
  for (const id of ['modern/parts/secret', 'modern/old.js']) {
    t.match(await failureOf(walk(`import '${id}'`)), {
      code: 'ERR_PACKAGE_PATH_NOT_EXPORTED',
      message: /is not exported by .*package\.json/,
      line: 1,
    });
    t.throws(
      () => createRequire(at('src/entry.ts')).resolve(id),
      { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' },
      'as Node does',
    );
  }
  t.match(await failureOf(walk("require('modern/old.js')", { conditions: ['node'] })), {
    code: 'ERR_PACKAGE_PATH_NOT_EXPORTED',
  });
  t.match(await failureOf(walk("import '#other'")), { code: 'ERR_PACKAGE_IMPORT_NOT_DEFINED' });
  t.match(await failureOf(walk("import '@/a'", { tsconfig: false })), { code: 'MODULE_NOT_FOUND' });
  const broken = project({ 'tsconfig.json': '{\n"compilerOptions": }', 'a.ts': "import 'x'" });
  t.match(await failureOf(collect(mdeps(broken('a.ts')))), {
    code: 'INVALID_TSCONFIG',
    file: broken('tsconfig.json'),
    line: 2,
  });
});

t.test("pnpm's layout and workspaces give one row for each real file", async (t) => {
  const store = 'node_modules/.pnpm/a@1/node_modules';
  const files = project({
    'main.js': "require('a'); import('kit'); require('./kit')",
    'node_modules/a': link('.pnpm/a@1/node_modules/a'),
    [`${store}/a/index.js`]: "try { require('b') } catch {}",
    [`${store}/b/index.js`]: '',
    'node_modules/kit': link('../kit'),
    'kit/index.js': '',
  });
  t.same(files.names(await collect(mdeps(files('main.js'), { all: true }))), [
    'main.js',
    `${store}/a/index.js`,
    `${store}/b/index.js`,
    'kit/index.js',
  ]);
  t.same(files.names(await collect(mdeps(files('main.js'), { all: true, preserveSymlinks: true }))), [
    'main.js',
    'node_modules/a/index.js',
    'node_modules/kit/index.js',
    'kit/index.js',
  ]);
});

t.test('a nested package with only exports beats an older copy above it', async (t) => {
  const files = project({
    'node_modules/p/index.js': '',
    'a/node_modules/p/package.json': { exports: './new.js' },
    'a/node_modules/p/new.js': '',
    'a/main.js': "require('p')",
  });
  t.same(files.names(await collect(mdeps(files('a/main.js')))), ['a/main.js', 'a/node_modules/p/new.js']);
});

t.test('follow, details, and files that are not code', async (t) => {
  const files = project({
    'main.js': "import './a.css';\nimport './b.png'; import('./c.js'); require.resolve('./d.js')",
    'a.css': "@import 'e.css'; a { content: \"require('no')\" }",
    'b.png': Buffer.from("\x89PNG require('no')", 'latin1'),
    'c.js': '',
    'd.js': '',
    'e.css': '',
  });
  const names = async (options) => files.names(await collect(mdeps(files('main.js'), options)));
  t.same(await names(), ['main.js', 'a.css', 'b.png']);
  t.same(await names({ follow: ['dynamic'] }), ['main.js', 'c.js']);
  t.same(await names({ all: true }), ['main.js', 'a.css', 'e.css', 'b.png', 'c.js', 'd.js']);
  const rows = await collect(mdeps(files('main.js'), { details: true }));
  t.same(
    rows.map(({ format }) => format),
    ['esm', 'style', 'asset'],
  );
  t.strictSame(rows[0].edges.slice(1, 3), [
    { id: './b.png', kind: 'import', line: 2, column: 8 },
    { id: './c.js', kind: 'dynamic', line: 2, column: 26 },
  ]);
});

t.test('trees on which fuzzing found a difference', async (t) => {
  for (const seed of [1000086, 1000244, 1000587, 1000754])
    t.strictSame((await fuzz('lookups', seed, 1)).differences, []);
});

t.test('for a browser, an installed package named like a built-in is that package', async (t) => {
  const at = project({
    'main.js': "require('events'); require('node:events'); require('fs')",
    'node_modules/events/index.js': '',
  });
  const depsOf = async (options) => (await collect(mdeps(at('main.js'), options)))[0].deps;
  t.strictSame(await depsOf(), { events: at('node_modules/events/index.js'), 'node:events': false, fs: false });
  t.equal((await depsOf({ conditions: ['node'] })).events, false);
});

t.test('an entry that the browser field replaces gets a warning, and is itself without the replacement', async (t) => {
  const at = project({ 'package.json': { main: 'lib.js', browser: 'out.js' }, 'lib.js': '' });
  const walk = async () => {
    const codes = [];
    const rows = await collect(mdeps('lib.js', { basedir: at.dir }).on('warning', ({ code }) => codes.push(code)));
    return [...at.names(rows), ...codes];
  };
  t.same(await walk(), ['lib.js']);
  at.write({ 'out.js': '' });
  t.same(await walk(), ['out.js', 'ENTRY_REPLACED']);
});

t.test('a shim for a node: name gets no transforms from options', async (t) => {
  const at = project({ 'main.js': "require('node:fs')", 'shim.js': '' });
  const seen = [];
  const transform = (file) => seen.push(file) && require('through')();
  await collect(mdeps(at('main.js'), { modules: { 'node:fs': at('shim.js') }, transform }));
  t.same(seen, [at('main.js')]);
});

t.test('the files of one folder each resolve by their own language and tsconfig', async (t) => {
  const at = project({
    'tsconfig.json': { files: [], references: [{ path: 'one.json' }, { path: 'two.json' }] },
    'one.json': { files: ['one.ts'], compilerOptions: { paths: { alias: ['./x.ts'] } } },
    'two.json': { files: ['two.ts'], compilerOptions: { paths: { alias: ['./y.ts'] } } },
    'one.ts': "import './x'; import 'alias';",
    'two.ts': "import './x'; import 'alias';",
    'three.js': "import './x';",
    'four.ts': "import './x';",
    ...empty('.', 'x.js', 'x.ts', 'y.ts'),
  });
  const rows = await collect(mdeps(['one.ts', 'two.ts', 'three.js', 'four.ts'].map((name) => at(name))));
  t.same(
    rows.filter(({ entry }) => entry).map(({ deps }) => Object.values(deps)),
    [[at('x.ts'), at('x.ts')], [at('x.ts'), at('y.ts')], [at('x.js')], [at('x.ts')]],
  );
});

t.test('JavaScript that names only paths and built-ins does not read the tsconfig', async (t) => {
  const at = project({
    'tsconfig.json': '{ broken',
    'a.mjs': "import './b.js'; import 'node:fs';",
    'b.js': "require('fs')",
  });
  t.same(
    (await collect(mdeps(at('a.mjs')))).map(({ deps }) => deps),
    [{ './b.js': at('b.js'), 'node:fs': false }, { fs: false }],
  );
});
