'use strict';
const fs = require('node:fs');
const t = require('tap');
const { checkNesting } = require('../../dist/detect/script/nesting');
const { scanScript } = require('../../dist/detect/script/scan');
const { knownLanguageOf } = require('../../dist/languages/table');
const { corpus } = require('../support/corpus');

t.test('the scanner leaves under 1% of real code to a parser, and none of it is too deep', async (t) => {
  let [total, left] = [0, 0];
  for (const name of fs.readdirSync(corpus('node_modules'), { recursive: true })) {
    const file = corpus('node_modules', name);
    if (!/\.[cm]?[jt]sx?$/.test(name) || !fs.statSync(file).isFile()) continue;
    const source = fs.readFileSync(file, 'utf8');
    const { dialect } = knownLanguageOf(file);
    checkNesting({ source, dialect, maxNesting: 1000 });
    total += source.length;
    if (!scanScript(source, dialect)) left += source.length;
  }
  t.ok(left / total < 0.01, `${left} of ${total} characters`);
});
