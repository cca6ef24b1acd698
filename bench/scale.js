'use strict';
// npm run bench:scale [-- graphs sources cache --all-stages]: how time and memory grow with the graph, and with sources made to be hard.
const fs = require('node:fs');
const path = require('node:path');
const { root, scratch, nodePath, ours, measure, printTable, printMachine } = require('./measure');

const SIZES = [20_000, 200_000];
const parts = process.argv.slice(2).filter((word) => word !== '--all-stages');
const range = (from, to) => Array.from({ length: to - from }, (_item, index) => from + index);

/** For each shape, the modules that a module requires, and the number of entries. */
const SHAPES = {
  chain: { requires: (index, size) => (index + 1 < size ? [index + 1] : []) },
  'fan-out': { requires: (index, size) => (index === 0 ? range(1, size) : []) },
  'dense cycles': {
    requires: (index, size) => [index + 1, ...range(1, 5).map((step) => index * 7 + step * 131)].map((to) => to % size),
  },
  '5,000 entries': { requires: (index, size) => (index + 5000 < size ? [index + 5000] : []), entries: 5000 },
};

const streamOf = (name, file) => [nodePath(), path.join(__dirname, 'contenders/downstream.js'), name, file];
const fromRows = (command) => ['sh', '-c', '"$@" < rows.json', 'sh', ...command];

function stagesFor(entries, flags = []) {
  const walk = { 'module-deps': ours('module-deps', ...flags, ...entries) };
  if (!process.argv.includes('--all-stages')) return walk;
  return {
    ...walk,
    'deps-first': ours('module-deps', '--order', 'deps-first', ...flags, ...entries),
    'browser-bundle-deps': ours('browser-bundle-deps', ...entries),
    'module-references': fromRows(ours('module-references')),
    'module-assets': fromRows(ours('module-assets', '--ignore-missing')),
    'module-graph cycles': fromRows(ours('module-graph', 'cycles')),
    FormatStream: streamOf('format', 'rows.json'),
    toVinyl: streamOf('vinyl', 'rows.json'),
  };
}

/** A stage that reports a fault of the input, in good time, is marked with its code word. */
function measureStages(dir, stages) {
  return Object.entries(stages).map(([name, command]) => {
    const { status, stderr, seconds, megabytes, output } = measure(command, dir);
    if (name === 'module-deps') fs.writeFileSync(path.join(dir, 'rows.json'), status === 0 ? output() : '[]');
    const refused = status === 1 && /Parsing file|Cannot find module/.test(stderr);
    const fine = status === 0 || refused || (status === 1 && name.endsWith('cycles') && stderr === '');
    if (!fine) process.exitCode = 1;
    return fine
      ? `${seconds.toFixed(1)} / ${megabytes.toFixed(0)}${refused ? ' (refused)' : ''}`
      : `failed: ${stderr.slice(0, 80)}`;
  });
}

function inFolder(fill) {
  const dir = fs.mkdtempSync(path.join(scratch, 'case-'));
  fs.mkdirSync(path.join(dir, 'node_modules'));
  fs.symlinkSync(path.join(root, 'node_modules/static-reference'), path.join(dir, 'node_modules/static-reference'));
  fs.writeFileSync(path.join(dir, 'a.css'), '');
  try {
    return fill(dir);
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

function graphRow([name, { requires, entries = 1 }], size) {
  return inFolder((dir) => {
    for (let index = 0; index < size; index++) {
      const annotation = index % 1000 === 0 ? "require('static-reference')('./a.css');" : '';
      fs.writeFileSync(
        path.join(dir, `m${index}.js`),
        annotation +
          requires(index, size)
            .map((to) => `require('./m${to}');`)
            .join('\n'),
      );
    }
    return [
      name,
      size,
      ...measureStages(dir, stagesFor(range(0, Math.min(entries, size)).map((index) => `m${index}.js`))),
    ];
  });
}

/** Projects of folders with 100 files each. For each, the files beside the modules, and the entry's text. */
const PROJECTS = {
  'one glob': () => ({ 'main.js': "import.meta.glob('./parts/**/*.js')" }),
  'workspace packages': (folders) => ({
    'package.json': '{ "workspaces": ["parts/*"] }',
    'main.js': folders.map((folder) => `import 'part-${folder}';`).join('\n'),
    ...Object.fromEntries(
      folders.map((folder) => [`parts/${folder}/package.json`, `{ "name": "part-${folder}", "main": "0.js" }`]),
    ),
  }),
};

function projectRow([name, filesFor], size) {
  return inFolder((dir) => {
    const folders = range(0, size / 100);
    for (const folder of folders) {
      fs.mkdirSync(path.join(dir, `parts/${folder}`), { recursive: true });
      for (const index of range(0, 100))
        fs.writeFileSync(path.join(dir, `parts/${folder}/${index}.js`), index < 99 ? `require('./${index + 1}')` : '');
    }
    for (const [file, text] of Object.entries(filesFor(folders))) fs.writeFileSync(path.join(dir, file), text);
    return [name, size, ...measureStages(dir, stagesFor(['main.js'], ['--all']))];
  });
}

/** A file name, the text to repeat, and what goes before and after it. */
const SOURCES = {
  'one line of code': ['a.js', 'a=(b+"c")/2,d=/e/;', '', "require('./a.css')"],
  'one string': ['a.js', 'x\\"', 'a="', "\";require('./a.css')"],
  'keywords in a comment': ['a.js', 'require /* import a export { define ', '/*', "*/require('./a.css')"],
  'spaces after a keyword': ['a.js', ' ', "require('./a.css');a=require", ''],
  'open url( and strings': ['b.css', 'url(a @import "b" url("c', '/**/a{b:', ''],
  'open tags and srcset': ['a.html', '<b c=d><img srcset=", ,,,">', '', ''],
};

function sourceRow([name, [file, unit, before, after]], megabytes) {
  return inFolder((dir) => {
    fs.writeFileSync(path.join(dir, file), before + unit.repeat((megabytes * 1e6) / unit.length) + after);
    return [name, `${megabytes} MB`, ...measureStages(dir, stagesFor([file], ['--all', '--ignore-missing']))];
  });
}

/** A chain of TypeScript files, lowered with no cache, an empty one and a full one. */
function cacheRow(size) {
  return inFolder((dir) => {
    for (let index = 0; index < size; index++) {
      const next = index + 1 < size ? `import { value as next } from './m${index + 1}';` : 'const next = 0;';
      fs.writeFileSync(path.join(dir, `m${index}.ts`), `${next}\nexport const value: number = next + ${index};`);
    }
    const cold = ours('module-deps', '--commonjs', 'm0.ts');
    const cached = [...cold, '--cache-dir', 'kept'];
    const cells = measureStages(dir, { cold, filling: cached, warm: cached });
    const [file] = fs.readdirSync(path.join(dir, 'kept'));
    return [size, ...cells, (fs.statSync(path.join(dir, 'kept', file)).size / 1e6).toFixed(1)];
  });
}

const wanted = (part) => parts.length === 0 || parts.includes(part);
const head = ['seconds / peak MB', 'size', ...Object.keys(stagesFor([]))];
printMachine();
if (wanted('graphs'))
  printTable(head, [
    ...Object.entries(SHAPES).flatMap((shape) => SIZES.map((size) => graphRow(shape, size))),
    ...Object.entries(PROJECTS).flatMap((shape) => SIZES.map((size) => projectRow(shape, size))),
  ]);
console.log();
if (wanted('sources'))
  printTable(
    head,
    Object.entries(SOURCES).flatMap((source) => [5, 50].map((megabytes) => sourceRow(source, megabytes))),
  );
console.log();
if (wanted('cache'))
  printTable(['seconds / peak MB', 'no cache', 'filling', 'warm', 'cache, MB'], [5000, 50_000].map(cacheRow));
