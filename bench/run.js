'use strict';
// npm run bench [-- --runs 9] [workload names]
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const {
  root,
  scratch,
  node,
  installPacked,
  ours,
  piped,
  measure,
  median,
  printTable,
  printMachine,
} = require('./measure');

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '9' } },
  allowPositionals: true,
});
const corpus = path.join(__dirname, 'corpus');
if (!fs.existsSync(path.join(corpus, 'node_modules'))) execSync('npm run corpus', { cwd: root, stdio: 'ignore' });
const builds = path.join(__dirname, 'builds');
if (!fs.existsSync(path.join(builds, 'node_modules')))
  execSync('npm ci --ignore-scripts', { cwd: builds, stdio: 'ignore' });

const packed = installPacked();

const rowCount = (output) => JSON.parse(output).length;
const counted = (name, command) => ({ name, command, check: [...command, '--count'], files: Number });

const walker = (entry, ...flags) => ({
  name: ['depstream', ...flags].join(' '),
  command: ours('module-deps', entry, ...flags),
  files: rowCount,
});
const streamApi = (entry) => ({
  name: 'depstream, stream API',
  command: node('bench/contenders/stream.js', packed, entry),
  files: (output) => output.split('\n').length - 1,
});
const moduleDeps = (entry) => ({
  name: 'module-deps 6.2.3',
  command: node('node_modules/module-deps/bin/cmd.js', entry),
  files: rowCount,
});

function bundlers(entry) {
  const binary = require.resolve(
    `@esbuild/${process.platform}-${process.arch}/${process.platform === 'win32' ? 'esbuild.exe' : 'bin/esbuild'}`,
  );
  const command = [binary, entry, '--bundle', '--log-level=error', '--loader:.css=empty', '--loader:.ttf=empty'];
  const metafile = path.join(scratch, 'meta.json');
  const check = [...command, `--metafile=${metafile}`, `--outfile=${path.join(scratch, 'bundle.js')}`];
  return [
    counted('esbuild, JavaScript API', node('bench/contenders/esbuild.js', entry)),
    {
      name: 'esbuild, binary',
      command,
      check,
      files: () => Object.keys(JSON.parse(fs.readFileSync(metafile, 'utf8')).inputs).length,
    },
    counted('rolldown, JavaScript API', node('bench/contenders/rolldown.mjs', entry)),
  ];
}

function floor(entry) {
  const list = path.join(scratch, 'files.json');
  fs.writeFileSync(
    list,
    JSON.stringify(JSON.parse(measure(ours('module-deps', entry), corpus).output()).map((row) => row.file)),
  );
  return { name: 'read and print known files', command: node('bench/contenders/floor.js', list), files: rowCount };
}

/** A package's sources outside node_modules, where they count as the user's own code. Gives their entry. */
function ownCopy(name) {
  const copy = path.join(scratch, 'own', name);
  fs.cpSync(path.join(corpus, 'node_modules', name, 'src'), copy, {
    recursive: true,
    filter: (file) => !/tsconfig.*\.json$/.test(file),
  });
  const packages = path.join(scratch, 'own/node_modules');
  if (!fs.existsSync(packages)) fs.symlinkSync(path.join(corpus, 'node_modules'), packages, 'junction');
  return path.join(copy, 'index.ts');
}

function browserify(name, ...args) {
  const command = node(path.join(builds, 'node_modules/browserify/bin/cmd.js'), ...args);
  const files = (output) => output.split(':[function(require,module,exports){').length - 1;
  return { name, command, files, cwd: builds };
}

const pluginFile = path.join(packed, 'browserify.js');
const plugin = (...flags) => ['-p', '[', pluginFile, ...flags, ']'];
const keptIn = () => ['--cache-dir', fs.mkdtempSync(path.join(scratch, 'kept'))];
const BABELIFY = '-g [ babelify --presets [ @babel/preset-env ] --ignore [ node_modules/core-js ] ]'.split(' ');

const build = (entry) => () => [
  browserify('with the plugin', entry, ...plugin()),
  browserify('with the plugin, warm', entry, ...plugin(...keptIn())),
  browserify('browserify alone', entry),
];

/** Each process times its own rebuilds. */
function rebuilds() {
  const rows = ['plain.js', path.join(corpus, 'cjs.js')].flatMap((entry) =>
    ['plain', 'debug'].map((mode) => {
      const seconds = (...more) =>
        Number(measure(node('bench/contenders/rebuild.js', entry, mode, ...more), builds).output());
      const [ours, alone] = [seconds(pluginFile), seconds()];
      if (!(ours > 0 && alone > 0)) process.exitCode = 1;
      return [
        path.basename(entry) + (mode === 'debug' ? ' --debug' : ''),
        ours.toFixed(3),
        alone.toFixed(3),
        `${(alone / ours).toFixed(2)}×`,
      ];
    }),
  );
  printTable(['rebuild', 'with the plugin, seconds', 'watchify alone', 'time ratio'], rows);
}

const commonJs = (entry) => () => [
  walker(entry),
  streamApi(entry),
  moduleDeps(entry),
  ...bundlers(entry),
  floor(entry),
];

/** A run that finds the cache empty, and one that finds it full. */
function cached({ name, command, files }) {
  const [empty, full] = ['empty', 'full'].map((state) => fs.mkdtempSync(path.join(scratch, state)));
  const prepare = () => fs.rmSync(empty, { recursive: true, force: true });
  return [
    { name: `${name}, filling the cache`, command: [...command, '--cache-dir', empty], files, prepare },
    { name: `${name}, warm`, command: [...command, '--cache-dir', full], files },
  ];
}

/** The walk follows `import()` too, as a bundler does. */
const modern = (entry) => [
  { ...walker(entry, '--follow', 'require,import,dynamic'), name: 'depstream' },
  walker(entry, '--commonjs'),
  ...cached(walker(entry, '--commonjs')),
  bundlers(entry)[1],
];

// The first contender is the yardstick for ratios and for the number of files.
const WORKLOADS = {
  'build plain.js': build('plain.js'),
  'build cjs.js': build(path.join(corpus, 'cjs.js')),
  'build babel.js': () => [
    browserify('babelify with the plugin, warm', 'babel.js', '-d', ...BABELIFY, ...plugin(...keptIn())),
    browserify('the plugin with --target es5, no cache', 'babel.js', '-d', ...plugin('--target', 'es5')),
    browserify('babelify alone', 'babel.js', '-d', ...BABELIFY),
  ],
  'fill babel.js': () => {
    const plain = browserify('babelify with the plugin, no cache', 'babel.js', '-d', ...BABELIFY, ...plugin());
    const [, folder] = keptIn();
    const filling = browserify('filling the cache', 'babel.js', '-d', ...BABELIFY, ...plugin('--cache-dir', folder));
    return [plain, { ...filling, prepare: () => fs.rmSync(folder, { recursive: true, force: true }) }];
  },
  rebuild: rebuilds,
  'cjs.js': commonJs('cjs.js'),
  'big.js': commonJs('big.js'),
  'tiny/main.js': () => [walker('tiny/main.js'), streamApi('tiny/main.js'), moduleDeps('tiny/main.js')],
  'esm.mjs': () => [walker('esm.mjs'), ...bundlers('esm.mjs'), floor('esm.mjs')],
  effect: () => modern(ownCopy('effect')),
  blueprint: () => modern(ownCopy('@blueprintjs/core')),
  'monaco.mjs': () => modern('monaco.mjs'),
  references: () => [
    walker('cjs.js'),
    {
      name: 'module-deps, then module-references',
      command: piped(ours('module-deps', 'cjs.js'), ours('module-references')),
    },
  ],
  analyze: () =>
    ['depstream/analyze', 'dependency-analyze'].map((name) => ({
      name,
      command: node(
        'bench/contenders/analyze.js',
        name === 'depstream/analyze' ? path.join(packed, 'dist/api/analyze.js') : name,
        path.join(corpus, 'node_modules/ramda/src/index.js'),
      ),
      files: Number,
    })),
  // madge exits with 1, because it counts cycles of types too.
  cycles: (entry = ownCopy('effect')) => [
    {
      name: 'module-graph cycles',
      command: ours('module-graph', 'cycles', entry),
      check: ours('module-deps', '--all', entry),
      files: (output) => JSON.parse(output).filter(({ file }) => !file.includes('node_modules')).length,
    },
    {
      name: 'madge --circular',
      command: node('node_modules/madge/bin/cli.js', '--circular', '--extensions', 'ts', entry),
      status: 1,
      files: (output) => Number(/Processed (\d+) files/.exec(output)?.[1]),
    },
    {
      name: 'dependency-cruiser',
      command: node(
        'node_modules/dependency-cruiser/bin/dependency-cruise.mjs',
        '--config',
        path.join(__dirname, 'contenders/cruiser.json'),
        '--output-type',
        'json',
        entry,
      ),
      files: (output) => JSON.parse(output).modules.filter(({ source }) => !source.includes('node_modules')).length,
    },
  ],
};

function compare(contenders) {
  // This untimed pass also warms the operating system's file cache for everybody.
  for (const contender of contenders) {
    const { output, status } = measure(contender.check ?? contender.command, contender.cwd ?? corpus);
    contender.count = status === 0 || status === contender.status ? contender.files?.(output()) : NaN;
    contender.runs = [];
  }
  for (let run = 0; run < Number(values.runs); run++)
    for (const { runs, command, prepare, cwd = corpus } of contenders) {
      prepare?.();
      runs.push(measure(command, cwd));
    }
  const [first] = contenders;
  const typical = ({ runs }, field) => median(runs.map((run) => run[field]));
  return contenders.map((contender) => {
    const { name, count = first.count, runs, status = 0 } = contender;
    const exits = runs.every((run) => run.status === status);
    if (!exits || !(Math.abs(count - first.count) <= Math.max(3, first.count / 20))) {
      process.exitCode = 1;
      return [name, count, exits ? 'does not count: other files' : 'does not count: it failed', '', '', ''];
    }
    const seconds = typical(contender, 'seconds');
    const [fastest, slowest] = [Math.min, Math.max].map((pick) => pick(...runs.map((run) => run.seconds)));
    return [
      name,
      count,
      seconds.toFixed(3),
      `${fastest.toFixed(2)} to ${slowest.toFixed(2)}`,
      `${(seconds / typical(first, 'seconds')).toFixed(2)}×`,
      typical(contender, 'megabytes').toFixed(0),
    ];
  });
}

printMachine();
for (const name of positionals.length > 0 ? positionals : Object.keys(WORKLOADS)) {
  if (!WORKLOADS[name]) throw new Error(`The workloads are ${Object.keys(WORKLOADS).join(', ')}`);
  console.log();
  const contenders = WORKLOADS[name]();
  if (contenders) printTable([name, 'files', 'seconds', 'spread', 'time ratio', 'peak MB'], compare(contenders));
}
