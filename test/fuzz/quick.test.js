'use strict';
const t = require('tap');
const { FUZZERS, fuzz } = require('./fuzz');

for (const [name, { quick }] of Object.entries(FUZZERS)) {
  t.test(`${name} agree with their authority`, async (t) => {
    const { telling, differences } = await fuzz(name, 0, quick);
    t.strictSame(differences.slice(0, 2), []);
    t.ok(telling > quick / 8, `${telling} cases took the fast path`);
  });
}
