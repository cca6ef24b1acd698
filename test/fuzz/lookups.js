'use strict';
// The lookup from cached listings against browser-resolve, on generated trees.
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const browserResolve = require('browser-resolve');
const { Project } = require('../../dist/resolve/project');
const { ScriptResolver } = require('../../dist/resolve/script');
const { project } = require('../support/project');

const FOLDERS = [
  '',
  'a',
  'a/b',
  'lib',
  'node_modules/p',
  'node_modules/p/lib',
  'node_modules/@s/q',
  'node_modules/p/node_modules/r',
  'node_modules/r',
  'a/node_modules/p',
];
const FILES = ['index.js', 'index.json', 'x.js', 'x.json', 'x', 'y.js', 'a.js', 'lib.js', 'x.y.js'];
const PATHS = [
  './x',
  './x.js',
  './y',
  './y.js',
  './lib',
  './lib/',
  './lib/x',
  './lib/x.js',
  './index.js',
  './a',
  './a/b',
  './x.y',
];
const SPECIFIERS = [
  ...PATHS,
  '.',
  '..',
  './',
  '../',
  '../x',
  '../y.js',
  '../lib/x',
  '../../x',
  './a/../x',
  './/x',
  'p',
  'p/',
  'p/x',
  'p/lib',
  'p/lib/x.js',
  '@s/q',
  '@s/q/y',
  'r',
  'x',
  'none',
];

function generate({ pick, chance, times }) {
  const files = { 'package.json': {} };
  for (const folder of FOLDERS) {
    const map = () => Object.fromEntries(times(3, () => [pick([...PATHS, 'p', 'r', 'none']), pick([...PATHS, false])]));
    for (const name of FILES) if (chance(55)) files[path.join(folder, name)] = '';
    if (chance(60) || /node_modules\/(?:@s\/)?\w$/.test(folder)) {
      const main = pick([undefined, 'x', 'x.js', './y.js', 'lib', './lib/x', '.', './', 'gone']);
      files[path.join(folder, 'package.json')] = {
        main,
        browser: pick([undefined, undefined, pick(PATHS), map(), map()]),
      };
    }
  }
  return files;
}

async function lookups(choose) {
  const files = generate(choose);
  const at = project(files);
  const extensions = choose.pick([['.js'], ['.js', '.json']]);
  const resolver = new ScriptResolver(new Project({ extensions, paths: [] }));
  const actual = {};
  const expected = {};
  for (const folder of FOLDERS) {
    for (const id of SPECIFIERS) {
      const origin = { file: at(folder, 'from.js'), dir: at(folder) };
      const key = `${id} from ${folder}`;
      // The asynchronous form is the one that module-deps calls. Where it finds nothing, we are free to find something.
      const options = { filename: origin.file, extensions, paths: [] };
      const answer = await promisify(browserResolve)(id, options).catch(() => undefined);
      // It can give a replacement unresolved, which module-deps then fails to read.
      if (!fs.statSync(answer ?? at('none'), { throwIfNoEntry: false })?.isFile()) continue;
      expected[key] = at.relative(answer);
      actual[key] = at.relative((resolver.classicAnswer(id, origin) ?? resolver.libraryAnswer(id, origin))?.file);
    }
  }
  fs.rmSync(at.dir, { recursive: true });
  const same = Object.keys(expected).filter((key) => actual[key] === expected[key]);
  for (const key of same.slice(1)) for (const side of [actual, expected]) delete side[key];
  return { input: JSON.stringify(files), actual, expected, telling: same.length > 0 };
}

module.exports = { lookups };
