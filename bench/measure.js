'use strict';
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const GNU_TIME = '/usr/bin/time';
const hasGnuTime = spawnSync(GNU_TIME, ['--version']).status === 0;

const root = path.join(__dirname, '..');
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'depstream-bench-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

const LTS = 26;
const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'ignore' });

let home = root;

/** The Node that is measured: the current LTS, or the program that BENCH_NODE names. */
function nodePath() {
  if (process.env.BENCH_NODE) return process.env.BENCH_NODE;
  if (parseInt(process.versions.node) === LTS) return process.execPath;
  const binary = `node-${process.platform}-${process.arch}`;
  npm(scratch, 'install', '--prefix', 'node', '--ignore-scripts', `${binary}@${LTS}`);
  return (process.env.BENCH_NODE = path.join(scratch, 'node/node_modules', binary, 'bin/node'));
}

/** From here on, what is measured is the package as a user gets it. Gives its folder. */
function installPacked() {
  const folder = path.join(scratch, 'install');
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'package.json'), '{}');
  npm(root, 'pack', '--pack-destination', folder);
  // Its users have browserify beside it.
  npm(
    folder,
    'install',
    '--ignore-scripts',
    'browserify@17',
    `./${fs.readdirSync(folder).find((name) => name.endsWith('.tgz'))}`,
  );
  return (home = path.join(folder, 'node_modules/depstream'));
}

/** Inside the checkout, node_modules/.bin/module-deps is the original, so ours is named by its file. */
const ours = (command, ...args) => [nodePath(), path.join(home, 'bin', `${command}.js`), ...args];

const node = (file, ...args) => [nodePath(), path.resolve(root, file), ...args];

const piped = (...commands) => [
  'bash',
  '-o',
  'pipefail',
  '-c',
  commands.map((words) => words.map((word) => `'${word}'`).join(' ')).join(' | '),
];

/** Runs a whole process with its output going to a file. Peak memory is that of its largest process. */
function measure(command, cwd) {
  const outputFile = path.join(scratch, 'output');
  const memoryFile = path.join(scratch, 'memory');
  const [program, ...args] = hasGnuTime ? [GNU_TIME, '-f', '%M', '-o', memoryFile, ...command] : command;
  const descriptor = fs.openSync(outputFile, 'w');
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { cwd, stdio: ['ignore', descriptor, 'pipe'], encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  fs.closeSync(descriptor);
  const megabytes = hasGnuTime ? Number(fs.readFileSync(memoryFile, 'utf8').trim().split('\n').at(-1)) / 1024 : NaN;
  return { status, stderr, seconds, megabytes, output: () => fs.readFileSync(outputFile, 'utf8') };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function printTable(head, rows) {
  console.log([head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

function printMachine() {
  const version = String(execFileSync(nodePath(), ['--version'])).trim();
  console.log(`Node ${version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${os.type()}`);
}

module.exports = {
  root,
  scratch,
  nodePath,
  node,
  installPacked,
  ours,
  piped,
  measure,
  median,
  printTable,
  printMachine,
};
