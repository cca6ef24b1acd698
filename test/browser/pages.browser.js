'use strict';
// The files of a page, against the requests that Chromium makes for it.
const fs = require('node:fs');
const t = require('tap');
const { openPage } = require('../support/browser');
const { project, run } = require('../support/project');

const importMap = (map) => `<script type="importmap">${JSON.stringify(map)}</script>`;

const PAGES = {
  'tags that the tokenizer alone misreads, frames and preloads': {
    'index.html': `<svg><title/><style/></svg><textarea><script src="no.js"></script></textarea><script src="a.js"></script>
      <iframe src="sub/frame.html"></iframe><link rel="preload" as="script" href="b.js"><link rel="preload" as="style" href="c.css">
      ${'<div>'.repeat(700)}<script>/* <script src="no.js"> */</script><script src="d.js"></script>`,
    'sub/frame.html': '<script src="a.js"></script>',
    ...Object.fromEntries(['a.js', 'b.js', 'c.css', 'd.js', 'sub/a.js', 'no.js'].map((name) => [name, ''])),
  },
  base: {
    'index.html': `<base href="app/"><script src="a.js"></script><script type="module">import './b.js'</script>
      <style>@import 'c.css';</style><img src="../d.svg"><link rel="stylesheet" href="/c.css">`,
    ...Object.fromEntries(['a.js', 'b.js', 'c.css', 'app/a.js', 'app/b.js', 'app/c.css'].map((name) => [name, ''])),
    'd.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  },
  'an import map': {
    'index.html': `${importMap({
      imports: { kit: './vendor/kit.js', 'parts/': '/vendor/parts/', './old.js': './new.js' },
      scopes: { './vendor/parts/': { kit: './vendor/kit-1.js' } },
    })}<script type="module" src="app.js"></script>`,
    'app.js': "import 'kit'; import './old.js'; import('parts/a.js')",
    'vendor/parts/a.js': "import 'kit'",
    ...Object.fromEntries(['vendor/kit.js', 'vendor/kit-1.js', 'old.js', 'new.js'].map((name) => [name, ''])),
  },
  'data-main': {
    'index.html': '<script data-main="js/start" src="require.js"></script>',
    'require.js': fs.readFileSync(require.resolve('requirejs/require.js'), 'utf8'),
    'js/start.js': "require(['parts/a'])",
    'js/parts/a.js': "define(['b'], function () {})",
    'js/b.js': 'define({})',
    'b.js': '',
  },
};

for (const [name, files] of Object.entries(PAGES)) {
  t.test(name, async (t) => {
    const at = project(files);
    const { requests } = await openPage(t, at.dir, 'index.html');
    const unused = Object.keys(files).filter((file) => !requests.includes(`/${file}`));
    t.same(JSON.parse(run('module-graph', ['unused', '.', 'index.html', '--json'], at.dir).stdout), unused.sort());
    t.equal(run('module-graph', ['cycles', '.'], at.dir).status, 0, 'every file may be an entry too');
  });
}
