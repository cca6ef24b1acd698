'use strict';
// npm run bench:production [-- --runs 9]
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { gzipSync } = require('node:zlib');
const {
  root,
  scratch,
  nodePath,
  node,
  installPacked,
  ours,
  measure,
  median,
  printTable,
  printMachine,
} = require('./measure');

const { values } = parseArgs({ options: { runs: { type: 'string', default: '9' } } });
const [apps, builds] = ['apps', 'builds'].map((name) => path.join(__dirname, name));
for (const cwd of [apps, builds]) execSync('npm ci --ignore-scripts', { cwd, stdio: 'ignore' });
installPacked();

const PRELUDE_BYTES = 1024;

function outputOf(command) {
  const { status, stderr, output } = measure(command, apps);
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return output();
}

function saved(name, text) {
  fs.writeFileSync(path.join(scratch, name), text);
  return path.join(scratch, name);
}

const printedBy = (bundle) => outputOf([nodePath(), saved('bundle.js', bundle)]);
const gzipped = (text) => gzipSync(text, { level: 9 }).length;
const geometricMean = (ratios) => Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
const times = (ratio) => `${ratio.toFixed(2)}×`;

function compare(entry) {
  const walk = ours('module-deps', '--production', entry);
  const rolldown = node('bench/contenders/rolldown-production.mjs', entry);
  const bundle = outputOf([
    'sh',
    '-c',
    '"$0" "$1" < "$2"',
    ...node('node_modules/browser-pack/bin/cmd.js', saved('rows.json', outputOf(walk))),
  ]);
  const flags = ['--bundle', '--minify', '--jsx=automatic', '--define:process.env.NODE_ENV="production"'];
  const smallest = outputOf([path.join(root, 'node_modules/.bin/esbuild'), entry, ...flags]);
  if (printedBy(bundle) !== printedBy(smallest)) throw new Error(`The bundles of ${entry} print different things`);
  const runs = Array.from({ length: Number(values.runs) }, () =>
    [walk, rolldown].map((command) => measure(command, apps).seconds),
  );
  const [seconds, theirs] = [0, 1].map((index) => median(runs.map((run) => run[index])));
  // One run is enough for a build that takes this long.
  const old = measure(node('bench/contenders/browserify-production.js', entry), apps);
  return {
    entry,
    bytes: gzipped(bundle),
    size: (gzipped(bundle) - PRELUDE_BYTES) / gzipped(smallest),
    seconds,
    speed: theirs / seconds,
    old: old.status === 0 ? { size: gzipped(old.output()) / gzipped(bundle), time: old.seconds / seconds } : undefined,
  };
}

printMachine();
const results = fs
  .readdirSync(apps)
  .filter((name) => /\.(?:mjs|jsx)$/.test(name))
  .map(compare);
const mean = (pick) => times(geometricMean(results.flatMap((result) => pick(result) ?? [])));
printTable(
  [
    'app',
    'gzipped KB',
    "size to esbuild's",
    'seconds',
    "speed to rolldown's",
    "browserify's size",
    "browserify's time",
  ],
  [
    ...results.map(({ entry, bytes, size, seconds, speed, old }) => [
      entry,
      (bytes / 1000).toFixed(1),
      times(size),
      seconds.toFixed(2),
      times(speed),
      ...(old ? [times(old.size), times(old.time)] : ['fails', '']),
    ]),
    [
      'geometric mean',
      '',
      mean(({ size }) => size),
      '',
      mean(({ speed }) => speed),
      mean(({ old }) => old?.size),
      mean(({ old }) => old?.time),
    ],
  ],
);
