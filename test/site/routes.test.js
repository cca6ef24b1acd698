'use strict';
// The command and the gulp stream.
const fs = require('node:fs');
const { SourceMap } = require('node:module');
const { pipeline } = require('node:stream/promises');
const t = require('tap');
const gulp = require('gulp');
const { globSync } = require('tinyglobby');
const Vinyl = require('vinyl');
const { bundle, deps, toVinyl } = require('depstream/gulp');
const { project, installed, link, run, shell, collect, record, failureOf } = require('../support/project');
const { siteOf, fakePage } = require('../support/site');

const SITE = {
  ...installed('sass', 'less', 'stylus'),
  'src/index.html':
    '<link rel="stylesheet" href="plain.css"><script src="old.js"></script><script type="module" src="main.ts"></script>',
  'src/sub/other.html': '<script type="module" src="../main.ts"></script>',
  'src/old.js': "\n\nvar old = 'in old';",
  'src/main.ts':
    "import './a.scss'; import './b.less'; import './c.styl'; import './d.module.css';\ntype A = 1;\nconsole.log('in main'); import('./sub/later');",
  'src/sub/later.ts': "\nconsole.log('in later');",
  'src/a.scss': "@use 'part';\n\n.a { color: red }",
  'src/_part.scss': '\n\n\n.part { background: url(dot.png) }',
  'src/b.less': '@c: blue;\n.b { color: @c }',
  'src/c.styl': 'x = 1px\n\n.c\n  margin x',
  'src/d.module.css': '.e { top: 0 }\n.d {\n  composes: e;\n  left: 0\n}\n:global(.last) { right: 0 }',
  'src/plain.css': '/* é */\n.plain { color: green }',
  'src/dot.png': fs.readFileSync(
    globSync('*.png', { cwd: `${__dirname}/../assets/images`, absolute: true })[0] ?? __filename,
  ),
};
const PAGES = ['src/sub/other.html', 'src/index.html'];

const contentsOf = (dir) =>
  Object.fromEntries(
    globSync('**', { cwd: dir, dot: true })
      .sort()
      .map((name) => [name, fs.readFileSync(`${dir}/${name}`, 'latin1')]),
  );

function originOf(text, map, needle) {
  const lines = text.slice(0, text.indexOf(needle)).split('\n');
  const { originalSource, originalLine } = new SourceMap(map).findEntry(lines.length - 1, lines.at(-1).length);
  return `${originalSource}:${originalLine + 1}`;
}

for (const flags of [[], ['production', 'hash']])
  t.test(`gulp and the command write the same bytes, with maps to the sources: ${flags}`, async (t) => {
    const at = project(SITE);
    const options = Object.fromEntries(flags.map((name) => [name, true]));
    const stream = bundle({ ...options, cacheDir: '.cache' });
    const heard = record(stream, 'file');
    await pipeline(
      gulp.src('src/**/*.html', { cwd: at.dir, sourcemaps: true }),
      stream,
      gulp.dest(at('gulp'), { sourcemaps: '.' }),
    );
    const { stdout } = run(
      'module-bundle',
      [...PAGES, '-o', 'out', '--debug', '--cache-dir', '.cache', ...flags.map((name) => `--${name}`)],
      at.dir,
    );
    const written = contentsOf(at('out'));
    t.same(contentsOf(at('gulp')), written);
    t.same(stdout.match(/(?<=^out\/)\S+(?= +[\d.]+ kB +[\d.]+ kB gzipped$)/gm), Object.keys(written));
    t.same(
      heard.map(([, file]) => at.relative(file)).sort(),
      Object.keys(SITE)
        .filter((name) => name.startsWith('src'))
        .sort(),
    );
    const find = (needle) => {
      const name = Object.keys(written).find((other) => /\.(?:js|css)$/.test(other) && written[other].includes(needle));
      return originOf(at.read(`out/${name}`), JSON.parse(at.read(`out/${name}.map`)), needle);
    };
    t.same(['in main', 'in later', 'in old', '.part', '.a', '.b', '.c', '.last', '.plain'].map(find), [
      'main.ts:3',
      'sub/later.ts:2',
      'old.js:3',
      '_part.scss:4',
      'a.scss:3',
      'b.less:2',
      'c.styl:3',
      'd.module.css:6',
      'plain.css:2',
    ]);
  });

t.test('the map of a vinyl file counts in each stream', async (t) => {
  const at = project({ 'src/lib/b.js': '' });
  const entry = () =>
    new Vinyl({
      cwd: at.dir,
      base: at('src'),
      path: at('src/lib/a.js'),
      contents: Buffer.from("console.log('here'); import './b.js';"),
      sourceMap: { version: 3, sources: ['lib/a.coffee'], sourcesContent: ['\n\nhere'], names: [], mappings: 'AAEA' },
    });
  const routes = [
    [bundle()],
    [bundle({ production: true })],
    ...[{}, { commonjs: true }].map((options) => [deps(options), toVinyl({ base: at('src') })]),
  ];
  for (const streams of routes) {
    const files = collect(streams.reduce((from, to) => from.pipe(to)));
    streams[0].end(entry());
    const { contents, sourceMap } = (await files).find(({ relative }) => relative === 'lib/a.js');
    t.equal(originOf(String(contents), sourceMap, 'console.log'), 'lib/a.coffee:3');
    t.notMatch(String(contents), 'sourceMappingURL');
  }
});

t.test('after an error nothing is emitted or written, and the watcher knows the broken file', async (t) => {
  const at = project(SITE);
  const build = (...args) => run('module-bundle', [...PAGES, ...args], at.dir);
  build('-o', 'out');
  const good = contentsOf(at('out'));
  at.write({ 'src/old.js': 'var changed;' });
  fs.mkdirSync(at('blocked/index.html'), { recursive: true });
  at.write({ 'app/manifest.json': { name: 'App' }, 'linked/sub': link(at('out')) });
  for (const [out, stderr] of [
    ['src', /would overwrite a source/],
    ['app', /an app's manifest/],
    ['linked', /outside the output folder/],
    ['blocked', /index\.html/],
  ]) {
    const before = contentsOf(at(out));
    t.match(build('-o', out), { status: 1, stdout: /^$/, stderr });
    t.same(contentsOf(at(out)), before);
  }
  t.match(build('-o', 'out', '--css', '../a.css'), { status: 2 });
  t.match(build(), { status: 2, stderr: /--out/ });
  at.write({ 'src/_part.scss': '.a { color: $none }' });
  t.match(build('-o', 'out'), { status: 1, stderr: /_part\.scss:1/ });
  t.same(contentsOf(at('out')), good);
  const stream = bundle();
  const heard = record(stream, 'data', 'file');
  await failureOf(collect(stream, new Vinyl({ cwd: at.dir, path: at('src/index.html') })));
  t.notOk(heard.some(([event]) => event === 'data'));
  t.ok(heard.some(([, file]) => file === at('src/_part.scss')));
});

t.test('a warm cache gives the same site, and follows a new asset', async (t) => {
  const at = project({
    'a.js': 'for (const name of "ab") console.log(new URL(`./img/${name}.svg`, import.meta.url));',
    'img/a.svg': '<svg/>',
  });
  const options = { cacheDir: '.cache', hash: true, production: true };
  const cold = await siteOf(at, ['a.js'], options);
  t.same((await siteOf(at, ['a.js'], options)).texts, cold.texts);
  at.write({ 'img/b.svg': '<svg />' });
  const { texts, manifest } = await siteOf(at, ['a.js'], options);
  const page = fakePage(texts);
  page.run(manifest.entries['a.js'].scripts[0]);
  t.match(page.logs, [/img\/a\.\w{12}\.svg$/, /img\/b\.\w{12}\.svg$/]);
});

t.test('warnings are printed unless somebody listens', async (t) => {
  const at = project({ ...installed('depstream', 'gulp'), 'a.js': "import(name); require('node:fs');" });
  for (const stream of ['bundle()', 'deps({ commonjs: true })']) {
    const said = (more) =>
      shell(
        `node -e "const { bundle, deps } = require('depstream/gulp'); require('gulp').src('a.js').pipe(${stream})${more}.resume()"`,
        at.dir,
      ).stderr;
    t.match(said(''), /^depstream: warning: .*a\.js:1:8 .*\ndepstream: warning: .*node:fs.*\n$/);
    t.equal(said(".on('warning', () => {})"), '');
  }
});

t.test('a plain pipe to a packer tells of an import() that it leaves out', async (t) => {
  const at = project({
    'a.js': "require('./b');",
    'b.js': "import('./c.js');",
    'url.js': "import('https://a.test/'); // import('./c.js')",
  });
  t.match(shell('module-deps a.js | cat', at.dir).stderr, /b\.js has an import\(\) of '\.\/c\.js'.*--commonjs/);
  t.equal(shell('module-deps url.js | cat', at.dir).stderr, '');
});

t.test('a stylesheet is an entry too, and the options of module-assets apply', async (t) => {
  const at = project({
    'src/a/site.css': '@import "../b.css";',
    'src/b.css': 'b { color: #ff0000 }',
    'src/a/main.js': "fetch('./data.csv');",
    'src/a/data.csv': '1',
    'src/a/dot.svg': '',
  });
  const build = (...args) => run('module-bundle', [...args, '-o', 'out'], at.dir);
  t.match(build('src/a/site.css', 'src/a/main.js', '--production', '--literals', '--base-path', 'src'), { status: 0 });
  t.match(contentsOf(at('out')), { 'a/site.css': 'b{color:red}', 'a/data.csv': '1', 'a/main.js': /fetch/ });
  t.same(JSON.parse(at.read('out/manifest.json')).entries['src/a/site.css'], { scripts: [], styles: ['a/site.css'] });
  t.match(build('src/a/dot.svg'), { status: 1, stderr: /dot\.svg is no page, script or stylesheet/ });
});
