'use strict';
const t = require('tap');
const graph = require('depstream/graph');
const { project, run } = require('../support/project');
const { random } = require('../support/random');

/** An edge is `[from, specifier, to]`, and two specifiers may lead to one file. */
const rowsOf = (size, edges) =>
  Array.from({ length: size }, (_item, index) => ({
    id: `/m${index}`,
    entry: index === 0,
    deps: Object.fromEntries(
      edges.flatMap(([from, specifier, to]) => (from === index ? [[specifier, `/m${to}`]] : [])),
    ),
  }));

function randomEdges({ below, times }, size, most) {
  return [...Array(size).keys()].flatMap((from) => times(most, (count) => [from, `./s${count}`, below(size)]));
}

const without = (edges, cuts) =>
  edges.filter(([from, specifier]) => !cuts.some((cut) => cut.file === `/m${from}` && cut.specifier === specifier));

t.test('the cuts leave no cycle, each leaves what it says, and none beats the first', async (t) => {
  const wrong = [];
  let groups = 0;
  for (let seed = 0; seed < 200; seed++) {
    const choose = random(seed);
    const size = 1 + choose.below(seed % 10 === 0 ? 40 : 10);
    const edges = randomEdges(choose, size, 2 + (seed % 3));
    for (const { files, cuts } of graph.cycles(rowsOf(size, edges), { cuts: true })) {
      const largestAfter = (some) =>
        Math.max(
          0,
          ...graph
            .cycles(rowsOf(size, without(edges, some)))
            .flatMap((left) => (files.includes(left.files[0]) ? left.files.length : [])),
        );
      const each = cuts.map((_cut, index) => largestAfter(cuts.slice(0, index + 1)));
      const best = Math.min(...edges.map(([from, specifier]) => largestAfter([{ file: `/m${from}`, specifier }])));
      if (each.at(-1) !== 0 || each[0] !== best || String(each) !== String(cuts.map(({ remaining }) => remaining)))
        wrong.push(seed);
      groups++;
    }
  }
  t.same(wrong, []);
  t.ok(groups > 150);
});

t.test('in a large layered group, the cuts are about the few imports that point back', async (t) => {
  const { below } = random(1);
  const size = 400;
  const down = [...Array(size - 1).keys()].flatMap((from) =>
    [0, 1, 2, 3].map((count) => [from, `./s${count}`, count ? from + 1 + below(size - from - 1) : from + 1]),
  );
  const up = Array.from({ length: 12 }, (_item, count) => [size - 1 - count * 7, `./up${count}`, count * 5]);
  const [{ cuts }] = graph.cycles(rowsOf(size, [...down, ...up]), { cuts: true });
  t.ok(cuts.length <= 14, `${cuts.length} cuts`);
  t.same(graph.cycles(rowsOf(size, without([...down, ...up], cuts))), []);
});

t.test('a cut has its lines and names, and the files that really have those', async (t) => {
  const at = project({
    'es/index.ts':
      "export * from './stars'; export { one as renamed } from './one'; import two from './two'; export { two }; export const own = 1; import './a'; import './b';",
    'es/stars.ts': "export * from './deep'; export * from './stars';",
    'es/deep.ts': 'export function deep() {} export const { part } = { part: 1 }; export type T = 1;',
    'es/one.ts': 'export const one = 1;',
    'es/two.ts': 'export default 2;',
    'es/user.ts':
      "import { deep, part, type T } from './index';\n\nimport { renamed, two, own } from './index';\nconsole.log(deep, part, renamed, two, own);",
    'es/a.ts': "import './user';",
    'es/b.ts': "import './user';",
    'cjs/index.js':
      "const one = require('./one'); module.exports = { one, two: require('./two').two, ...require('./rest') }; require('./a'); require('./user');",
    'cjs/a.js': "require('./user');",
    'cjs/one.js': '',
    'cjs/two.js': 'exports.two = 2;',
    'cjs/rest.js': 'module.exports.three = 3;',
    'cjs/user.js': "const { one, two } = require('.'); console.log(require('.').three);",
  });
  const ask = (...flags) => run('module-graph', ['cycles', 'es/index.ts', 'cjs/index.js', ...flags], at.dir).stdout;
  const [[common], [modern]] = JSON.parse(ask('--cuts', '--json')).map(({ cuts }) => cuts);
  const origins = (cut) => cut.origins.map(({ file, names }) => `${file}: ${names}`);
  t.match(modern, {
    file: 'es/user.ts',
    line: 1,
    lines: [1, 3],
    specifier: './index',
    target: 'es/index.ts',
    remaining: 0,
  });
  t.same(modern.names, ['deep', 'part', 'renamed', 'two', 'own']);
  t.same(origins(modern), ['es/deep.ts: deep,part', 'es/one.ts: renamed', 'es/two.ts: two']);
  t.same(origins(common), ['cjs/one.js: one', 'cjs/two.js: two', 'cjs/rest.js: three']);
  t.match(
    ask('--cuts'),
    "es/user.ts:1,3  import './index' { deep, part, renamed, two, own }  leaves no cycle\n      deep, part are in es/deep.ts\n",
  );
  t.notMatch(ask() + ask('--json'), /cut/);
});
