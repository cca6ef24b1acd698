'use strict';
// The ways in which a script names files besides a literal require or import.
const { execFileSync } = require('node:child_process');
const t = require('tap');
const esbuild = require('esbuild');
const ts = require('typescript');
const mdeps = require('depstream');
const { project, collect, failureOf, record, run, link } = require('../support/project');

const walk = (file, options) => collect(mdeps(file, { all: true, ...options }));
const filesOf = async (at, name, options) => at.names(await walk(at(name), options)).sort();
const keysOf = async (file, options) => Object.keys((await walk(file, options))[0].deps);
const empty = (...names) => Object.fromEntries(names.map((name) => [name, name.endsWith('.json') ? '1' : '']));

t.test('a specifier with a fixed folder reaches the files that esbuild takes in', async (t) => {
  const at = project(
    empty('w/de.js', 'w/fr.js', 'w/x-1.js', 'w/deep/x-2.js', 'w/deep/it.js', 'w/a.json', 'o/b.js', 'up.js'),
  );
  for (const source of [
    'import(`./w/${a}.js`)',
    "require('./w/' + a + '.js')",
    'require(`./w/x-${a}.js`)',
    'require(`./w/${a}/x-${b}.js`)',
    "import('./w/' + (a + b) + `.json`)",
    "require('./w/' + a)",
    "require(a ? './up.js' : './o/b.js')",
    "function f(require) { require('./w/' + a) }",
  ]) {
    at.write({ 'main.js': source });
    const { metafile } = await esbuild.build({
      entryPoints: ['main.js'],
      absWorkingDir: at.dir,
      bundle: true,
      write: false,
      metafile: true,
      logLevel: 'silent',
    });
    t.same(await filesOf(at, 'main.js'), Object.keys(metafile.inputs).sort(), source);
    t.same(await filesOf(at, 'main.js', { all: false }), ['main.js'], 'and a plain walk reaches none');
  }
});

t.test('each match is spelled as the code would ask for it', async (t) => {
  const at = project({
    ...empty('w/b.js', 'w/a.js', 'w/c/index.js', 'w/LICENSE', 'w/.hidden.js', 'ts/a.ts', 'ts/a.d.ts', 'i/a.svg'),
    'w/loop': link('.'),
    'open.js': "require('./w/' + name)",
    'typed.ts': 'import(`./ts/${name}.js`); import(`@/ts/${name}`); import(`./i/${name}.svg?raw`)',
    'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./*'] } } },
  });
  t.same(await keysOf(at('open.js')), [
    './w/a.js',
    './w/a',
    './w/b.js',
    './w/b',
    './w/c/index.js',
    './w/c/index',
    './w/c',
  ]);
  const [{ deps, edges }] = await walk(at('typed.ts'), { details: true });
  t.match(deps, { './ts/a.js': at('ts/a.ts'), '@/ts/a': at('ts/a.ts'), './i/a.svg?raw': at('i/a.svg') });
  t.same(edges[0], { id: './ts/a.js', kind: 'glob', line: 1, column: 8 });
});

t.test('import.meta.glob and require.context', async (t) => {
  const at = project({
    'package.json': {},
    ...empty('src/p/a.js', 'src/p/b.ts', 'src/p/a.test.js', 'src/p/sub/c.js', 'src/p/.d.js', 'src/q/(x)/e.js'),
  });
  for (const [source, ...expected] of [
    ["import.meta.glob('./p/*.js')", './p/a.js', './p/a.test.js'],
    ["import.meta.glob(['./p/**/*.{js,ts}', '!**/*.test.js', '!./p/sub/**'])", './p/a.js', './p/b.ts'],
    ["import.meta.glob<T>('/src/q/**', { query: '?raw' })", '/src/q/(x)/e.js?raw'],
    ["import.meta.glob(['./*.ts', '../src/p/b.ts'])", './p/b.ts'],
    ["import.meta.glob('./none/*')"],
    ["require.context('./p', false, /(?<!test)\\.js$/)", './p/a.js'],
    ["require.context('./p/', true, /^\\.\\/sub/)", './p/sub/c.js'],
    ["require.context('./q')", './q/(x)/e.js'],
  ]) {
    at.write({ 'src/main.ts': source });
    t.same(await keysOf(at('src/main.ts')), expected, source);
  }
});

t.test('only an eager glob closes a cycle', async (t) => {
  const at = project({ 'a.js': "import.meta.glob('./b*.js')", 'b.js': "import './a.js'" });
  t.equal(run('module-graph', ['cycles', 'a.js'], at.dir).status, 0);
  t.equal(run('module-graph', ['cycles'], at.dir, run('module-deps', ['--all', 'a.js'], at.dir).stdout).status, 0);
  at.write({ 'a.js': "import.meta.glob('./b*.js', { eager: true })" });
  t.equal(run('module-graph', ['cycles', 'a.js'], at.dir).status, 1);
});

t.test('a worker is walked, and is still an asset', async (t) => {
  const at = project({
    'main.ts': "new Worker(new URL('job.js', import.meta.url)); new URL('./out/later.js', import.meta.url)",
    'job.ts': "import './sum'",
    'sum.ts': '',
    'broken.js': "new Worker(new URL('./gone.js', import.meta.url))",
  });
  t.same(await filesOf(at, 'main.ts'), ['job.ts', 'main.ts', 'sum.ts']);
  t.same(at.names(JSON.parse(run('module-assets', ['main.ts', '--ignore-missing'], at.dir).stdout)), ['job.ts']);
  t.match(await failureOf(walk(at('broken.js'))), { code: 'MODULE_NOT_FOUND', column: 20 });
});

t.test('JSDoc reaches the files that TypeScript loads', async (t) => {
  const at = project({
    ...Object.fromEntries([...'abcdefn'].map((name) => [`${name}.js`, 'export class T {}'])),
    'main.js': `/** @import { T } from './a.js' */
      /**
       * @import * as B
       *   from "./b.js"
       * @param {{ x: Array<import('./c.js').T> }} one not import('./n.js')
       * @returns {typeof import("./d.js")}
       * @example import('./n.js')
       */
      export function f(one) { return /** @type {import('./e.js').T} */ (one) + "/** @type {import('./n.js')} */"; }
      /* @type {import('./n.js')} */ // /** @type {import('./n.js')} */
      /** @typedef {import('./f.js').T} F */`,
  });
  const loaded = ts.createProgram([at('main.js')], { allowJs: true, noLib: true, types: [] }).getSourceFiles();
  t.same(await filesOf(at, 'main.js'), loaded.map(({ fileName }) => at.relative(fileName)).sort());
  t.equal(loaded.length, 7);
});

t.test('createRequire under any name, and import.meta.resolve, reach what Node does', async (t) => {
  const at = project({
    ...Object.fromEntries([...'abcdn'].map((name) => [`${name}.cjs`, 'module.exports = __filename'])),
    'e.mjs': '',
    'main.mjs': `import module, { createRequire as make } from 'node:module';
      const load = make(import.meta.url); let later; later = module.createRequire(import.meta.url);
      ((load) => load('./n.cjs'))(String);
      try { load('./gone.cjs') } catch {}
      const names = [load('./a.cjs'), later('./b.cjs'), make(import.meta.url)('./c.cjs'), load.resolve('./d.cjs')];
      console.log([...names, new URL(import.meta.resolve('./e.mjs')).pathname].join())`,
  });
  const loaded = String(execFileSync(process.execPath, [at('main.mjs')]))
    .trim()
    .split(',');
  t.same(await filesOf(at, 'main.mjs'), [...loaded.map(at.relative), 'main.mjs']);
  t.same(await filesOf(at, 'main.mjs', { all: false }), ['main.mjs']);
});

t.test("an Angular component's template and styles", async (t) => {
  const at = project({
    ...empty('a.html', 'b.scss', 'c.css', 'd.less', 'no.html'),
    'main.ts': `@Component({ templateUrl: 'a.html', 'styleUrls': ['./b.scss', \`c.css\`] }) class A {}
      @core.Component({ styleUrl: './d.less' }) class B {} route({ templateUrl: 'no.html' })`,
  });
  t.same(await filesOf(at, 'main.ts'), ['a.html', 'b.scss', 'c.css', 'd.less', 'main.ts']);
});

t.test('Flow, by its pragma or by a .flowconfig', async (t) => {
  const source = `import typeof A from './a'; import { typeof B, type C } from './b'; import D from './d';
    type E = {| +f: ?D |}; export component G(h: E) { return <p>it's {(require('./i'): any)}</p> }`;
  const files = empty('a.js', 'b.js', 'd.js', 'i.js');
  const at = project({ ...files, 'marked.js': `/* @flow strict */ ${source}`, 'bare.js': source });
  const kinds = async (name) => (await walk(at(name), { details: true }))[0].edges.map(({ kind }) => kind);
  t.same(await kinds('marked.js'), ['type', 'type', 'import', 'require']);
  t.match(await failureOf(kinds('bare.js')), { code: 'PARSE_ERROR' });
  at.write({ '.flowconfig': '', 'bad.js': "import './a';\nlet a: ?B = ;" });
  t.same(await kinds('bare.js'), await kinds('marked.js'));
  t.match(run('module-graph', ['why', 'i.js', 'bare.js', '--literals'], at.dir), { status: 0 });
  t.match(await failureOf(kinds('bad.js')), { code: 'PARSE_ERROR', line: 2, column: 13 });
});

t.test('a comment before an argument hides neither a literal nor a pattern', async (t) => {
  const at = project({ 'a.js': '', 'pages/b.js': '' });
  for (const [call, expected] of [
    ["import(/* webpackChunkName: 'a' */ './a.js')", ['./a.js']],
    ["import(// why\n './a.js')", ['./a.js']],
    ["import(/* webpackChunkName: 'b' */ './pages/' + name + '.js')", ['./pages/b.js']],
    ['require(/* why */ `./pages/${name}.js`)', ['./pages/b.js']],
    ['import(/* webpackIgnore: true */ `./pages/${name}.js`)', []],
    ['import(/* @vite-ignore */ url); import(`./pages/${name}.js`)', ['./pages/b.js']],
  ]) {
    at.write({ 'main.js': call });
    t.same(await keysOf(at('main.js')), expected, call);
  }
});

t.test('what cannot be seen is said, where the answer depends on it', async (t) => {
  const at = project({
    'main.js': `require('p');\n require(name); import(\`\${a}/b.js\`);
      import(/* @vite-ignore */ url); import(\`https://cdn/\${a}\`); (function (require) { require(id) })`,
    'node_modules/p/index.js': 'require(name)',
  });
  const places = async (options) => {
    const stream = mdeps(at('main.js'), options);
    const heard = record(stream, 'warning');
    await collect(stream);
    return heard.map(([, { code, file, line, column }]) => `${code} ${at.relative(file)}:${line}:${column}`);
  };
  const expected = ['COMPUTED_SPECIFIER main.js:2:10', 'COMPUTED_SPECIFIER main.js:2:24'];
  t.same(await places({ all: true }), expected);
  t.same(await places({ commonjs: true }), expected);
  t.same(await places({}), []);

  at.write({
    ...Object.fromEntries(Array.from({ length: 40 }, (_item, index) => [`src/${index}.js`, 'require(name)'])),
    'src/a.marko': "import b from './1.js'\n<p/>",
    'src/b.pug': "script(src='./2.js')",
    'src/notes.org': 'We import nothing.',
  });
  const { status, stderr } = run('module-graph', ['cycles', 'src'], at.dir);
  t.equal(status, 0);
  t.match(stderr.trim().split('\n'), {
    length: 2,
    0: /a\.marko looks like a source.*likewise src\/b\.pug\)$/,
    1: /0\.js:1:9 .* and 34 more/,
  });
});
