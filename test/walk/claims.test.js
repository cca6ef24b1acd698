'use strict';
const { PassThrough } = require('node:stream');
const t = require('tap');
const mdeps = require('depstream');
const { ROUTES } = require('../support/bundles');
const { project, link, collect, logsOf } = require('../support/project');

const inBothOrders = (lines) => [lines.join('\n'), lines.toReversed().join('\n')];
const RAW = "import.meta.glob('./demos/*.js', { query: '?raw' });";
const DEMOS = {
  'demos/a.js': "import '../helper.js'",
  'demos/b.js': "import '../unseen.js'",
  'helper.js': '',
  'late.js': "import './demos/a.js'",
};

t.test('a file that is asked for as text and is also run has its edges, and keeps its place', async (t) => {
  const at = project({ ...DEMOS, 'main.js': `${RAW} import './late.js'` });
  const names = async (order) => at.names(await collect(mdeps(at('main.js'), { all: true, order })));
  t.same(await names('entry-first'), ['main.js', 'demos/a.js', 'helper.js', 'demos/b.js', 'late.js']);
  t.same(await names('deps-first'), ['demos/b.js', 'helper.js', 'demos/a.js', 'late.js', 'main.js']);
});

t.test('a bundle with a module that is only asked for as text still loads', async (t) => {
  const { code, warnings } = await ROUTES['browser-pack'](
    project({ ...DEMOS, 'main.js': `${RAW} console.log(1)` })('main.js'),
  );
  t.match([await logsOf(code), warnings], [['1'], [{ code: 'NOT_BUNDLED' }]]);
});

t.test("a file of the user's gets its transforms, even if a package or a link reaches it first", async (t) => {
  for (const id of ['p', 'linked'])
    for (const main of inBothOrders([`require('${id}')`, "require('./late')"])) {
      const at = project({
        'main.js': main,
        'late.js': "require('./own')",
        'own/index.js': '',
        'other.js': '',
        'node_modules/p/index.js': "require('../../own'); require('../../other')",
        'node_modules/linked': link('../own'),
      });
      const seen = [];
      await collect(mdeps(at('main.js'), { transform: (file) => (seen.push(at.relative(file)), new PassThrough()) }));
      t.same(seen.sort(), ['late.js', 'main.js', 'own/index.js'], main);
    }
});

t.test('a UMD wrapper that any AMD module loads is AMD, whichever edge comes first', async (t) => {
  const at = project({
    'common.js': "require('./umd')",
    'amd.js': "define(['./umd'], function () {})",
    'umd.js': "if (typeof define === 'function') define(['./a'], f); else module.exports = f(require('./b'))",
    'a.js': '',
    'b.js': '',
  });
  const depsOf = async (...entries) => {
    const rows = await collect(
      mdeps(
        entries.map((name) => at(name)),
        { follow: ['require', 'amd'] },
      ),
    );
    t.equal(rows[0].file, at(entries[0]));
    return rows.filter(({ file }) => file === at('umd.js')).map(({ deps }) => Object.keys(deps));
  };
  for (const entries of [
    ['common.js', 'amd.js'],
    ['amd.js', 'common.js'],
    ['umd.js', 'amd.js'],
  ])
    t.same(await depsOf(...entries), [['./a']], entries.join());
  t.same(await depsOf('common.js'), [['./b']]);
});

t.test(
  "a page's import map holds for its files whatever the order of the entries, and two that differ get a warning",
  async (t) => {
    const page = (target) =>
      `<script type="importmap">{"imports":{"lib":"./${target}"}}</script><script type="module" src="main.js"></script>`;
    const at = project({
      'a.html': page('a.js'),
      'b.html': page('b.js'),
      'main.js': "import 'lib'",
      'a.js': '',
      'b.js': '',
    });
    for (const [entries, warnings] of [
      [['main.js', 'a.html'], []],
      [['a.html', 'main.js'], []],
      [['b.html', 'a.html'], ['IMPORT_MAPS_DIFFER']],
    ]) {
      const stream = mdeps(
        entries.map((name) => at(name)),
        { all: true },
      );
      const codes = [];
      const rows = await collect(stream.on('warning', ({ code }) => codes.push(code)));
      t.same(
        [rows[0].file, rows.find(({ file }) => file === at('main.js')).deps, codes],
        [at(entries[0]), { lib: at('a.js') }, warnings],
      );
    }
  },
);
