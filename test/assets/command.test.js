'use strict';
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const mdeps = require('depstream');
const { AssetsStream } = require('depstream/assets');
const { project, link, collect, failureOf, record, bin, run } = require('../support/project');

const png = fs.readFileSync(path.join(__dirname, 'images/teal.png'));
const listed = (dir) =>
  fs
    .readdirSync(dir, { recursive: true })
    .filter((name) => fs.statSync(path.join(dir, name)).isFile())
    .sort();

t.test('one row for each asset, with the files that use it', async (t) => {
  const at = project({
    'main.js':
      "import './a.scss'; import './logo.png'; new URL('./font.woff', import.meta.url); load('icon.svg', 'not.here')",
    'a.scss': "@use 'parts/b';",
    'parts/_b.scss': 'a { b: url(logo.png?v=1) }',
    'logo.png': png,
    'font.woff': 'font',
    'icon.svg': '<svg/>',
  });
  const rows = (await collect(mdeps(at('main.js')))).map(Object.freeze);
  t.strictSame(await collect(AssetsStream({ basePath: at.dir }), ...rows), [
    {
      id: at('logo.png'),
      file: at('logo.png'),
      url: '/logo.png',
      from: [at('main.js'), at('parts/_b.scss')],
      mime: 'image/png',
      bytes: png.length,
      width: 12,
      height: 8,
    },
    {
      id: at('font.woff'),
      file: at('font.woff'),
      url: '/font.woff',
      from: [at('main.js')],
      mime: 'font/woff',
      bytes: 4,
    },
  ]);
  t.same(at.names(await collect(new AssetsStream({ literals: true }), ...rows)), ['logo.png', 'font.woff', 'icon.svg']);

  const sheet = { id: at('x.css'), source: '\na { b: url(Logo.PNG.gone) }' };
  t.match(await failureOf(collect(AssetsStream(), sheet)), {
    code: 'ASSET_NOT_FOUND',
    file: at('x.css'),
    line: 2,
    message: /x\.css:2/,
  });
  const lenient = AssetsStream({ ignoreMissing: true });
  const heard = record(lenient, 'warning');
  t.same([await collect(lenient, sheet), heard.length], [[], 1]);
});

t.test('--css inlines imports with their conditions and rewrites every url()', async (t) => {
  const at = project({
    'main.js': "import './a.css'; import './sub/c.css'",
    'a.css':
      '@charset "utf-8";@import url(https://cdn/x.css);@import "sub/b.css" layer(l) supports(not (a: b)) print;a{b:url(big%20one.png?v#f),url(#id)}',
    'sub/b.css': '@import "../a.css";b{c:image-set("dot.svg#g" 1x)}',
    'sub/c.css': 'c{d:URL( ../big\\ one.png )}',
    'big one.png': png,
    'sub/dot.svg': '<svg/>',
  });
  const { status, stdout } = run(
    'module-assets',
    ['main.js', '--out', 'out', '--hash', '--inline', '10', '--css', 'css/app.css'],
    at.dir,
  );
  t.equal(status, 0);
  const [copy, ...rest] = listed(at('out'));
  t.same(rest, ['css/app.css', 'manifest.json']);
  t.match(copy, /^big one\.[\da-f]{12}\.png$/);
  t.same(fs.readFileSync(at('out', copy)), png);
  const url = encodeURI(copy);
  const data = 'data:image/svg+xml;charset=utf-8,%3Csvg%2F%3E';
  t.equal(
    at.read('out/css/app.css'),
    `@import url(https://cdn/x.css);\n@media print {\n@supports (not (a: b)) {\n@layer l {\nb{c:image-set(url("${data}#g") 1x)}\n}\n}\n}\na{b:url("../${url}?v#f"),url(#id)}\nc{d:url("../${url}")}\n`,
  );
  t.strictSame(JSON.parse(at.read('out/manifest.json')), {
    version: 1,
    css: 'css/app.css',
    assets: {
      'big one.png': { output: copy, url: `/${url}`, mime: 'image/png', bytes: png.length, width: 12, height: 8 },
      'sub/dot.svg': { url: data, mime: 'image/svg+xml', bytes: 6 },
    },
  });
  t.same(
    JSON.parse(stdout).map((row) => row.url),
    [`/${url}`, data],
  );
});

t.test('copying stays inside the folder and loses nothing', async (t) => {
  const at = project({
    'app/a.css': 'a{b:url(../x.png),url(img/y.png)}',
    'x.png': png,
    'app/img/y.png': png,
    'app/clash.css': 'a{b:url(../x.png),url(_/x.png)}',
    'app/_/x.png': 'other',
    'app/linked/img': link('../../elsewhere'),
    'elsewhere/keep': '',
    'app/aimed/img/y.png': link('../../../elsewhere/keep'),
    'app/pwa/manifest.json': { name: 'app' },
  });
  const copy = (...args) => run('module-assets', args, at('app'));
  t.equal(copy('a.css', '--out', 'out').status, 0);
  t.same(listed(at('app/out')), ['_/x.png', 'img/y.png', 'manifest.json']);
  t.match(copy('a.css', '--out', '.'), { status: 1, stderr: /overwrite a source/ });
  t.match(copy('a.css', '--out', 'linked'), { status: 1, stderr: /outside the output folder/ });
  t.match(copy('a.css', '--out', 'fresh', '--css', '../a2.css'), { status: 1, stderr: /outside the output folder/ });
  t.match(copy('clash.css', '--out', 'fresh'), { status: 1, stderr: /would both be written/ });
  t.match(copy('a.css', '--out', 'pwa'), { status: 1, stderr: /app's manifest/ });
  t.notOk(fs.existsSync(at('app/fresh')), 'a refusal comes before any write');
  t.equal(copy('a.css', '--out', 'aimed').status, 0);
  t.same([listed(at('elsewhere')), at.read('elsewhere/keep')], [['keep'], '']);
  t.match(copy('a.css', '--css', 'x.css'), { status: 2 });
});

t.test('a killed run leaves no corrupt file, and a rerun completes it', async (t) => {
  const names = Array.from({ length: 40 }, (_item, index) => `f${index}.woff`);
  const at = project({
    'a.css': names.map((name) => `a{b:url(${name})}`).join(''),
    ...Object.fromEntries(names.map((name) => [name, Buffer.alloc(2e6, name)])),
    'out/.keep': '',
  });
  const child = spawn(process.execPath, [bin('module-assets'), 'a.css', '--out', 'out'], {
    cwd: at.dir,
    stdio: 'ignore',
  });
  const watcher = fs.watch(at('out'), (_event, name) => name === 'f2.woff' && child.kill('SIGKILL'));
  await once(child, 'exit');
  watcher.close();
  const whole = () =>
    names
      .filter((name) => fs.existsSync(at('out', name)))
      .map((name) => fs.readFileSync(at('out', name)).equals(fs.readFileSync(at(name))));
  t.same([...new Set(whole())], [true]);
  t.equal(run('module-assets', ['a.css', '--out', 'out'], at.dir).status, 0);
  t.same([whole().filter(Boolean).length, listed(at('out'))], [40, ['.keep', ...names, 'manifest.json'].sort()]);
});
