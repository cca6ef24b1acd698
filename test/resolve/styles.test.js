'use strict';
const { fileURLToPath } = require('node:url');
const t = require('tap');
const less = require('less');
const sass = require('sass');
const mdeps = require('depstream');
const { project, collect, failureOf } = require('../support/project');

const filesOf = async (file, options) =>
  (await collect(mdeps(file, { all: true, ...options }))).map(({ id }) => id).sort();

t.test('the files that sass loads', async (t) => {
  const at = project({
    'main.scss':
      "@use 'sass:math'; @use 'parts'; @use 'shared'; @use 'plain'; @import 'old', 'v1.2'; @import 'https://x/y', 'later.css';",
    'parts/_index.scss': "@forward 'button';",
    'parts/_button.sass': '@import ../deep\n',
    '_deep.scss': '',
    'lib/_shared.scss': '',
    'plain.css': '',
    'old.sass': '',
    '_v1.2.scss': '',
  });
  const { loadedUrls } = sass.compile(at('main.scss'), { loadPaths: [at('lib')] });
  t.same(
    await filesOf(at('main.scss'), { loadPaths: [at('lib')] }),
    loadedUrls.map((url) => fileURLToPath(url)).sort(),
  );
});

t.test('the files that less loads', async (t) => {
  const at = project({
    'main.less': "@import (reference) 'a'; @import (optional) 'none'; @import (less) 'b.css'; @import url(sub/c.less);",
    'a.less': '',
    'b.css': '',
    'sub/c.less': "@import 'd';",
    'sub/d.less': '',
  });
  const { imports } = await less.render(at.read('main.less'), { filename: at('main.less') });
  t.same(await filesOf(at('main.less')), [at('main.less'), ...imports].sort());
});

t.test('packages, globs, computed paths and a whole site', async (t) => {
  const at = project({
    'package.json': {},
    'pages/index.html':
      '<link rel=stylesheet href=/kit.scss><script src="https://cdn/x.js"></script><script src="../app.js"></script>',
    'app.js': "import './App.vue'",
    'App.vue':
      "<script lang=coffee>require './tool'</script><style lang=stylus>@import 'mixins/*'\n@import 'a' + b</style>",
    'tool.coffee': '',
    'mixins/a.styl': '',
    'mixins/b.styl': '',
    'kit.scss': "@use 'kit'; @import '~reset', 'reset/extra', '#{$theme}/x';",
    'node_modules/kit/package.json': { main: 'kit.js', sass: 'scss/all.scss' },
    'node_modules/kit/scss/all.scss': '',
    'node_modules/reset/package.json': { style: 'reset.css' },
    'node_modules/reset/reset.css': '',
    'node_modules/reset/_extra.scss': '',
  });
  t.same(at.names(await collect(mdeps(at('pages/index.html'), { all: true }))), [
    'pages/index.html',
    'kit.scss',
    'node_modules/kit/scss/all.scss',
    'node_modules/reset/reset.css',
    'node_modules/reset/_extra.scss',
    'app.js',
    'App.vue',
    'tool.coffee',
    'mixins/a.styl',
    'mixins/b.styl',
  ]);
  t.same(at.names(await collect(mdeps(at('app.js')))), ['app.js', 'App.vue'], 'markup is a leaf by default');
  t.equal((await collect(mdeps(at('App.vue'), { follow: ['markup'] }))).length, 4);
  at.write({ 'bad.vue': "<template></template>\n<style lang=less>\n@import 'gone';</style>" });
  t.match(await failureOf(filesOf(at('bad.vue'))), { code: 'MODULE_NOT_FOUND', line: 3, column: 9 });
});
