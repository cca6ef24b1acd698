'use strict';
const { once } = require('node:events');
const t = require('tap');
const browserify = require('browserify');
const watchify = require('watchify');
const plugin = require('depstream/browserify');
const { project, installed, link, failureOf, shell, logsOf, bundleOf } = require('../support/project');
const { tsxApp, BUNDLE_COMMANDS } = require('../support/tsx-app');

const at = project({
  'main.ts':
    "import { basename } from 'node:path'; import data from './data.json'; import { word } from './word'; class A { static #b = 1; static c = A.#b }\nconsole.log(basename('/a/b'), data.a, word, A.c, typeof process.nextTick, Buffer.from('x').length)",
  'word.ts': "export const word: string = 'first'",
  'data.json': { a: 2 },
  'rules.mjs':
    "import * as heavy from 'heavy'; import far from 'far'; import './word'; console.log(Object.keys(heavy).join(), far); () => import('https://example.com/a.js')",
  'recent.js': 'let a; a ??= process?.title ?? 0; class B { static { console.log(a) } }',
  'plain.js': "console.log(require('./data'), require('events').name, __filename, require('p'))",
  'node_modules/p/package.json': { main: 'a.js', browser: 'b.js', electron: 'c.js' },
  'node_modules/p/b.js': "module.exports = 'b'",
  'node_modules/p/c.js': "module.exports = 'c'",
});
const bundler = (name, options) => browserify(at(name), { basedir: at.dir, plugin: [plugin], ...options });

t.test('TypeScript, node: names and globals', async (t) => {
  t.same(await logsOf(await bundleOf(bundler('main.ts'))), ['b 2 first 1 function 1']);
  t.same(await logsOf(await bundleOf(bundler('recent.js'))), ['browser'], 'CommonJS that browserify cannot parse');
  const map = /sourceMappingURL=.*base64,(.*)/.exec(await bundleOf(bundler('main.ts', { debug: true })))[1];
  t.ok(
    JSON.parse(Buffer.from(map, 'base64')).sourcesContent.includes(at.read('word.ts')),
    'source maps lead to the TypeScript',
  );
});

t.test('a CommonJS bundle is the same with and without the plugin', async (t) => {
  for (const options of [{}, { browserField: 'electron' }, { standalone: 'x', debug: true }]) {
    t.equal(
      await bundleOf(bundler('plain.js', options)),
      await bundleOf(bundler('plain.js', { ...options, plugin: [] })),
    );
  }
});

t.test('ignore and external still work', async (t) => {
  const bundle = await bundleOf(bundler('rules.mjs').ignore('heavy').external('far'));
  t.same(await logsOf(bundle, { require: (id) => `outside ${id}` }), ['default outside far']);
  t.match(await failureOf(bundleOf(bundler('rules.mjs').ignore('heavy'))), {
    message: /Cannot find module 'far'/,
    line: 1,
  });
});

t.test('added late, and bundled twice', async (t) => {
  const late = bundler('main.ts', { plugin: [] });
  await new Promise(setImmediate);
  const first = await bundleOf(late.plugin(plugin));
  t.match(first, /"first"/);
  t.equal(await bundleOf(late), first);
});

t.test('watchify rebuilds', async (t) => {
  const watched = bundler('main.ts', { cache: {}, packageCache: {}, plugin: [plugin, watchify] });
  await bundleOf(watched);
  // The watcher starts in its own time, so the edit is repeated until it is seen.
  const editing = setInterval(() => at.write({ 'word.ts': "export const word = 'second'" }), 300);
  await once(watched, 'update');
  clearInterval(editing);
  t.match(await logsOf(await bundleOf(watched)), [/ second /]);
  watched.close();
});

t.test('a TSX app runs from both kinds of bundle', async (t) => {
  const app = tsxApp("import { renderToString } from 'react-dom/server'; console.log(renderToString(app));");
  for (const command of BUNDLE_COMMANDS)
    t.same(await logsOf(shell(command, app.dir).stdout, { TextEncoder }), ['<p>Sum: 6</p>'], command);
});

t.test("the command takes our commands' flags, refuses others, and prints warnings", async (t) => {
  const app = project({
    ...installed('depstream'),
    'main.js':
      "import process from 'node:process'; import '@/a'; console.log(process.browser, MODE); () => require('timers/promises')",
    'src/a.js': "import './a.css'",
    'src/a.css': '',
    'broken.ts': "import './src/a';\nconst broken = ];",
  });
  const build = (flags, entry = 'main.js') =>
    shell(`browserify -p [ depstream/browserify ${flags} ] ${entry}`, app.dir);
  const { stdout, stderr } = build(`--alias @=./src --define MODE='"live"'`);
  t.same(await logsOf(stdout), ['true live']);
  t.match(stderr.trim().split('\n').sort(), {
    length: 2,
    0: /main\.js loads 'timers\/promises'/,
    1: /a\.css is a stylesheet/,
  });
  t.match(build('--max-file-size 5'), { status: 1, stderr: /maxFileSize/ });
  t.match(build('--ailas @=./src'), { status: 1, stderr: /did you mean --alias/ });
  t.match(build('--strict', 'broken.ts'), {
    status: 1,
    stderr: /^broken\.ts:2:16\n[^]*const broken[^]*^ParseError: /m,
  });
});

t.test('JSON that a transform made a script, and an entry that is a link', async (t) => {
  const app = project({
    'app/main.js': "console.log(require('./a.json'))",
    'app/a.json': '1',
    'app/b.js': 'module.exports = 2',
    'link.js': link('app/main.js'),
  });
  const transform = (file) =>
    require('through')(function (text) {
      this.queue(file.endsWith('.json') ? `module.exports = require('./b') + ${text}` : text);
    });
  const bundle = await bundleOf(
    browserify(app('link.js'), { preserveSymlinks: true, plugin: [plugin] }).transform(transform),
  );
  t.same(await logsOf(bundle), ['3']);
});

t.test('watchify rebuilds when a tsconfig base or a package.json changes', async (t) => {
  const base = (name) => ({ compilerOptions: { paths: { mapped: [`./${name}.ts`] } } });
  const app = project({
    'main.ts': "import a from 'mapped'; import b from '#own'; console.log(a, b)",
    'tsconfig.json': { extends: './base.json' },
    'base.json': base('one'),
    'package.json': { imports: { '#own': './one.ts' } },
    'one.ts': 'export default 1',
    'two.ts': 'export default 2',
  });
  const watched = browserify(app('main.ts'), { cache: {}, packageCache: {}, plugin: [plugin, watchify] });
  t.teardown(() => watched.close());
  t.same(await logsOf(await bundleOf(watched)), ['1 1']);
  for (const [change, expected] of [
    [{ 'base.json': base('two') }, '2 1'],
    [{ 'package.json': { imports: { '#own': './two.ts' } } }, '2 2'],
  ]) {
    const editing = setInterval(() => app.write(change), 300);
    await once(watched, 'update');
    clearInterval(editing);
    t.same(await logsOf(await bundleOf(watched)), [expected]);
  }
});
