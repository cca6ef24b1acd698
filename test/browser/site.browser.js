'use strict';
// A site with every kind of link, opened in Chromium from a folder below the server's root.
const fs = require('node:fs');
const t = require('tap');
const acorn = require('acorn');
const { globSync } = require('tinyglobby');
const { openPage } = require('../support/browser');
const { project, installed, run } = require('../support/project');

const square = (size) => `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}"/>`;

const SOURCES = {
  ...installed('static-reference', 'sass'),
  'src/index.html': `<!doctype html>
<html><head><link rel="icon" href="images/two.svg">
  <link rel="stylesheet" href="theme.scss"><link rel="modulepreload" href="count.js">
  <style>@import "inline.css"; h1 { background: url(images/two.svg) }</style>
  <script type="importmap">{ "imports": { "counter": "./count.js" } }</script>
  <script>var said = []; function say(text) { said.push(text); }</script>
  <script type="module" src="/src/home.ts"></script>
  <script src="classic.js"></script>
  <script defer src="deferred.js"></script>
  <script type="module">import { next } from 'counter'; say('inline ' + next());</script>
</head><body>
  <h1>Home</h1><p>Text</p><img src="images/a b&amp;c.svg" srcset="images/two.svg 2x"><i style="background: url('images/two.svg')">i</i>
  <script>say('body ' + shout('classic') + ' ' + LIMIT); var viaInline = () => import('./count.js');</script>
  <iframe src="frames/frame.html"></iframe>
</body></html>`,
  'src/admin/index.html':
    '<!doctype html><link rel="icon" href="data:,"><p>Admin</p><script type="module" src="admin.js"></script>',
  'src/frames/frame.html': '<!doctype html><script type="module">parent.framed = "é";</script>',
  'src/classic.js': `const LIMIT = require('./limit.json').limit; function shout(text) { return text.toUpperCase(); }
var viaClassic = () => import('./count.js');`,
  'src/limit.json': { limit: 7 },
  'src/deferred.js': "say('deferred');",
  'src/count.js': 'let count = 0; export const next = () => ++count;',
  'src/sloppy.cjs': "require('static-reference')('./referenced.css'); leaked = 'sloppy'; module.exports = leaked;",
  'src/home.ts': `import './home.css'; import names from './home.module.css'; import sloppy from './sloppy.cjs';
import { next } from './count.js'; import logo from './images/big.svg';
say('home ' + next() + ' ' + sloppy + ' ' + !!document.querySelector('p'));
document.querySelector('h1')!.className = names.title;
const widthOf = (src: string) => new Promise((resolve, reject) => { const image = new Image(); image.onload = () => resolve(image.width); image.onerror = reject; image.src = src; });
Object.assign(window, {
  widths: (name: string) => Promise.all([logo, new URL('images/two.svg', import.meta.url).href, new URL(\`./images/\${name}.svg\`, import.meta.url).href].map(widthOf)),
  later: () => import('./later/later.js').then((module) => module.run()),
  word: (code: string) => import(\`./words/\${code}.json\`).then((module) => module.default),
  work: () => new Promise((resolve) => { new Worker(new URL('./jobs/worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => resolve(data); }),
});`,
  'src/admin/admin.js': `import '../home.css'; import { next } from '../count.js';
window.count = next(); window.later = () => import('../later/later.js').then((module) => module.run());`,
  'src/later/later.js': `import './later.css'; import '../home.css'; import { next } from '../count.js';
export const run = () => next() + ' ' + getComputedStyle(document.querySelector('p')).fontSize;`,
  'src/later/later.css': 'p { font-size: 31px; background: url(../images/big.svg) }',
  'src/words/en.json': '"yes"',
  'src/words/fr.json': '"oui é"',
  'src/jobs/worker.js': `import { next } from '../count.js'; import './plain.cjs';
Promise.all([import('./part.js'), fetch(new URL('../images/big.svg', import.meta.url))]).then(([{ part }, { ok }]) => {
  new Worker(new URL('./inner.js', import.meta.url)).onmessage = ({ data }) => postMessage([next(), part, ok, data, leak].join());
});`,
  'src/jobs/plain.cjs': "leak = 'sloppy';",
  'src/jobs/part.js': "export const part = 'part';",
  'src/jobs/inner.js':
    "postMessage('inner'); self.restart = () => new Worker(new URL('./worker.js', import.meta.url));",
  'src/theme.scss': '$size: 11px; p { font-size: $size; color: red; }',
  'src/inline.css': 'i { color: rgb(1, 1, 1) }',
  'src/home.css': 'p { font-size: 12px; color: rgb(0, 0, 255) }',
  'src/referenced.css': 'p { color: rgb(0, 128, 0) }',
  'src/home.module.css': '.title { color: rgb(2, 2, 2) }',
  'src/images/a b&c.svg': square(1),
  'src/images/two.svg': square(2),
  'src/images/big.svg': square(3) + ' '.repeat(200),
};

const MODES = [
  [],
  ['--production', '--hash', '--inline', '100'],
  ['--target', 'es5', '--debug'],
  ['--production', '--target', 'es5', '--base-url', '/out/site'],
];

for (const flags of MODES)
  t.test(`a whole site: ${flags.join(' ') || 'plain'}`, async (t) => {
    const at = project(SOURCES);
    const built = run(
      'module-bundle',
      ['src/index.html', 'src/admin/index.html', '--out', 'out/site', ...flags],
      at.dir,
    );
    t.match(built, { status: 0, stderr: /^$/ });
    fs.rmSync(at('src'), { recursive: true });
    if (flags.includes('es5'))
      for (const name of globSync('out/**/*.js', { cwd: at.dir }))
        t.doesNotThrow(() => acorn.parse(at.read(name), { ecmaVersion: 5 }), name);

    const { page, problems, requests } = await openPage(t, at.dir, 'out/site/index.html');
    const colourOf = (selector) => page.evaluate(`getComputedStyle(document.querySelector('${selector}')).color`);
    t.same(await page.evaluate('said'), ['body CLASSIC 7', 'home 1 sloppy true', 'deferred', 'inline 2']);
    t.same(await Promise.all(['p', 'h1', 'i'].map(colourOf)), ['rgb(0, 128, 0)', 'rgb(2, 2, 2)', 'rgb(1, 1, 1)']);
    t.same(await page.evaluate("Promise.all([widths('big'), document.images[0].naturalWidth, framed])"), [
      [3, 2, 3],
      1,
      'é',
    ]);
    t.equal(await page.evaluate('work()'), '1,part,true,inner,sloppy');
    t.same(
      await page.evaluate('Promise.all([viaClassic(), viaInline()]).then((all) => all.map((m) => m.next()))'),
      [3, 4],
    );
    t.notOk(
      requests.some((name) => /later|words/.test(name)),
      'nothing is fetched before it is asked for',
    );
    t.equal(await page.evaluate("word('fr')"), 'oui é');
    t.notOk(requests.some((name) => name.includes('words/en')));
    t.same(problems, []);

    for (const pattern of [/later.*\.(?:js|css)$/, /later.*\.css$/]) {
      await page.route(pattern, (route) => route.abort());
      await t.rejects(page.evaluate('later()'), /Failed to fetch dynamically imported module/);
      await page.waitForFunction('!document.querySelector("link[href*=later]")');
      await page.unroute(pattern);
    }
    t.equal(await page.evaluate('later()'), '5 31px', 'it can be tried again, and its sheet is there first');
    t.equal(await colourOf('p'), 'rgb(0, 128, 0)', 'a sheet that has run is not applied again');

    const admin = await openPage(t, at.dir, 'out/site/admin/index.html');
    await admin.page.evaluate("history.pushState(null, '', '/a/route/of/the/app')");
    t.same(await admin.page.evaluate('later().then((text) => [count, text])'), [1, '2 31px']);
    t.same(admin.problems, []);
  });
