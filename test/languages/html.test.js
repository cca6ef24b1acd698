'use strict';
const t = require('tap');
const mdeps = require('depstream');
const { project, collect, failureOf, run } = require('../support/project');

t.test('a route is no missing file', async (t) => {
  const at = project({
    'index.html': `<link rel=prefetch href=/cart><link rel=prefetch href=a.svg><link rel=prefetch href=b.js>
      <link rel=preload as=fetch href=/api/a.json><iframe src=/embed/1></iframe><iframe src=/served.html></iframe>`,
    'a.svg': '',
    'b.js': "import './c.js'",
    'c.js': '',
    'font.html': '<link rel=preload as=font href=gone.woff2>',
  });
  t.same(at.names(JSON.parse(run('module-assets', ['index.html'], at.dir).stdout)), ['a.svg', 'b.js']);
  t.same(at.names(await collect(mdeps(at('index.html'), { all: true }))), ['index.html', 'b.js', 'c.js']);
  t.match(run('module-assets', ['font.html'], at.dir), { status: 1, stderr: /gone\.woff2/ });
});

t.test('what a remote base or import map names is not on disk', async (t) => {
  const at = project({
    'base.html': '<base href="https://cdn.example/"><script src=a.js></script><img src=b.png>',
    'map.html':
      '<script type=importmap>{"imports":{"kit":"https://cdn.example/kit.js"}}</script><script type=module src=b.js></script>',
    'bad.html': '<script type=importmap>\n{"imports": {,}}</script>',
    'b.js': "import 'kit'",
  });
  const depsOf = async (name) => (await collect(mdeps(at(name), { all: true }))).at(-1).deps;
  t.strictSame(await depsOf('base.html'), { 'a.js': false });
  t.equal(run('module-assets', ['base.html'], at.dir).status, 0);
  t.strictSame(await depsOf('map.html'), { kit: false });
  t.match(await failureOf(depsOf('bad.html')), { code: 'PARSE_ERROR', line: 2, column: 14 });
});
