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
      js: [at(BADGE, 'style.css'), at('src/components/util.ts'), 'fs', at('src/tool.coffee')],
      css: [at('styles/shared.css'), 'https://cdn/a.css'],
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
