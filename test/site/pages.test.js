'use strict';
const t = require('tap');
const { project, failureOf, installed } = require('../support/project');
const { siteOf, fakePage } = require('../support/site');

t.test('only the tags and addresses change', async (t) => {
  const page = (head, body) =>
    `<!DOCTYPE html>\r\n<HTML>\r\n<head>\r\n  <!-- <script src="gone.js"></script> -->\r\n  ${head}</head>\r\n<body class = x>&nbsp;{{ name }}<a href="other.html">é</a>${body}<script src="https://cdn.test/a.js"></script><img src="{{ photo }}"><script type="text/template"><img src="no.png"></script>`;
  const at = project({
    'index.html': page(
      "<SCRIPT id=a TYPE='module' async nonce=\"n\" SRC='lib/main.ts'></SCRIPT>\r\n",
      '<img alt="&lt;" src=lib/../dot.svg >',
    ),
    'other.html':
      '<script type="module" src="lib/other.js"></script><script type="module" src="lib/other.js"></script>',
    'lib/main.ts': "import './shared.js'; import './main.css';",
    'lib/other.js': "import './shared.js';",
    'lib/shared.js': 'console.log(1);',
    'lib/main.css': 'p { color: red }',
    'dot.svg': '<svg/>',
  });
  const { texts, manifest } = await siteOf(at, ['index.html', 'other.html']);
  const [shared] = manifest.entries['index.html'].scripts;
  t.equal(
    texts['index.html'],
    page(
      `<script defer src="${shared}" nonce="n"></script>\r\n  <SCRIPT defer id=a nonce="n" SRC='lib/main.js'></SCRIPT>\r\n<link rel="stylesheet" href="lib/main.css">\r\n`,
      '<img alt="&lt;" src="dot.svg" >',
    ),
  );
  t.equal(texts['other.html'], `<script defer src="${shared}"></script><script defer src="lib/other.js"></script>`);
});

t.test('a page keeps its encoding', async (t) => {
  const text = (type) => `<p>é</p><script${type} src="a.js"></script>`;
  for (const encode of [
    (all) => Buffer.from(all, 'latin1'),
    (all) => Buffer.from(`\ufeff${all}`),
    (all) => Buffer.from(`\ufeff${all}`, 'utf16le'),
  ]) {
    const { files } = await siteOf(project({ 'a.html': encode(text(' type="module"')), 'a.js': '' }), ['a.html']);
    t.same(files.find(({ relative }) => relative === 'a.html').contents, encode(text(' defer')));
  }
});

t.test('a name stays text in a page, a sheet and a script', async (t) => {
  const name = `"><img src=x onerror='a'> $& \${a}\u2028é`;
  const url = encodeURIComponent(name).replaceAll("'", '%27');
  const at = project({
    'a.html': `<script type=module src="${url}.js"></script><i style="background:url(${url}.svg)"></i>`,
    [`${name}.js`]: `import(${JSON.stringify(`./${name}2.js`)});`,
    [`${name}2.js`]: `import image from ${JSON.stringify(`./${name}.svg`)}; console.log(image);`,
    [`${name}.svg`]: '<svg/>',
  });
  for (const production of [false, true]) {
    const { texts, manifest } = await siteOf(at, ['a.html'], { production, debug: true });
    t.notMatch(texts['a.html'], /<img|'|\u2028/);
    const page = fakePage(texts);
    page.run(manifest.entries['a.html'].scripts[0], texts[`${name}.js`]);
    await new Promise((resolve) => setTimeout(resolve, 20));
    t.same(
      page.logs.map((address) => decodeURIComponent(new URL(address).pathname)),
      [`/app/${name}.svg`],
    );
  }
});

t.test('a plain script keeps its globals, compiled and minified', async (t) => {
  const umd =
    "(function (f) { if (typeof module === 'object') module.exports = f(require('absent')); else self.Lib = f(); })(function () { return 'lib'; });";
  const at = project({
    'a.html':
      '<script src="umd.js"></script><script src="tries.js"></script><script src="own.ts"></script><script src="common.js"></script>',
    'umd.js': umd,
    'tries.js': 'var Tried = 4; try { module.exports = Tried; } catch (error) {}',
    'own.ts':
      'class Thing { n: number = 2; } function unused(value: string) { return `${value}`; } const LIMIT = 3; var __spread = [...[1]];',
    'common.js': "module.exports = 1; console.log(require('./b.json').b);",
    'b.json': { b: 'bundled' },
  });
  t.equal((await siteOf(at, ['a.html'])).texts['umd.js'], umd);
  for (const options of [{}, { production: true }, { production: true, target: 'es5' }]) {
    const { texts, manifest } = await siteOf(at, ['a.html'], options);
    const page = fakePage(texts);
    for (const name of manifest.entries['a.html'].scripts) page.run(name);
    page.run('', 'console.log(Lib, new Thing().n, unused(1), LIMIT, Tried);');
    t.same(page.logs, ['bundled', 'lib 2 1 3 4']);
  }
});

t.test('addresses start from the base of a page', async (t) => {
  for (const [base, src, expected] of [
    ['../', 'a.js', 'a.js'],
    ['/', '/a.js', 'a.js'],
    ['/sub/', '../a.js', '../a.js'],
  ]) {
    const at = project({ 'sub/a.html': `<base href="${base}"><script type=module src="${src}"></script>`, 'a.js': '' });
    t.match((await siteOf(at, ['sub/a.html'])).texts['sub/a.html'], `<script defer src="${expected}">`);
  }
});

t.test('what cannot work is an error or a warning, with its place in the page', async (t) => {
  const build = (page, options) => siteOf(project({ 'a.html': `<p>\n${page}`, 'a.js': '' }), ['a.html'], options);
  const place = { file: /a\.html$/, line: 2 };
  for (const [page, code, column] of [
    ['<script src="no.js"></script>', 'ASSET_NOT_FOUND', 14],
    ['<img src="no.png">', 'ASSET_NOT_FOUND', 11],
    ['<svg><script href="no.js"/></svg>', 'ASSET_NOT_FOUND', 20],
    ['<style>a { background: url(no.png) }</style>', 'ASSET_NOT_FOUND', 24],
    ['<script type=module>import "./no.js"</script>', 'MODULE_NOT_FOUND', 28],
    ['<script type=module>let a b</script>', 'PARSE_ERROR', 27],
    ['<script type=module>new URL("no.png", import.meta.url)</script>', 'ASSET_NOT_FOUND', 29],
    ['<script type=module>import "https://cdn.test/a.js"</script>', 'CANNOT_LOWER', 28],
    [
      '<script type=importmap>{"imports":{"a":"//cdn.test/a.js"}}</script><script type=module>import "a"</script>',
      'CANNOT_LOWER',
      95,
    ],
  ])
    t.match(await failureOf(build(page)), { code, ...place, column }, page);
  for (const [page, code] of [
    ['<script type=module src=a.js integrity="sha256-a"></script>', 'INTEGRITY_DROPPED'],
    ['<script type=module>import(name)</script>', 'COMPUTED_SPECIFIER'],
    ['<script data-main="a" src="//cdn.test/require.js"></script>', 'NOT_BUNDLED'],
  ])
    t.match((await build(page)).warnings, [{ code, ...place }], page);
  const served = '<script src="/api/config.js"></script><img src="/api/a.png">';
  t.match(await build(served, { external: '/api' }), { texts: { 'a.html': served }, warnings: { length: 0 } });
  t.match(await build(served, { ignoreMissing: true }), { texts: { 'a.html': served }, warnings: { length: 2 } });
});

t.test('stylesheets are joined in the order in which they run, through the transforms', async (t) => {
  const sheets = Object.fromEntries([...'abcdefg'].map((name) => [`${name}.css`, `.${name} { color: RED }`]));
  const at = project({
    ...installed('static-reference'),
    ...sheets,
    'index.html': '<link rel=stylesheet href=g.css><script type=module src=main.js></script>',
    'main.js': "require('./d.css'); import './child.js'; import './c.css'; import('./one.js'); import('./two.js');",
    'child.js': "require('static-reference')('./a.css'); require('./b.css');",
    'one.js': "import './a.css'; import './e.css'; import './f.css';",
    'two.js': "import './e.css';",
  });
  const transform = () =>
    require('through2').transform((chunk, _encoding, done) => done(null, String(chunk).replace('RED', 'blue')));
  for (const production of [false, true]) {
    const { texts, manifest } = await siteOf(at, ['index.html'], { production, transform });
    const classesIn = (name) => texts[name].match(/(?<=\.)[a-g](?=[ ,{])/g).join('');
    t.same(manifest.entries['index.html'].styles.map(classesIn), ['g', 'abcd']);
    t.notMatch(Object.values(texts).join(), 'RED');
    const page = fakePage(texts);
    page.run('main.js');
    await new Promise((resolve) => setTimeout(resolve, 20));
    t.same(page.fetched.filter((name) => name.endsWith('.css')).map(classesIn), ['e', 'f']);
  }
  const { texts } = await siteOf(at, ['index.html'], { css: 'all/site.css' });
  t.same(
    Object.keys(texts).filter((name) => name.endsWith('.css')),
    ['g.css', 'all/site.css'],
  );
  t.match(texts['all/site.css'], /\.a[^]*\.d[^]*\.f/);
});

t.test('a template literal that looks like a source map comment stays whole', async (t) => {
  const at = project({ 'a.js': 'console.log(`a\n//# sourceMappingURL=${Math.min(1)}.map\nb`);' });
  for (const options of [{}, { production: true, debug: true }]) {
    const page = fakePage((await siteOf(at, ['a.js'], options)).texts);
    page.run('a.js');
    t.same(page.logs, ['a\n//# sourceMappingURL=1.map\nb']);
  }
});

t.test(
  "the script of a module's tag is strict, and a script that is only named is copied if that will do",
  async (t) => {
    const at = project({
      'a.html': '<script type=module src=strict.js></script><script type=module src=names.js></script>',
      'strict.js': 'console.log(typeof this, (function () { return typeof this; })());',
      'names.js':
        "const urls = [new URL('./plain.js', import.meta.url), new URL('./loads.js', import.meta.url)]; console.log(...urls);",
      'plain.js': 'var global = 1;',
      'loads.js': "import './strict.js';",
    });
    for (const production of [false, true]) {
      const { texts, manifest } = await siteOf(at, ['a.html'], { production });
      const page = fakePage(texts);
      for (const name of [...manifest.entries['a.html'].scripts, 'loads.js']) page.run(name);
      t.same(page.logs, [
        'undefined undefined',
        'https://example.test/app/plain.js https://example.test/app/loads.js',
        'undefined undefined',
      ]);
      t.equal(texts['plain.js'], at.read('plain.js'));
    }
  },
);
