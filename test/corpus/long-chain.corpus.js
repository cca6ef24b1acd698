'use strict';
const t = require('tap');
const mdeps = require('depstream');
const { project, collect } = require('../support/project');

const at = project();

t.test('a chain of 200,000 modules, with turns for the event loop', async (t) => {
  const fileCache = { [at('m199999.js')]: '' };
  for (let index = 0; index < 199_999; index++) fileCache[at(`m${index}.js`)] = `require('./m${index + 1}');`;
  for (const order of ['entry-first', 'deps-first']) {
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    t.equal((await collect(mdeps(at('m0.js'), { order, fileCache }))).length, 200_000);
    clearInterval(timer);
    t.ok(turns > 5);
  }
});
