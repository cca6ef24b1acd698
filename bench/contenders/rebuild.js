'use strict';
// rebuild.js ENTRY debug|plain [PLUGIN]: prints the seconds of a typical watchify rebuild after the entry has changed.
const { createRequire } = require('node:module');
const path = require('node:path');

const [entry, mode, plugin] = process.argv.slice(2);
const fromBuilds = createRequire(path.join(__dirname, '../builds/package.json'));
const cache = {};
const plugins = [...(plugin ? [require(plugin)] : []), fromBuilds('watchify')];
const bundler = fromBuilds('browserify')(entry, { cache, packageCache: {}, debug: mode === 'debug', plugin: plugins });

async function build() {
  delete cache[path.resolve(entry)];
  const start = performance.now();
  await new Promise((resolve, reject) => bundler.bundle((error) => (error ? reject(error) : resolve())));
  return (performance.now() - start) / 1000;
}

(async () => {
  await build();
  // The watchers are still starting.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  const times = [];
  for (let round = 0; round < 9; round++) times.push(await build());
  console.log(times.sort((a, b) => a - b)[4]);
  bundler.close();
})();
