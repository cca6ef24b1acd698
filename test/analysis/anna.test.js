'use strict';
const fs = require('node:fs');
const t = require('tap');
const Anna = require('depstream/anna');
const { project, failureOf } = require('../support/project');

const BADGE = 'src/components/Badge';
const at = project({
  [`${BADGE}/index.js`]:
    "import './style.css'; require('../util'); require('fs'); show('/Badge/default.svg', 'gone.png', 'https://cdn/x.png')",
  [`${BADGE}/default.svg`]: '<svg/>',
  [`${BADGE}/style.css`]: "@import 'shared'; @import url(https://cdn/a.css); a { b: url(img/dot.png?v=1) }",
  'src/components/util.ts': "import '../tool.coffee'",
  'src/tool.coffee': "require './components/util'",
  'styles/shared.css': '',
  'img/dot.png': 'dot',
  'index.html': `<link rel=stylesheet href="/${BADGE}/style.css"><img src=img/dot.png>`,
  'App.vue':
    '<template><img src="./img/dot.png"></template><script>import "./src/tool.coffee"</script><style lang=less>@import "styles/shared.css";</style>',
});
process.chdir(at.dir);

t.test('assets are found and copied', async (t) => {
  const { assets } = await Anna.create().use('assets', /\.js$/, Anna.jsAssets()).analyze(`${BADGE}/index.js`);
  t.strictSame(assets, [
    { assetUrl: './style.css', assetFile: at(BADGE, 'style.css') },
    { assetUrl: '/Badge/default.svg', assetFile: at(BADGE, 'default.svg') },
    { assetUrl: 'gone.png', assetFile: null },
  ]);
  const filter = ({ assetUrl }) => assetUrl.endsWith('.svg');
  t.same(await Anna.copyAssets(assets, 'dist', { filter }), [at('dist/Badge/default.svg')]);
  t.equal(at.read('dist/Badge/default.svg'), '<svg/>');
  t.same(await Anna.copyAssets({ assets }, 'dist', { filter }), [], 'newerOnly');
  t.equal((await Anna.copyAssets({ assets }, 'dist', { newerOnly: false })).length, 2);
  t.same(await Anna.copyAssets([{ assetUrl: '../../x.png?v', assetFile: at('img/dot.png') }], 'dist'), [
    at('dist/x.png'),
  ]);
  t.match(await failureOf(Anna.copyAssets([assets[1], { ...assets[1], assetFile: at('img/dot.png') }], 'dist')), {
    code: 'NAME_COLLISION',
  });
});

t.test('dependencies lead on to analyzers of the same kind', async (t) => {
  const anna = Anna.create()
    .use('deps.js', /\.(js|ts|coffee)$/g, Anna.jsDependencies())
    .use('deps.css', '.css', Anna.Analyzers.cssDependencies({ paths: ['styles'] }))
    .use('assets', (file) => file.endsWith('.css'), Anna.cssAssets());
  t.strictSame(await anna.analyze([`${BADGE}/index.js`]), {
    deps: {
      js: [
        at(BADGE, 'style.css'),
        at('src/components/util.ts'),
        'fs',
        at('styles/shared.css'),
        'https://cdn/a.css',
        at('src/tool.coffee'),
      ],
    },
  });
  t.match(await failureOf(Anna().use('deps', /./, Anna.cssDependencies()).analyze(`${BADGE}/style.css`)), {
    code: 'MODULE_NOT_FOUND',
    message: /'shared'/,
  });
});

t.test('markup', async (t) => {
  const page = await new Anna()
    .use('assets', '.html', Anna.htmlAssets())
    .use('assets', '.css', Anna.cssAssets())
    .analyze('index.html');
  t.same(
    page.assets.map(({ assetUrl }) => assetUrl),
    [`/${BADGE}/style.css`, 'img/dot.png', 'img/dot.png?v=1'],
  );
  t.strictSame(
    await Anna.create()
      .use('assets', '.vue', Anna.vueAssets())
      .use('deps', '.vue', Anna.vueDependencies())
      .analyze('App.vue'),
    {
      assets: [{ assetUrl: './img/dot.png', assetFile: at('img/dot.png') }],
      deps: [at('src/tool.coffee'), at('styles/shared.css')],
    },
  );
});

t.test('result paths', async (t) => {
  const [first, second] = [at('index.html'), at('App.vue')];
  const letters = async (file) => [file.at(-1), 'x'];
  const anna = Anna.create();
  for (const resultPath of [
    'all',
    'a.b[++]',
    'each[+]',
    'last[=]',
    'also=',
    'by["${sourceFile}"].letters',
    '__proto__.x',
  ])
    anna.use(resultPath, /./, letters);
  const { ['__proto__']: odd, ...result } = await anna.analyze([first, second]);
  const all = ['l', 'x', 'e', 'x'];
  t.same(result, {
    all,
    a: { b: all },
    each: [
      ['l', 'x'],
      ['e', 'x'],
    ],
    last: ['e', 'x'],
    also: ['e', 'x'],
    by: { [first]: { letters: ['l', 'x'] }, [second]: { letters: ['e', 'x'] } },
  });
  t.same([odd, {}.x], [{ x: all }, undefined]);
  t.throws(() => anna.use('a[', /./, letters), { code: 'INVALID_OPTION' });
});

t.test('the upward search tries its places in order', async (t) => {
  const searches = {
    'Badge/x.svg': [`${BADGE}/Badge`, BADGE, 'src/components', 'src/Badge', 'src', 'Badge', '.'],
    '../Badge/x.svg': [BADGE, `${BADGE}/Badge`, 'src/Badge', 'src/components', 'Badge', 'src', '.'],
  };
  for (const [url, dirs] of Object.entries(searches)) {
    at.write(Object.fromEntries(dirs.map((dir) => [`${dir}/x.svg`, ''])));
    for (const dir of dirs) {
      t.equal((await Anna.resolveAsset(url, `${BADGE}/index.js`)).assetFile, at(dir, 'x.svg'));
      fs.rmSync(at(dir, 'x.svg'));
    }
  }
});

t.test("a result path gets each entry's whole result", async (t) => {
  const at = project({ 'a.js': "require('./b')", 'b.js': "require('./c')", 'c.js': '' });
  const analyzed = (resultPath, entries) =>
    Anna.create()
      .use(resultPath, /\.js$/, Anna.jsDependencies())
      .analyze(entries.map((name) => at(name)));
  t.strictSame(await analyzed('deps=', ['a.js']), { deps: [at('b.js'), at('c.js')] });
  t.strictSame(await analyzed('deps[+]', ['a.js', 'b.js']), { deps: [[at('b.js'), at('c.js')], [at('c.js')]] });
  t.strictSame(await analyzed('deps["${sourceFile}"]', ['a.js']), { deps: { [at('a.js')]: [at('b.js'), at('c.js')] } });
});

t.test('analyzers may give one item or a promise, and singular kinds chain with plural ones', async (t) => {
  const at = project({ 'list.txt': 'a.js', 'a.js': "require('./b')", 'b.js': '' });
  const anna = Anna.create()
    .use('deps', '.txt', { kind: 'dependency', analyze: async (_file, text) => at(text) })
    .use('deps', '.js', Anna.jsDependencies());
  t.strictSame(await anna.analyze(at('list.txt')), { deps: [at('a.js'), at('b.js')] });
  t.same([anna.willAnalyze('x.txt'), anna.willAnalyze('x.css')], [true, false]);
  t.match(anna.findAnalyzers('x.js'), [{ kind: 'dependencies', path: 'deps' }]);
});

t.test('assets come by sort, through the resolver given, from a folder, a file or nothing', async (t) => {
  const resolveAsset = async (assetUrl, dir) => ({ assetUrl, assetFile: dir });
  const page = `<style>a { b: url(5.png); c: url("4.png"); d: url(//cdn/x.png) }</style>
    <script>show('3.png')</script><img srcset="2.png 2x"><img src="1.png">`;
  t.same(
    await Anna.htmlAssets({ resolveAsset }).analyze(at('img/page.html'), page),
    [1, 2, 3, 4, 5].map((name) => ({ assetUrl: `${name}.png`, assetFile: at('img') })),
  );
  for (const from of [at('img'), at('img/page.html')])
    t.equal((await Anna.resolveAsset('dot.png', from)).fileName, at('img/dot.png'));
  t.equal((await Anna.resolveAsset('/img/dot.png')).assetFile, at('img/dot.png'));
});
