'use strict';
const { isDeepStrictEqual } = require('node:util');
const t = require('tap');
const { moduleGraph } = require('../fuzz/module-graphs');
const { random } = require('../support/random');

const TARGETS = [undefined, 'es5', undefined, 'es2015', undefined];
const COUNT = Number(process.env.GRAPHS ?? 120);

for (const mode of ['', ', production'])
  t.test(`a bundle of a generated graph prints what Node prints, or has a warning${mode}`, async (t) => {
    const choose = random(Number(process.env.SEED ?? 1));
    const results = [];
    for (let index = 0; index < COUNT; index++)
      results.push(
        await moduleGraph(choose, (index % 4 ? 'browser-pack' : 'browserify') + mode, TARGETS[index % TARGETS.length]),
      );
    const unwarned = results.filter((result) => result && !result.warned);
    const [wrong] = unwarned.filter(({ actual, expected }) => !isDeepStrictEqual(actual, expected));
    t.same(wrong?.actual, wrong?.expected, { input: wrong?.input });
    t.ok(unwarned.length > COUNT * 0.8, `${unwarned.length} of ${COUNT} ran and had no warning`);
  });
