'use strict';
const fs = require('node:fs');
const { isDeepStrictEqual } = require('node:util');
const t = require('tap');
const { checkNesting } = require('../../dist/detect/script/nesting');
const { scanScript } = require('../../dist/detect/script/scan');
const { knownLanguageOf } = require('../../dist/languages/table');
const { compareReading } = require('../fuzz/reader');
const { corpus } = require('../support/corpus');

t.test('the scanner leaves under 1% of real code to a parser, and none of it is too deep', async (t) => {
  let [total, left] = [0, 0];
  for (const name of fs.readdirSync(corpus('node_modules'), { recursive: true })) {
    const file = corpus('node_modules', name);
    // Node's own types are ambient modules, which always take a parser, and which no walk reaches.
    if (name.startsWith('@types/node/')) continue;
    if (!/\.[cm]?[jt]sx?$/.test(name) || !fs.statSync(file).isFile()) continue;
    const source = fs.readFileSync(file, 'utf8');
    const { dialect } = knownLanguageOf(file);
    checkNesting({ source, dialect, maxNesting: 1000 });
    total += source.length;
    if (!scanScript(source, dialect)) left += source.length;
  }
  t.ok(left / total < 0.01, `${left} of ${total} characters`);
});

t.test('the reader finds what acorn and eslint-scope find, in every seventh real script', async (t) => {
  const names = fs.readdirSync(corpus('node_modules'), { recursive: true }).filter((name) => /\.[cm]?js$/.test(name));
  const watched = ['require', 'module', 'exports', 'process', 'e', 't', 'n', 'i', 'value', 'options'];
  const wrong = [];
  let compared = 0;
  for (const name of names.sort().filter((_name, index) => index % 7 === 0)) {
    const file = corpus('node_modules', name);
    const stat = fs.statSync(file);
    const result = stat.isFile() && stat.size < 1e6 && compareReading(fs.readFileSync(file, 'utf8'), watched);
    if (result) compared++;
    if (result && !isDeepStrictEqual(result.actual, result.expected)) wrong.push(name);
  }
  t.same(wrong, []);
  t.ok(compared > 1000, `${compared} files`);
});
