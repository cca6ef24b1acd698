'use strict';
const { isDeepStrictEqual } = require('node:util');
const { random } = require('../support/random');

/** Each makes one case from a source of choices; `quick` is the number of cases in a test run. */
const FUZZERS = {
  scripts: { make: require('./scripts').scripts, quick: 4000 },
  reader: { make: require('./reader').reader, quick: 3000 },
  styles: { make: require('./styles').styles, quick: 1000 },
  lookups: { make: require('./lookups').lookups, quick: 15 },
  exports: { make: require('./exports').packageExports, quick: 200 },
  rows: { make: require('./rows').rows, quick: 1000 },
};

/** `telling` counts the cases that put the fast path to work. Differences come shortest first. */
async function fuzz(name, firstSeed, cases) {
  const differences = [];
  let telling = 0;
  for (let seed = firstSeed; seed < firstSeed + cases; seed++) {
    const result = await FUZZERS[name].make(random(seed));
    if (result?.telling) telling++;
    if (result && !isDeepStrictEqual(result.actual, result.expected)) differences.push({ seed, ...result });
  }
  return { telling, differences: differences.sort((a, b) => a.input.length - b.input.length) };
}

module.exports = { FUZZERS, fuzz };
