'use strict';
// The joined stylesheet, against what Chromium makes of the separate ones.
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { openPage } = require('../support/browser');
const { ROUTES } = require('../support/bundles');
const { corpus } = require('../support/corpus');
const { project, installed, link, run } = require('../support/project');
const { random } = require('../support/random');

const SEEDS = Number(process.env.SEEDS ?? 40);
const SHEETS = 4;
const PROPERTIES = ['top', 'left', 'right', 'bottom', 'width', 'height'];
const LAYERS = ['a', 'b', 'c', 'a.b'];
const MEDIA = ['screen', 'print', '(min-width: 10px)', '(max-width: 10px)'];
const SUPPORTS = ['display: grid', 'display: none-such'];

/** Remote sheets are `data:` addresses. They style only inside layers of their own, since they have to move up. */
function sheetsFor(seed) {
  const { pick, chance, times, below } = random(seed);
  let value = 0;
  const rule = () => `p { ${pick(PROPERTIES)}: ${++value}px${chance(15) ? ' !important' : ''} }`;
  const block = (depth = 0) =>
    depth > 1 || chance(40)
      ? rule()
      : `${pick([`@layer ${pick(LAYERS)}`, '@layer', `@media ${pick(MEDIA)}`])} { ${block(depth + 1)} ${rule()} }`;
  const conditions = () =>
    `${chance(45) ? pick([`layer(${pick(LAYERS)})`, 'layer']) : ''} ${chance(15) ? `supports(${pick(SUPPORTS)})` : ''} ${chance(25) ? pick(MEDIA) : ''}`;
  const remote = () => `"data:text/css,${encodeURIComponent(`@layer remote${++value} { ${rule()} }`)}"`;
  const sheet = () =>
    [
      chance(30) ? `@layer ${pick(LAYERS)}, ${pick(LAYERS)};` : '',
      ...times(2, () => `@import ${chance(15) ? remote() : `"${below(SHEETS)}.css"`} ${conditions()};`),
      ...times(3, () => block()),
      chance(15) ? pick([`@media screen { ${rule().slice(0, -1)}`, '/* open', 'p { top: calc(1px']) : '',
    ].join('\n');
  return Object.fromEntries(Array.from({ length: SHEETS }, (_item, index) => [`${index}.css`, sheet()]));
}

const pageWith = (...sheets) =>
  `<!doctype html>${sheets.map((name) => `<link rel="stylesheet" href="${name}">`).join('')}<p>`;

t.test('generated sheets give the same styles joined as apart', async (t) => {
  const at = project({ 'index.html': '' });
  const { page } = await openPage(t, at.dir, 'index.html');
  const stylesOf = async (name) => {
    await page.goto(new URL(`/${name}`, page.url()).href);
    return page.$eval('p', (p, names) => names.map((name) => String(p.computedStyleMap().get(name))), PROPERTIES);
  };
  for (let seed = 0; seed < SEEDS; seed++) {
    const files = {
      ...sheetsFor(seed),
      'main.js': "import './0.css'; import './1.css'",
      'apart.html': pageWith('0.css', '1.css'),
      'joined.html': pageWith('out/app.css'),
    };
    at.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${seed}/${name}`, text])));
    t.equal(run('module-assets', ['main.js', '--out', 'out', '--css', 'app.css'], at(String(seed))).status, 0);
    t.same(await stylesOf(`${seed}/joined.html`), await stylesOf(`${seed}/apart.html`), `seed ${seed}`);
  }
});

t.test("an app with CSS modules and Bootstrap's Sass", async (t) => {
  const at = project({
    ...installed('sass'),
    'node_modules/bootstrap': link(path.join(corpus('node_modules'), 'bootstrap')),
    'package.json': { name: 'app' },
    'theme.scss': "$primary: #663399; @import 'bootstrap/scss/bootstrap';",
    'card.module.scss':
      ".card { composes: round from './shapes.module.css'; margin: 2rem; padding: 1rem; background: #eee; :global(.btn) { width: 200px } }",
    'shapes.module.css': '.round { border-radius: 12px }',
    'main.js': `import './theme.scss'; import styles from './card.module.scss';
      document.body.innerHTML = '<div><h1>Title</h1><select class="form-select mb-2"><option>One</select><button class="btn btn-primary">Go</button></div>';
      document.body.firstChild.className = styles.card;`,
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="app.css"><body><script src="app.js"></script>',
  });
  t.equal(run('module-assets', ['main.js', '--out', 'dist', '--css', 'app.css'], at.dir).status, 0);
  at.write({ 'dist/app.js': (await ROUTES['browser-pack'](at('main.js'))).code });
  fs.copyFileSync(at('index.html'), at('dist/index.html'));
  const { page, problems } = await openPage(t, at('dist'), 'index.html');
  const styleOf = (selector, name) =>
    page.$eval(selector, (element, name) => String(element.computedStyleMap().get(name)), name);
  t.same(problems, []);
  t.equal(await styleOf('button', 'background-color'), 'rgb(102, 51, 153)');
  t.equal(await styleOf('button', 'width'), '200px');
  t.equal(await styleOf('div', 'border-top-left-radius'), '12px');
  t.equal(await styleOf('div', 'display'), 'block', "Bootstrap's own .card does not apply");
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});
