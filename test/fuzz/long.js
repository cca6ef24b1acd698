'use strict';
// npm run fuzz [-- --seed 1000000 --scale 100] [fuzzer names]
const { parseArgs } = require('node:util');
const { FUZZERS, fuzz } = require('./fuzz');

const options = { seed: { type: 'string', default: '1000000' }, scale: { type: 'string', default: '100' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

(async () => {
  for (const name of positionals.length > 0 ? positionals : Object.keys(FUZZERS)) {
    const cases = FUZZERS[name].quick * Number(values.scale);
    const { telling, differences } = await fuzz(name, Number(values.seed), cases);
    console.log(`${name}: ${cases} cases, ${telling} on the fast path, ${differences.length} differences`);
    for (const { seed, actual, expected, input } of differences.slice(0, 5))
      console.log(JSON.stringify({ seed, actual, expected, input }));
    if (differences.length > 0) process.exitCode = 1;
  }
})();
