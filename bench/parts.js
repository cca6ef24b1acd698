'use strict';
// npm run bench:parts: each hand-written fast path beside its library, on a cold start as in a command.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { scratch, nodePath, ours, measure, median, printTable, printMachine } = require('./measure');

const corpus = path.join(__dirname, 'corpus');
const [savedRows = path.join(scratch, 'rows.json'), partName, side] = process.argv.slice(2);
const rows = () => JSON.parse(fs.readFileSync(savedRows, 'utf8'));

function lookups() {
  const all = rows().flatMap(({ file, deps }) =>
    Object.keys(deps).map((id) => ({ id, file, dir: path.dirname(file) })),
  );
  return [...new Map(all.map((lookup) => [lookup.dir + lookup.id, lookup])).values()];
}

function stylesheets() {
  const dir = path.join(corpus, 'node_modules/bootstrap/scss');
  const names = fs.readdirSync(dir, { recursive: true }).filter((name) => name.endsWith('.scss'));
  return names.map((name) => fs.readFileSync(path.join(dir, name), 'utf8'));
}

function chunks() {
  const bytes = fs.readFileSync(savedRows);
  return Array.from({ length: Math.ceil(bytes.length / 65536) }, (_item, index) =>
    bytes.subarray(index * 65536, (index + 1) * 65536),
  );
}

/** The input, then our way and the library's. Each loads its code inside the timing. */
const PARTS = {
  'scanning cjs.js, against detective': [
    rows,
    (input) => {
      const { scanScript } = require('../dist/detect/script/scan');
      const { PLAIN_SCRIPT } = require('../dist/detect/script/dialect');
      return input.map(({ source }) => scanScript(source, PLAIN_SCRIPT));
    },
    (input, detective = require('detective')) => input.map(({ source }) => detective(source)),
  ],
  'reading the uses in cjs.js, against acorn': [
    () => rows().filter(({ file }) => file.endsWith('.js')),
    (input, { readCode } = require('../dist/detect/reader/read')) =>
      input.map(({ source }) => readCode(source, false, ['require'])),
    (input, { parse } = require('acorn')) => input.map(({ source }) => void parse(source, { ecmaVersion: 'latest' })),
  ],
  'its distinct lookups, against browser-resolve': [
    lookups,
    (input) => {
      const { Project } = require('../dist/resolve/project');
      const { Resolver } = require('../dist/resolve/resolver');
      const resolver = new Resolver(new Project());
      return input.map(({ id, file, dir }) => resolver.resolve({ id, kind: 'require' }, { file, dir }));
    },
    (input, { sync } = require('browser-resolve')) => input.map(({ id, file }) => sync(id, { filename: file })),
  ],
  'reading its rows, against JSONStream': [
    chunks,
    async (input) => {
      for await (const row of require('../dist/cli/row-reader').readRows(input, Infinity)) void row;
    },
    (input, parser = require('JSONStream').parse('*')) => input.map((chunk) => parser.write(chunk)),
  ],
  "Bootstrap's SCSS, against postcss-scss": [
    stylesheets,
    (input, { scss } = require('../dist/languages/sass')) => input.map((source) => scss.edges(source, {})),
    (input, { parse } = require('postcss-scss')) => input.map((source) => parse(source)),
  ],
};

async function timeOne() {
  const input = PARTS[partName][0]();
  const start = performance.now();
  await PARTS[partName][side](input);
  console.log(performance.now() - start);
}

function timeAll() {
  fs.writeFileSync(savedRows, measure(ours('module-deps', 'cjs.js'), corpus).output());
  const time = (name, index) => Number(execFileSync(nodePath(), [__filename, savedRows, name, index]));
  const table = Object.keys(PARTS).map((name) => {
    const runs = Array.from({ length: 7 }, () => [time(name, '1'), time(name, '2')]);
    const [fast, library] = [0, 1].map((index) => median(runs.map((run) => run[index])));
    return [name, fast.toFixed(0), library.toFixed(0), `${(library / fast).toFixed(1)}×`];
  });
  printMachine();
  printTable(['part', 'ours, ms', 'library, ms', 'ratio'], table);
}

if (partName) timeOne();
else timeAll();
