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
