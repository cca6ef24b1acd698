'use strict';
const { once } = require('node:events');
const t = require('tap');
const browserify = require('browserify');
const watchify = require('watchify');
const plugin = require('depstream/browserify');
const { project, failureOf, shell, logsOf, bundleOf } = require('../support/project');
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
