'use strict';
const t = require('tap');
const { html } = require('depstream/graph');
const { openPage } = require('../support/browser');
const { corpus } = require('../support/corpus');
const { project, run } = require('../support/project');

const open = (t, page, options) => openPage(t, project({ 'graph.html': page }).dir, 'graph.html', options);
const listed = (page, title) => page.getByRole('region', { name: title }).locator('.path').allTextContents();
const heading = (page, name) => page.getByRole('heading', { name, exact: true }).waitFor();

t.test('a file is found and chosen by keyboard', async (t) => {
  const { page, problems, requests } = await open(t, run('module-graph', ['html', 'cjs.js'], corpus()).stdout);
  await page.keyboard.press('/');
  await page.keyboard.type('lodash chunk');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await heading(page, 'node_modules/lodash/chunk.js');
  t.same(await listed(page, 'Chain from the entry'), [
    'cjs.js',
    'node_modules/lodash/array.js',
    'node_modules/lodash/chunk.js',
  ]);
  t.same(await listed(page, 'Importers'), ['node_modules/lodash/array.js']);
  t.equal((await listed(page, 'Imports')).length, 3);

  await page.locator('#map button').first().focus();
  await page.keyboard.press('Escape');
  t.equal(await page.textContent('#trail'), 'All files');
  await page.keyboard.press('Enter');
  t.equal(await page.textContent('#trail [aria-current]'), 'react-dom');
  t.same([problems, requests], [[], ['/graph.html']]);
});

t.test('20,000 files with odd names, at phone width', async (t) => {
  const odd = '<img src=x onerror=alert(1)>"é.js';
  const name = (index) => (index === 19_999 ? `/app/${odd}` : `/app/d${index % 7}/m${index}.js`);
  const rows = Array.from({ length: 20_000 }, (_item, index) => ({
    id: name(index),
    entry: index === 0,
    source: ' '.repeat(index % 900),
    deps: { next: name((index + 1) % 20_000) },
  }));
  const { page, problems } = await open(t, html(rows, { cwd: '/app' }), { viewport: { width: 390, height: 800 } });
  await page.getByRole('searchbox').fill('onerror');
  await page.keyboard.press('Enter');
  await heading(page, odd);
  t.match(await page.textContent('#panel'), 'in a cycle of 20,000 files');
  t.ok((await page.locator('body *').count()) < 3000, 'the page holds few elements');
  t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  t.same(problems, []);
});

const APP = {
  'src/main.js': "import './ui/button.js';\nimport 'kit';\nimport 'other';",
  'src/ui/button.js': "import './theme.js';\n\nimport '../data/store.js';",
  'src/ui/theme.js': "import './button.js';",
  'src/data/store.js': "import 'kit';",
  'src/data/<b>.js': '',
  'node_modules/kit/package.json': { name: 'kit', version: '2.0.0' },
  'node_modules/kit/index.js': '/* two */',
  'node_modules/other/package.json': { name: 'other', version: '1.0.0' },
  'node_modules/other/index.js': "require('kit')",
  'node_modules/other/node_modules/kit/package.json': { name: 'kit', version: '1.0.0' },
  'node_modules/other/node_modules/kit/index.js': '/* one */',
};
const appPage = (t) =>
  open(t, run('module-graph', ['html', 'src/main.js', 'src/data/<b>.js'], project(APP).dir).stdout);
const boxes = async (page) => (await page.locator('.box > text:first-of-type').allTextContents()).sort();
const box = (page, name) => page.locator('.box').filter({ has: page.locator('text', { hasText: name }) });

t.test('the drawing opens folders in place, and shows the lines of an edge', async (t) => {
  const { page, problems } = await appPage(t);
  t.same(await boxes(page), ['data/', 'kit@1.0.0', 'kit@2.0.0', 'main.js', 'other', 'ui/ ↻']);
  const top = async (name) => (await box(page, name).boundingBox()).y;
  t.ok(
    (await top('main.js')) < (await top('ui/')) && (await top('ui/')) < (await top('data/')),
    'importers stand above',
  );

  await page.getByRole('button', { name: 'ui/ to data/, 1 import' }).dispatchEvent('click');
  t.match(
    await page.getByRole('region', { name: 'Importers' }).textContent(),
    /button\.js.*line 3import '\.\.\/data\/store\.js'/,
  );

  await page.getByLabel('Packages', { exact: true }).and(page.getByRole('checkbox')).uncheck();
  await box(page, 'main.js').focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  const opened = ['button.js ↻', 'data/', 'main.js', 'theme.js ↻', '▾ ui/ ↻'];
  t.same(await boxes(page), opened);
  t.equal(await page.locator('.arrow.circular').count(), 2);
  await page.reload();
  t.same(await boxes(page), opened, 'the address holds the view');
  await page.goBack();
  await box(page, 'theme.js').waitFor({ state: 'detached' });
  await box(page, 'data/').click();
  t.ok((await boxes(page)).includes('<b>.js'), 'names stay text');
  t.same(problems, []);
});

t.test('a cycle is listed and drawn as a loop', async (t) => {
  const { page } = await appPage(t);
  await page.getByRole('button', { name: '↻ button.js → theme.js → button.js' }).click();
  t.same(await listed(page, 'Shortest loop'), ['src/ui/button.js', 'src/ui/theme.js']);
  t.equal(await page.locator('.link.circular').count(), 2);
});

t.test('the treemap lists copies of a package, and tells why one is there', async (t) => {
  const { page } = await appPage(t);
  await page.getByRole('button', { name: 'Sizes' }).click();
  t.same(await listed(page, 'Packages that are here more than once'), ['kit@1.0.0', 'kit@2.0.0']);
  t.equal(await page.locator('#map .cell .cell .cell[title^="button.js"]').count(), 1);
  await page.locator('#map > button[title^="kit@1.0.0"]').press('Enter');
  t.same(await listed(page, 'Chain from the entry'), [
    'src/main.js',
    'node_modules/other/index.js',
    'node_modules/other/node_modules/kit/index.js',
  ]);
});

t.test('a folder as the entry, with tests, weak edges and packages that are not installed', async (t) => {
  const at = project({
    'package.json': { dependencies: { view: '1' }, devDependencies: { runner: '1' } },
    'src/main.ts': "import 'view/dom'; import type { T } from './types'; import('./later'); import './loop/a';",
    'src/types.ts': 'export type T = 1',
    'src/later.ts': '',
    'src/later.test.ts': "import 'runner'; import './later';",
    'src/loop/a.ts': "import './b'",
    'src/loop/b.ts': "import './a'",
  });
  const { page, problems } = await open(t, run('module-graph', ['html', 'src'], at.dir).stdout);
  t.same(await listed(page, 'Entries'), ['src/later.test.ts', 'src/main.ts']);
  t.match(await page.textContent('#summary'), '6 files · 2 packages');
  t.match(await page.getByRole('region', { name: 'Cycles' }).textContent(), '2 files in src/loop/');
  await box(page, 'view').click();
  t.same(await listed(page, 'Importers'), ['src/main.ts']);

  await page.getByLabel('Tests and stories').uncheck();
  t.same(await boxes(page), ['later.ts', 'loop/ ↻', 'main.ts', 'types.ts', 'view']);
  const dashes = await page
    .locator('.arrow .line')
    .evaluateAll((lines) => lines.map((line) => getComputedStyle(line).strokeDasharray));
  t.equal(new Set(dashes).size, 3, 'three kinds of arrow');

  await page.getByRole('button', { name: 'Zoom in' }).focus();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await heading(page, 'main.ts → types.ts');
  t.equal(await page.locator(':focus').getAttribute('aria-label'), 'main.ts to types.ts, 1 type-only import');
  for (const [name, left] of [
    ['Type-only', 3],
    ['Lazy', 2],
  ]) {
    await page.getByRole('checkbox', { name }).uncheck();
    t.equal(await page.locator('.arrow').count(), left, name);
  }

  const before = await box(page, 'main.ts').boundingBox();
  await box(page, 'loop/').click();
  t.ok((await box(page, 'main.ts').boundingBox()).height > before.height * 1.3, 'an open folder is enlarged');
  t.same(problems, []);
});

const emptyFiles = (dir, count) =>
  Object.fromEntries(Array.from({ length: count }, (_item, index) => [`${dir}/f${index}.js`, '']));

t.test('a chosen cycle has its cuts, and its loop in view', async (t) => {
  const at = project({
    ...emptyFiles('src/a', 30),
    ...emptyFiles('src/z', 30),
    'src/a/index.js': "export * from './name.js'; import '../z/user.js'; import '../z/user.js?again';",
    'src/a/name.js': 'export const name = 1;',
    'src/z/user.js': "import { name } from '../a/index.js';\nimport '../a/index.js';",
  });
  const viewport = { width: 390, height: 800 };
  const { page, problems } = await open(t, run('module-graph', ['html', 'src'], at.dir).stdout, { viewport });
  t.match(await page.textContent('#legend'), '↻');
  t.match(await box(page, 'a/').getAttribute('aria-label'), 'has a cycle: index.js → user.js → index.js');
  await page.getByRole('button', { name: '↻ index.js → user.js' }).click();
  const cuts = page.getByRole('region', { name: 'Imports to cut' });
  t.match(
    await cuts.textContent(),
    /user\.jsleaves noneline 1, 2: \{ name \} from '\.\.\/a\/index\.js'name is in src\/a\/name\.js/,
  );
  const canvas = await page.locator('#drawing').boundingBox();
  for (const name of ['index.js', 'user.js']) {
    const { x, y, width, height } = await page.locator('.box.file', { hasText: `${name} ↻` }).boundingBox();
    t.ok(
      x >= canvas.x && y >= canvas.y && x + width <= canvas.x + canvas.width && y + height <= canvas.y + canvas.height,
      name,
    );
  }
  t.ok((await page.locator('#panel').boundingBox()).height > viewport.height / 3);
  await cuts.getByRole('button').first().click();
  t.same(await page.getByRole('region', { name: 'Importers' }).locator('li small').allTextContents(), [
    '↻ line 1',
    '↻ line 2',
  ]);
  t.same(problems, []);
});

t.test('counts, entries and packages follow the switches', async (t) => {
  const at = project({
    'package.json': { dependencies: { view: '1' }, devDependencies: { mocks: '1' } },
    'lib/index.js': "import 'view'; import('./later.js');",
    'lib/later.js': '',
    'lib/helper.js': "import 'mocks'; import '../outside.js';",
    'lib/index.test.js': "import './index.js'; import './helper.js';",
    'outside.js': '',
  });
  const { page } = await open(t, run('module-graph', ['html', 'lib'], at.dir).stdout);
  const state = async () => [
    (await page.textContent('#summary')).split(' · ').slice(0, 2).join(),
    await listed(page, 'Entries'),
    await listed(page, 'Packages'),
  ];
  t.same(await state(), ['5 files,2 packages', ['lib/index.test.js'], ['mocks', 'view']]);
  await page.getByLabel('Tests and stories').uncheck();
  t.same(await state(), ['2 files,1 package', ['lib/index.js'], ['view']]);
  await page.getByRole('checkbox', { name: 'Lazy' }).uncheck();
  t.same(await boxes(page), ['index.js', 'view']);
});

t.test('a chosen folder shows the arrows that a crowded drawing leaves out', async (t) => {
  const names = [...'abcdefgh'];
  const importsAfter = (index) =>
    names
      .slice(index + 1)
      .map((other) => `import '../${other}/m.js';`)
      .join('');
  const at = project(
    Object.fromEntries(
      names.flatMap((name, index) => [
        [`${name}/m.js`, importsAfter(index)],
        [`${name}/n.js`, ''],
      ]),
    ),
  );
  const { page } = await open(t, run('module-graph', ['html', '.'], at.dir).stdout);
  const fromA = page.getByRole('button', { name: /^a\/ to / });
  t.equal(await fromA.count(), 1);
  await box(page, 'a/').click();
  t.equal(await fromA.count(), 7);
});

t.test('the search puts an exact name first and finds packages; it and the zoom are in the address', async (t) => {
  const at = project({
    'package.json': { dependencies: { 'happy-dom': '1' } },
    'snapping.ts': "import 'happy-dom';",
    'app/x.ts': '',
    'appState.ts': '',
    'deep/in/components/App.tsx': '',
  });
  const { page } = await open(t, run('module-graph', ['html', '.'], at.dir).stdout);
  await page.getByRole('searchbox').fill('App');
  await page.getByRole('button', { name: 'Zoom in' }).click();
  const view = async () => [await listed(page, 'Matches'), await page.locator('svg').getAttribute('width')];
  const before = await view();
  t.same(before[0], ['deep/in/components/App.tsx', 'appState.ts', 'snapping.ts', 'happy-dom', 'app/x.ts']);
  await page.reload();
  t.same(await view(), before);
  t.match(page.url(), /search=App&zoom=1\.25/);
  await page.getByRole('button', { name: 'happy-dom package' }).click();
  await heading(page, 'happy-dom');
});
