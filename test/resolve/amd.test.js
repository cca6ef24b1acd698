'use strict';
const t = require('tap');
const bdeps = require('depstream/amd');
const { project, collect, failureOf, run } = require('../support/project');
const { tracedByRequireJs } = require('../support/requirejs');

t.test('rows have the fields and order of browser-bundle-deps', async (t) => {
  const sources = {
    'main.js': "define(['./baz'], function (baz) {});",
    'baz.js': "define(['./bar'], function () { require(['./foo'], function () {}); });",
    'bar.js': 'module.exports = 1;',
    'foo.js': "require('./bar');",
  };
  const at = project(sources);
  const row = (name, format, ...deps) => ({
    id: at(name),
    source: sources[name],
    format,
    deps: Object.fromEntries(deps.map((id) => [id, at(`${id}.js`)])),
  });
  const expected = [
    { ...row('main.js', 'amd', './baz'), entry: true },
    row('baz.js', 'amd', './bar', './foo'),
    row('bar.js', 'commonJS'),
    row('foo.js', 'commonJS', './bar'),
  ];
  t.strictSame(await collect(bdeps(at('main.js'))), expected);
  t.strictSame(JSON.parse(run('browser-bundle-deps', ['main.js'], at.dir).stdout), expected);
});

const CONFIG = {
  paths: { lib: '../vendor/lib', cdn: 'empty:' },
  packages: ['shop', { name: 'kit', location: '../vendor/kit', main: 'src/start.js' }],
  map: { '*': { log: 'log/quiet' }, 'app/debug': { log: 'log/loud' } },
  shim: { legacy: { deps: ['lib/base'], exports: 'Legacy' } },
};
const at = project({
  'js/main.js': "require(['app/debug', 'log', 'kit', 'shop', 'legacy', 'cdn', 'lib/util'], function () {});",
  'js/app/debug.js': "define(function (require) { require('log'); require('./view'); });",
  'vendor/kit/src/start.js': "define(['./part'], {});",
  'vendor/lib/util.js': "define(['../app/up'], {});",
  ...Object.fromEntries(
    [
      'js/app/view',
      'js/app/up',
      'js/log/quiet',
      'js/log/loud',
      'js/shop/main',
      'vendor/kit/src/part',
      'vendor/lib/base',
      'js/text',
    ].map((name) => [`${name}.js`, 'define({});']),
  ),
  'js/legacy.js': 'var Legacy = 1;',
  'js/app/a.html': "<script>require('no')</script>",
});

t.test('a configuration gives the files that the requirejs optimizer traces', async (t) => {
  const expected = await tracedByRequireJs({ ...CONFIG, baseUrl: at('js'), name: 'main' });
  t.equal(expected.length, 12);
  const ids = (rows) => rows.map(({ id }) => id).sort();
  t.same(ids(await collect(bdeps(at('js/main.js'), { requireConfig: CONFIG }))), expected);
  at.write({
    'config.js': `require.config(${JSON.stringify({ ...CONFIG, baseUrl: 'js' })}); throw new Error('ran');`,
    'js/config.json': CONFIG,
  });
  for (const config of ['config.js', 'js/config.json'])
    t.same(ids(JSON.parse(run('browser-bundle-deps', ['js/main.js', '--config', config], at.dir).stdout)), expected);
});

t.test('a configuration in the entry, fallbacks, URLs and plugins', async (t) => {
  at.write({
    'js/boot.js':
      "requirejs.config({ baseUrl: 'js', urlArgs: now(), paths: { base: ['//cdn/base', 'none', '../vendor/lib/base'], far: 'https://cdn/far' } });\nrequirejs(['base', 'far', 'text!./app/a.html', 'text!gone.html']);",
  });
  const rows = await collect(bdeps(at('js/boot.js'), { all: true }));
  t.strictSame(rows[0].deps, {
    base: at('vendor/lib/base.js'),
    far: false,
    text: at('js/text.js'),
    'text!./app/a.html': at('js/app/a.html'),
    'text!gone.html': false,
  });
  t.equal(rows.length, 4);
  t.match(await failureOf(collect(bdeps(at('js/main.js')))), { code: 'MODULE_NOT_FOUND', message: /'log'/ });
});

t.test('FormatStream adds format and amd to copies', async (t) => {
  const rows = [
    { id: '/a.js', source: "define(['b', 'module'], f)" },
    { id: '/b.js', source: "require('c')" },
    { id: '/c.ts', source: 'export let a: 1' },
  ].map(Object.freeze);
  t.same(
    (await collect(bdeps.FormatStream(), ...rows)).map(({ format, amd }) => [format, amd]),
    [
      ['amd', ['b']],
      ['commonJS', []],
      ['esm', []],
    ],
  );
  t.strictSame(await collect(new bdeps.FormatStream({ only: 'amd' }), ...rows), [
    { ...rows[0], format: 'amd', amd: ['b'] },
  ]);
  t.throws(() => bdeps.FormatStream({ only: 'cjs' }), { code: 'INVALID_OPTION' });
});

const LIBRARY = {
  'vendor/base.js': 'define({})',
  'vendor/kit.js': `(function (factory) {
    if (typeof define === 'function' && define.amd) define(['base'], factory);
    else module.exports = factory(require('base-on-npm'));
  })(function () {});`,
};
const PATHS = "{ paths: { kit: '../vendor/kit', base: '../vendor/base' } }";

for (const [name, files] of Object.entries({
  'a UMD library': { 'js/main.js': `require.config(${PATHS}); require(['kit'])` },
  'a configuration in `var require`': { 'js/main.js': `var require = ${PATHS}; define(['kit'], function () {})` },
}))
  t.test(`${name} gives the files of r.js, from a page too`, async (t) => {
    const at = project({
      ...LIBRARY,
      ...files,
      'index.html': '<script data-main="js/main" src="https://cdn/require.js"></script>',
      'js/other.js': "define(['kit'], function () {})",
      'build.js': "({ baseUrl: 'js', mainConfigFile: 'js/main.js' })",
    });
    const expected = await tracedByRequireJs({ baseUrl: at('js'), mainConfigFile: at('js/main.js'), name: 'main' });
    const ids = async (...args) => (await collect(bdeps(...args))).map(({ id }) => id).sort();
    t.equal(expected.length, 3);
    t.same(await ids(at('js/main.js')), expected);
    t.same(await ids(at('index.html')), [at('index.html'), ...expected]);
    t.same(await ids(at('js/other.js'), { requireConfig: at('build.js') }), [at('js/other.js'), ...expected.slice(1)]);
  });

t.test('a configuration that is loaded applies to later requires, and may name bundles', async (t) => {
  const at = project({
    ...LIBRARY,
    'js/main.js': "require(['config'], function () { require(['kit', 'inner']) })",
    'js/config.js': `var options = ${PATHS}; require.config(options); require.config({ bundles: { all: ['inner'] } })`,
    'js/all.js': "define('inner', {})",
  });
  t.same(at.names(await collect(bdeps(at('js/main.js')))).sort(), [
    'js/all.js',
    'js/config.js',
    'js/main.js',
    'vendor/base.js',
    'vendor/kit.js',
  ]);
});

t.test("a page's script may define modules by name, which name one another relatively", async (t) => {
  const at = project({
    'index.html': '<script src="built.js"></script><script src="boot.js"></script>',
    'built.js': "define('kit/a', {}); define('kit/b', ['require', './a'], function (require) { require('./a') })",
    'boot.js': "require(['app'])",
    'app.js': "define(['kit/b'], function () {})",
  });
  const rows = await collect(bdeps(at('index.html')));
  t.same(at.names(rows), ['index.html', 'built.js', 'boot.js', 'app.js']);
  t.same([rows[1].deps, rows[3].deps], [{}, { 'kit/b': at('built.js') }]);
});
