'use strict';
// How often a text is read. The modules of dist/ call one another through their exports, so those can be counted.
const t = require('tap');
const libraries = require('../../dist/libraries');
const { ReferenceCollector } = require('../../dist/streams/references');
const { build } = require('../../dist/graph/graph');
const { DepsStream } = require('../../dist/walk/stream');
const { project, collect } = require('../support/project');

let reads = [];

function counted(holder, name, what, textOf) {
  const original = holder[name];
  return (...values) => (reads.push([what, textOf(...values)]), original(...values));
}

for (const [file, name, what, textOf] of [
  ['script/scan', 'scanScript', 'scan', (text) => text],
  ['reader/read', 'readCode', 'read', (text) => text],
  ['script/parse', 'parse', 'parse', ({ source }) => source],
  ['script/parse', 'passesAsModule', 'parse', ({ source }) => source],
  ['script/parse', 'passesInBackground', 'parse', ({ source }) => source],
  ['script/parse', 'passesWithoutTree', 'parse', ({ source }) => source],
  ['script/parse', 'checkPlainScript', 'parse', ({ source }) => source],
]) {
  const holder = require(`../../dist/detect/${file}`);
  holder[name] = counted(holder, name, what, textOf);
}
const transform = counted(libraries.oxcTransform(), 'transform', 'parse', (_name, text) => text);
libraries.oxcTransform = () => ({ transform });
const vm = require('node:vm');
vm.compileFunction = counted(vm, 'compileFunction', 'parse', (text) => text);

const at = project({
  'a.ts': "import { b } from './b'; import './c'; export const a: number = b + 1; // MARK",
  'b.js': 'export const b = 1',
  'c.js': '',
});

async function readsIn(run) {
  reads = [];
  await run();
  const marked = reads.filter(([, text]) => text.includes('b + 1'));
  return marked.map(([what, text]) => `${what} ${text === at.read('a.ts') ? 'written' : 'compiled'}`);
}

t.test('a plain .ts file is scanned and parsed once, and its compiled text is read once', async (t) => {
  const walk = (options) => () => collect(new DepsStream(at('a.ts'), options));
  t.same(await readsIn(walk({})), ['scan written', 'parse written']);
  for (const options of [{}, { debug: true }, { define: { OTHER: '1' } }])
    t.same(await readsIn(walk({ commonjs: true, ...options })), ['scan written', 'parse written', 'read compiled']);
});

t.test('the streams after the walker use what it has found', async (t) => {
  const rows = await collect(new DepsStream(at('a.ts')));
  const references = new ReferenceCollector({}, { emit() {} });
  t.same(await readsIn(() => (rows.forEach((row) => references.add({ ...row })), build(rows))), []);
  t.same(await readsIn(() => build(JSON.parse(JSON.stringify(rows)))), ['scan written'], 'saved rows are scanned once');
});
