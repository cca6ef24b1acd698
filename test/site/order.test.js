'use strict';
const t = require('tap');
const { splitSite } = require('../fuzz/sites');
const { random } = require('../support/random');

const MODES = { plain: {}, production: { production: true, hash: true }, es5: { production: true, target: 'es5' } };

for (const [mode, options] of Object.entries(MODES))
  t.test(`a split site runs its modules as one bundle does, each from one file: ${mode}`, async (t) => {
    let shared = 0;
    for (let seed = 0; seed < (options.target ? 5 : 30); seed++) {
      const { input, actual, expected, repeated, texts } = await splitSite(random(seed), options);
      t.same({ actual, repeated }, { actual: expected, repeated: [] }, `seed ${seed}`, { input });
      shared += Object.keys(texts).filter((name) => name.startsWith('shared')).length;
    }
    t.ok(shared > 4, 'the graphs do get split');
  });
