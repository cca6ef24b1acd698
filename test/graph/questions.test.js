'use strict';
const { spawnSync } = require('node:child_process');
const t = require('tap');
const graph = require('depstream/graph');
const { project, installed, run, shell } = require('../support/project');
const { random } = require('../support/random');

const rowsOf = (targets) =>
  targets.map((list, index) => ({
    id: `/m${index}`,
    entry: index === 0,
    source: '',
    deps: Object.fromEntries(list.map((to) => [`./m${to}`, `/m${to}`])),
  }));

t.test('cycles, why and dependents agree with brute force on random graphs', async (t) => {
  const wrong = [];
  for (let seed = 0; seed < 300; seed++) {
    const { below, times, shuffle } = random(seed);
    const size = 1 + below(10);
    const targets = Array.from({ length: size }, () => times(2, () => below(size)));
    const all = [...targets.keys()];
    const distance = targets.map((list) => all.map((to) => (list.includes(to) ? 1 : Infinity)));
    for (const via of all)
      for (const from of all)
        for (const to of all)
          distance[from][to] = Math.min(distance[from][to], distance[from][via] + distance[via][to]);
    const groups = all
      .map((from) => all.filter((to) => distance[from][to] + distance[to][from] < Infinity))
      .filter((group, from) => group[0] === from);
    const number = (file) => Number(/\d+$/.exec(file)[0]);
    const rows = shuffle(rowsOf(targets));
    const found = graph.cycles(rows);
    const actual = [
      found.map(({ files, loop }) => [files.map(number), loop.length]),
      found.every(({ loop }) =>
        loop.every(({ specifier }, index) => number(specifier) === number(loop[(index + 1) % loop.length].file)),
      ),
      graph.why(rows, `/m${size - 1}`)?.length,
      graph.dependents(rows, '/m0').files.map(number),
    ];
    const expected = [
      groups.map((group) => [group, Math.min(...group.map((member) => distance[member][member]))]),
      true,
      size === 1 ? 1 : distance[0][size - 1] + 1,
      all.filter((from) => from > 0 && distance[from][0] < Infinity),
    ];
    if (JSON.stringify(actual) !== JSON.stringify(expected)) wrong.push({ targets, actual, expected });
  }
  t.same(wrong, []);
});

t.test('a ring of 100,000 files needs no recursion', async (t) => {
  const ring = await graph.build(rowsOf(Array.from({ length: 100_000 }, (_item, index) => [(index + 1) % 100_000])), {
    attachments: false,
  });
  t.same(
    [graph.cycles(ring)[0].loop.length, graph.why(ring, '/m99999').length, graph.dependents(ring, '/m0').files.length],
    [100_000, 100_000, 99_999],
  );
});

const at = project({
  ...installed('static-reference'),
  'package.json': {},
  '.gitignore': 'generated/\n*.tmp.js\n',
  'src/main.ts':
    "import './a';\nimport type { T } from './t';\nimport('./lazy');\nimport 'p';\nrequire('static-reference')('./ref.css')",
  'src/a.ts': "\nimport './b'",
  'src/b.ts': "import './a'; import 'q'",
  'src/t.ts': "import './main'",
  'src/lazy.ts': "import './main'",
  'src/ref.css': 'a { b: url(used.png) }',
  'src/used.png': '',
  'src/dead.png': '',
  'src/dead.ts': '',
  'src/types.d.ts': '',
  'src/notes.md': '',
  'src/generated/x.js': '',
  'src/a.tmp.js': '',
  'src/sub/.gitignore': '!keep.tmp.js',
  'src/sub/keep.tmp.js': '',
  'other.js': "require('./src/b')",
  'node_modules/p/package.json': { name: 'p', version: '1.0.0' },
  'node_modules/p/index.js': "require('q'); require('./index')",
  'node_modules/p/node_modules/q/package.json': { name: 'q', version: '1.0.0' },
  'node_modules/p/node_modules/q/index.js': '//',
  'node_modules/q/package.json': { name: 'q', version: '2.0.0' },
  'node_modules/q/index.js': '///',
});
const ask = (line, input) => run('module-graph', line.split(' '), at.dir, input);
const json = (line, input) => JSON.parse(ask(`${line} --json`, input).stdout);

t.test('why', async (t) => {
  const expected = "src/main.ts:1  import './a'\nsrc/a.ts:2  import './b'\nsrc/b.ts\n";
  t.equal(ask('why src/b.ts src/main.ts').stdout, expected);
  t.equal(
    shell('module-deps src/main.ts | module-graph why src/b.ts', at.dir).stdout,
    expected,
    'rows without details give the same places',
  );
  t.same(
    json('why q src/main.ts').map(({ file }) => file),
    ['src/main.ts', 'node_modules/p/index.js', 'node_modules/p/node_modules/q/index.js'],
  );
  t.same(
    json('why src/used.png src/main.ts').map(({ kind }) => kind),
    ['reference', 'asset', undefined],
  );
  t.match(ask('why src/dead.ts src/main.ts'), { status: 1, stderr: /No entry reaches/ });
});

t.test('cycles', async (t) => {
  t.match(ask('cycles src/main.ts'), { status: 1, stdout: /src\/a\.ts:2 .*\n.*src\/b\.ts:1/ });
  const groups = (flag) =>
    json(`cycles src/main.ts ${flag}`)
      .map(({ files }) => files.join())
      .filter((files) => files !== 'src/a.ts,src/b.ts');
  t.same(['--types', '--dynamic', '--packages'].map(groups), [
    ['src/main.ts,src/t.ts'],
    ['src/lazy.ts,src/main.ts'],
    ['node_modules/p/index.js'],
  ]);
  t.equal(json('cycles src').length, 1, 'a folder stands for its sources');
  t.equal(ask('cycles src/dead.ts').status, 0);
});

t.test('unused', async (t) => {
  t.match(ask('unused src src/main.ts'), {
    status: 1,
    stdout: /^src\/dead\.png\nsrc\/dead\.ts\nsrc\/sub\/keep\.tmp\.js\n$/,
  });
  t.equal(ask('unused src/sub src/sub/keep.tmp.js').status, 0);
});

t.test('dependents', async (t) => {
  t.same(json('dependents src/used.png other.js -e src/main.ts -e other.js'), {
    files: ['src/lazy.ts', 'src/main.ts', 'src/ref.css', 'src/t.ts'],
    entries: ['other.js', 'src/main.ts'],
    unknown: [],
  });
  const expected = { files: ['other.js'], entries: ['other.js'], unknown: [] };
  t.same(json('dependents src/a.ts src/b.ts other.js'), expected);
  t.same(json('dependents src/a.ts src/b.ts', run('module-deps', ['other.js'], at.dir).stdout), expected);
  t.match(ask('dependents typo.js other.js'), { status: 1 });
  t.equal(
    ask('dependents src/used.png -e src/main.ts').stdout,
    'Affected files: 4, counting the entries below\n  src/lazy.ts\n  src/ref.css\n  src/t.ts\nAffected entries: 1\n  src/main.ts\n',
  );
});

t.test('packages', async (t) => {
  t.same(
    json('packages src/main.ts')
      .filter(({ name }) => name.length === 1)
      .map(({ name, version, files, bytes, duplicate }) => [name, version, files, bytes, duplicate]),
    [
      ['p', '1.0.0', 1, 32, false],
      ['q', '2.0.0', 1, 3, true],
      ['q', '1.0.0', 1, 2, true],
    ],
  );
});

t.test('odd names stay text in every picture', async (t) => {
  const odd = 'a"b\\N <script>&amp;é`#$&.js';
  const rows = [
    { id: '/x/main.js', entry: true, deps: { a: `/x/${odd}` } },
    { id: `/x/${odd}`, deps: { b: '/x/</script><!--.js' } },
    { id: '/x/</script><!--.js', deps: { a: `/x/${odd}` } },
  ];
  const options = { cwd: '/x' };
  t.match(
    graph.mermaid(rows, options),
    /^flowchart LR\n(?: {2}n\d\["[\p{L}\d ./#;-]+"\]\n){3}(?: {2}n\d --> n\d\n){3} {2}linkStyle 0,1 stroke:red\n$/u,
  );
  const page = graph.html(rows, options);
  t.equal(page.match(/<\/?script|<!--/g).length, 4);
  t.equal(JSON.parse(/json">(.*)<\/script/.exec(page)[1])[1].path, odd);
  const drawn = spawnSync('dot', ['-Tjson'], { input: graph.dot(rows, options), encoding: 'utf8' });
  await t.test('Graphviz draws them', { skip: drawn.error && 'Graphviz is not installed' }, async (t) => {
    t.same(
      JSON.parse(drawn.stdout).objects.map((box) => box._ldraw_.at(-1).text),
      ['</script><!--.js', odd, 'main.js'],
    );
  });
});
