'use strict';
// The plugin shows browserify's detection of Node's globals a sketch of each file. Plain browserify is the authority.
const browserify = require('browserify');
const t = require('tap');
const plugin = require('depstream/browserify');
const { project, bundleOf, logsOf } = require('../support/project');

const SOURCES = [
  'console.log(process.title, __dirname, __filename)',
  'Buffer.isBuffer(1)',
  'Buffer.isBuffer(Buffer.from("$&"))\n\n',
  'global.a = setImmediate; // the end',
  'function f(process) { return process.a } var Buffer = 1; Buffer++',
  'var a = { process: 1 }; a.Buffer; "global"; /* __dirname */',
  'process = 1',
  'typeof process === "object" && f([Buffer])',
  'global.a; function global() {}',
  '#!/usr/bin/env node\nprocess.argv',
  '\ufeffglobal.a',
  'try {} catch (process) { process.a } { let global; global.b } MINE.c',
  'process.a\n//# sourceMappingURL=a.js.map\n',
];
const OPTIONS = [
  {},
  { debug: true },
  { insertGlobals: true },
  { detectGlobals: false },
  { bare: true },
  { insertGlobalVars: { MINE: () => '1', process: undefined } },
];

for (const options of OPTIONS) {
  t.test(`the bundle is browserify's own with the options ${Object.keys(options)}`, async (t) => {
    const at = project(Object.fromEntries(SOURCES.map((source, index) => [`f${index}.js`, source])));
    for (const [index, source] of SOURCES.entries()) {
      const bundler = () => browserify(at(`f${index}.js`), { basedir: at.dir, ...options });
      t.equal(await bundleOf(bundler().plugin(plugin)), await bundleOf(bundler()), source);
    }
  });
}

t.test('the uses that browserify misses are found', async (t) => {
  const at = project({ 'a.js': 'console.log({ __dirname }.__dirname, { "/a.js": 1 }[__filename])' });
  t.same(await logsOf(await bundleOf(browserify(at('a.js'), { basedir: at.dir }).plugin(plugin))), ['/ 1']);
});

t.test('a file with the newest syntax gets its globals, and keeps its syntax', async (t) => {
  const at = project({
    'a.js': 'class A { static #b = process.title; static c = A.#b } let d; d ??= A.c; console.log(d)',
  });
  const code = await bundleOf(browserify(at('a.js')).plugin(plugin));
  t.same(await logsOf(code), ['browser']);
  t.match(code, 'd ??= A.c');
});
