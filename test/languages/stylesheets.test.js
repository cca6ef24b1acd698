'use strict';
const { fileURLToPath } = require('node:url');
const t = require('tap');
const esbuild = require('esbuild');
const less = require('less');
const sass = require('sass');
const stylus = require('stylus');
const mdeps = require('depstream');
const { project, collect, record, run } = require('../support/project');

const filesOf = async (file) => (await collect(mdeps(file, { all: true }))).map(({ id }) => id).sort();
const assetsOf = (at, name) => at.names(JSON.parse(run('module-assets', [name], at.dir).stdout)).sort();

t.test('the files that sass loads', async (t) => {
  const at = project({
    ...Object.fromEntries(
      ['_a', '_b', '_c', '_c.import', 'd/_index', 'd/_index.import', '_paper', '$e'].map((name) => [
        `${name}.scss`,
        '',
      ]),
    ),
    'node_modules/@s/theme/_colors.scss': '',
    'node_modules/kit/package.json': {
      style: 'kit.css',
      exports: { '.': { less: './no.less', sass: './src/kit.scss' }, './*.scss': { sass: './src/_*.scss' } },
    },
    ...Object.fromEntries(
      ['kit.css', 'no.less', 'src/kit.scss', 'src/_part.scss'].map((name) => [`node_modules/kit/${name}`, '']),
    ),
  });
  for (const [name, source] of [
    ['1.scss', '@use "@s/theme/colors"; @use "$e" as e;'],
    ['2.scss', '@use "sass:meta" as m; a { @include m.load-css("a"); @include m.load-css($with: (), $url: "b"); }'],
    ['3.sass', '@use "sass:meta" as *\n@include load-css("a")\n'],
    ['4.scss', '@import "c", "d";'],
    ['5.scss', '@use "c"; @use "d";'],
    ['6.scss', '@use "pkg:kit"; @use "pkg:kit/part";'],
    ['7.scss', '@import "a", "paper" print; @import "gone" (min-width: 1px);'],
    ['8.scss', '$a: "#{unquote("a/*")} #{"#{"//"}"}"; @import "a";'],
  ]) {
    at.write({ [name]: source });
    const options = {
      loadPaths: [at('node_modules')],
      importers: [new sass.NodePackageImporter(at.dir)],
      logger: sass.Logger.silent,
    };
    t.same(
      await filesOf(at(name)),
      sass
        .compile(at(name), options)
        .loadedUrls.map((url) => fileURLToPath(url))
        .sort(),
      source,
    );
  }
});

t.test('the files that less and stylus load', async (t) => {
  const at = project({
    'css/main.less': '@plugin "tool"; @import "parts/a"; a { b: data-uri("image/svg+xml", "i.svg"); c: url(@v) }',
    'css/parts/a.less': '@import "vars";',
    'css/vars.less': '@v: "data:,";',
    'css/tool.js': 'module.exports = { install() {} };',
    'css/i.svg': '<svg/>',
    'css/main.styl': '@import "parts/a"',
    'css/parts/a.styl': '@import "deep/b"',
    'css/parts/deep/b.styl': '@import "vars"\n@import "near"',
    'css/parts/near.styl': 'a = 1',
    'css/vars.styl': 'b = 1',
  });
  const filename = at('css/main.less');
  // lessc, unlike the function, adds the entry's folder to the paths.
  const { imports, css } = await less.render(at.read('css/main.less'), { filename, paths: [at('css')] });
  t.same(await filesOf(filename), [...new Set([filename, at('css/tool.js'), ...imports])].sort());
  t.match(css, /data:image\/svg/);
  t.same(assetsOf(at, 'css/main.less'), ['css/i.svg']);

  const renderer = stylus(at.read('css/main.styl'), { filename: at('css/main.styl'), _imports: [] });
  renderer.render();
  const loaded = renderer.options._imports.map(({ path }) => path).filter((file) => file.startsWith(at.dir));
  t.same(await filesOf(at('css/main.styl')), [at('css/main.styl'), ...loaded].sort());
  t.match(run('module-graph', ['cycles', 'css'], at.dir), { status: 0 }, 'a partial may be an entry too');
});

t.test('each syntax takes its own export condition', async (t) => {
  const targets = { sass: './a.scss', less: './a.less', stylus: './a.styl', style: './a.css' };
  const at = project({ 'node_modules/kit/package.json': { exports: targets } });
  for (const name of Object.values(targets)) at.write({ [name]: '@import "kit";', [`node_modules/kit/${name}`]: '' });
  for (const name of Object.values(targets)) t.same(await filesOf(at(name)), [at(name), at('node_modules/kit', name)]);
});

t.test('CSS modules', async (t) => {
  const at = project({
    'a.module.css': '.a { composes: b c from "./b.module.css"; composes: g from global }',
    'v.module.css': '@value d, e as f from "./d.css"; @value path: "./g.css"; @value h from path;',
    'b.module.css': '.b, .c { color: red }',
    'd.css': '',
    'g.css': '',
  });
  const { metafile } = await esbuild.build({
    entryPoints: ['a.module.css'],
    absWorkingDir: at.dir,
    bundle: true,
    write: false,
    metafile: true,
  });
  t.same(
    await filesOf(at('a.module.css')),
    Object.keys(metafile.inputs)
      .map((name) => at(name))
      .sort(),
  );
  t.same(await filesOf(at('v.module.css')), [at('d.css'), at('g.css'), at('v.module.css')]);
});

t.test('a computed import is said', async (t) => {
  const stream = mdeps(project({ 'a.less': '\n@import "@{theme}/a";' })('a.less'), { all: true });
  const heard = record(stream, 'warning');
  await collect(stream);
  t.match(heard, [['warning', { code: 'COMPUTED_SPECIFIER', line: 2, column: 9 }]]);
});
