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
