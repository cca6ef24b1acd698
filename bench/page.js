'use strict';
// npm run bench:page: how soon the graph page shows 10,000 files, and opens a folder.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { html } = require('depstream/graph');
const { chromium } = require('playwright-core');
const { findChromium } = require('../test/support/browser');
const { random } = require('../test/support/random');
const { scratch, median, printTable, printMachine } = require('./measure');

const FILES = 10_000;
const { below } = random(1);
const nameOf = (index) => `/app/part${Math.floor(index / 500)}/group${Math.floor(index / 25) % 20}/m${index}.js`;
const rows = Array.from({ length: FILES }, (_item, index) => {
  const targets = [1, 2 + below(20), below(500), below(FILES)]
    .map((step) => index + step)
    .filter((to) => to > index && to < FILES);
  return {
    id: nameOf(index),
    entry: index === 0,
    source: ' '.repeat(below(4000)),
    deps: Object.fromEntries(targets.map((to) => [`./m${to}`, nameOf(to)])),
  };
});
const file = path.join(scratch, 'graph.html');
fs.writeFileSync(file, html(rows, { cwd: '/app' }));

/** Runs in the page: the milliseconds from a click, or else from the start of loading, until the next frame is painted. */
function untilPainted(selector) {
  const { document, MouseEvent, requestAnimationFrame } = globalThis;
  const start = selector ? performance.now() : 0;
  if (selector) document.querySelector(selector).dispatchEvent(new MouseEvent('click'));
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start))));
}

(async () => {
  const browser = await chromium.launch({ executablePath: findChromium() });
  const steps = {
    'first picture': '',
    'open a folder': '.folder',
    'open one inside it': '.folder:not(.open)',
    'show the treemap': '#sizes-tab',
  };
  const runs = [];
  for (let run = 0; run < 7; run++) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(file).href);
    const times = [];
    for (const selector of Object.values(steps)) times.push(await page.evaluate(untilPainted, selector));
    runs.push(times);
    await page.close();
  }
  await browser.close();
  printMachine();
  printTable(
    ['step', 'ms'],
    Object.keys(steps).map((name, step) => [name, median(runs.map((times) => times[step])).toFixed(0)]),
  );
})();
