'use strict';
const fs = require('node:fs');
const t = require('tap');
const mdeps = require('depstream');
const graph = require('depstream/graph');
const { project, collect, shell } = require('../support/project');

const ask = (at, line) => shell(`module-graph ${line} < /dev/null`, at.dir);
const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

/** What the library says of a project whose only entries are those that it discovers. */
async function verdicts(files) {
  const at = project({ 'package.json': { name: 'app', main: 'main.js' }, 'main.js': '', 'dead.js': '', ...files });
  const walk = mdeps({ all: true, ignoreMissing: true });
  const built = await graph.build(await collect(walk, ...graph.discover(at.dir)));
  const possibly = graph
    .possiblyUsed(built, at.dir)
    .map((use) => ({ ...use, file: at.relative(use.file), from: at.relative(use.from) }));
  return { unused: graph.unused(built, at.dir).map(at.relative), possibly };
}

const manifest = (fields) => ({ 'package.json': { name: 'app', main: 'main.js', ...fields } });
const needing = (name) => manifest({ dependencies: { [name]: '*' } });

// In each, the files with "dead" in their paths are the unused ones.
const EVIDENCE = {
  'path.join': { 'main.js': "fork(path.join(__dirname, 'jobs', 'a.js'))", ...empty('jobs/a.js', 'dead/b.js') },
  'a command in a string': { 'main.js': 'exec(`node jobs/a.js --fast ${x}`)', ...empty('jobs/a.js') },
  'a built name': { 'main.js': "new Worker('dist/jobs/a.js')", ...empty('src/jobs/a.ts') },
  'url() in a string': { 'main.js': 'theme("url(\'/img/a.svg\')")', ...empty('img/a.svg') },
  'a name with spaces': { 'main.js': "show('img/my logo.png')", ...empty('img/my logo.png') },
  'after a stray quote': {
    'main.js': "require('./v.jsx')",
    'v.jsx': "<p>don't {open('./x/a.html')}</p>",
    'x/a.html': '',
  },
  'a Dockerfile': { Dockerfile: '# CMD node dead.js\nCMD ["node", "run/a.js"]', ...empty('run/a.js') },
  'a handler in YAML': { 'deploy/stack.yml': 'handler: fn/orders.list', ...empty('fn/orders.ts', 'fn/dead.ts') },
  'a template': { 'views/a.twig': "{{ asset('js/a.js') }} <!-- dead.js -->", ...empty('web/js/a.js', 'web/dead/a.js') },
  'another language': { 'app.py': "render('mail/a.html')", 'v/mail/a.html': '{% include "b.html" %}', 'v/b.html': '' },
  'a key of browser': { ...manifest({ browser: { './io.js': false } }), ...empty('io.js') },
  'an import that leads nowhere': { 'main.js': "import '~ui/button'", ...empty('kit/ui/button/index.js') },
  'a named folder': { ...manifest({ tool: { commands: './cmd' } }), 'cmd/a.js': "require('../b')", 'b.js': '' },
  'a listed folder': {
    'main.js': "require('./m')",
    'm/index.js': 'fs.readdirSync(__dirname); exports.a',
    'm/a.js': '',
  },
  'a computed asset': { 'main.js': 'show(`/flags/${code}.svg`)', ...empty('img/flags/de.svg', 'img/flags/dead.png') },
  'a pattern of names': {
    'main.js': "orm('m/**/*.entity.js'); import './m/b.js'",
    ...empty('m/a.entity.js', 'm/b.js', 'm/dead.js'),
  },
  variants: {
    'main.js': "import './a'; import './b.png'; import './c.css'",
    ...empty('a.js', 'a.ios.js', 'b.png', 'b@2x.png', 'c.css', 'c.scss'),
  },
  'a hidden source': { '.tool/deep/a.js': "require('../../b')", 'b.js': '' },
  'a tool of that name': { ...needing('danger'), ...empty('dangerfile.js') },
  'global types': { 'g.ts': 'export {};\ndeclare global { var a: 1 }', 'dead.ts': 'export type A = 1' },
  'an SVG': { 'main.js': "import './a.svg'", 'a.svg': '<svg><image href="b.png"/></svg>', 'b.png': '' },
  'strings joined in PHP': {
    'i.php': "path('icons/' . $name . '.svg')",
    ...empty('res/icons/auth/a.svg', 'res/dead.svg'),
  },
  'a pattern with no folder': {
    'v.swig': "{{ url(base + '/cc-' + kind + '.svg') }}",
    ...empty('img/cc-by.svg', 'img/dead.svg'),
  },
  'a computed base': { 'main.js': 'show(`<img src="${root}img/a.svg">`)', ...empty('web/img/a.svg') },
  "a loader's scheme": { 'main.js': "import W from 'web-worker:./w.ts'", 'w.ts': '' },
  'a view of that name': empty('p/a.wxml', 'p/a.js', 'p/dead.js'),
  'names like those of lists': {
    'block.json': { script: 'file:./a.js' },
    'add-todo.hbs': '<img src="b.png">',
    ...empty('a.js', 'b.png'),
  },
  'a program': { 'once.js': "require('fs').rmSync(process.argv[2])" },
  'a command in Markdown': { 'README.md': 'Run `node seed.js`. See [this](dead.js).', ...empty('seed.js') },
  Expo: {
    ...needing('expo'),
    'app.json': { expo: { icon: './i.png' } },
    ...empty('app/(tabs)/a.tsx', 'i.png', 'android/res/a.png'),
  },
  Electron: { ...needing('electron'), ...empty('src/preload.ts', 'build/icon.png') },
  'a browser extension': { 'manifest.json': { background: { service_worker: 'bg.js' } }, 'bg.js': '' },
  'an editor extension': { ...needing('@types/vscode'), ...empty('src/extension.ts', 'src/dead.ts') },
  SolidStart: { ...needing('@solidjs/start'), ...empty('src/routes/[id].tsx', 'src/middleware.ts', 'src/dead.ts') },
  Workers: { 'wrangler.toml': 'main = "w/a.ts"\n# main = "dead.js"', 'w/a.ts': '' },
  Ember: {
    ...needing('ember-cli'),
    'app/routes/a.js': "import 'app/utils/b'",
    ...empty('app/utils/b.js', 'app/utils/dead.js'),
  },
  'outFile of a tsconfig': {
    'p/tsconfig.json': { compilerOptions: { outFile: 'x' }, exclude: ['dead.ts'] },
    ...empty('p/a.ts', 'p/dead.ts'),
  },

  'no comment': {
    'main.js': "// require('./dead.js')\nimport './a.css'",
    'a.css': "/* @import 'dead.css'; */",
    'dead.css': '',
  },
  'no dead file': { 'dead1.js': "fork('./dead2.js')", 'dead2.js': "fork('./dead1.js')" },
  'no list of exceptions': {
    '.eslintignore': 'dead.js',
    'tool.json': { exclude: ['dead.js'] },
    'package-lock.json': { bin: 'dead.js' },
  },
  'no linter': {
    ...manifest({ scripts: { lint: 'eslint dead.js lib' } }),
    'tsconfig.json': { include: ['lib'] },
    ...empty('lib/dead.js'),
  },
  'no baseline': { 'known.json': { version: 1, unused: ['dead.js'] } },
  'no route': { 'main.js': "go('/dead-end'); go(`/dead-end/${id}`)", ...empty('dead-end/a.js') },
  'no folder that is mostly reached': {
    ...manifest({ tool: { dir: './lib' } }),
    'main.js': "import './lib/a'; import './lib/b'",
    ...empty('lib/a.js', 'lib/b.js', 'lib/dead.js'),
  },
  'no folder that its entry explains': {
    'tool.json': { dir: './ui', start: 'ui/a.js' },
    'ui/a.js': "import './b'",
    ...empty('ui/b.js', 'ui/dead.js'),
  },
  'no declared package': { ...needing('kit'), 'main.js': "import 'kit/dead'" },
};

for (const [name, files] of Object.entries(EVIDENCE)) {
  t.test(`evidence: ${name}`, async (t) => {
    const dead = Object.keys({ 'dead.js': '', ...files }).filter((file) => file.includes('dead'));
    t.same((await verdicts(files)).unused, dead.sort());
  });
}

t.test('a possibly used file has its reason and place', async (t) => {
  const { possibly } = await verdicts({ 'main.js': "\n  fork('./a.js')", 'a.js': "import './b'", 'b.js': '' });
  t.same(possibly, [
    { file: 'a.js', reason: "'./a.js' may name it", from: 'main.js', line: 2, column: 8 },
    { file: 'b.js', reason: 'a possibly used file loads it', from: 'a.js', line: 1, column: 8 },
  ]);
});

t.test('the command keeps possibly used files out of its answer', async (t) => {
  const at = project({ ...manifest(), 'main.js': "fork('./a.js')", 'a.js': '' });
  t.match(ask(at, 'unused . --json'), {
    status: 0,
    stdout: /^\[\]/,
    stderr: /1 file .* possibly used; --possibly-used/,
  });
  t.equal(ask(at, 'unused . --possibly-used').stdout, "a.js  './a.js' may name it (main.js:1:6)\n");
  at.write({ 'dead.js': '' });
  for (const run of ['first', 'second']) {
    ask(at, 'unused . --json -o report.json');
    t.same(JSON.parse(at.read('report.json')), ['dead.js'], `the ${run} answer is no evidence`);
  }
});

t.test('many unused sources point to a missed entry', async (t) => {
  const at = project({
    ...manifest(),
    'main.js': '',
    'x/start.js': "import './a'",
    'x/a.js': "import './b'",
    'x/b.js': "import './a'",
    'lone.js': '',
  });
  t.match(ask(at, 'unused .').stderr, /4 of 5 sources .* x\/start\.js \(reaches 3 files\), lone\.js .*--entry/);
  t.notMatch(ask(at, 'unused . --discover --entry x/start.js').stderr, /missed/);
});

t.test('a folder that cannot be read gets a warning', async (t) => {
  const at = project({ ...manifest(), 'main.js': '', 'dead.js': '', 'locked/a.js': '' });
  // Permissions do not bind root, who runs many test machines.
  const deny = `const fs = require('fs'), list = fs.readdirSync;
    fs.readdirSync = (dir, ...rest) => { if (/locked$/.test(dir)) throw Object.assign(new Error('denied'), { code: 'EACCES' }); return list(dir, ...rest); };`;
  fs.writeFileSync(at('.deny.cjs'), deny);
  const { stdout, stderr } = shell('NODE_OPTIONS="-r ./.deny.cjs" module-graph unused . < /dev/null', at.dir);
  t.equal(stdout, 'dead.js\n');
  t.match(stderr, /warning: .*locked cannot be read/);
});

t.test('an alias that nothing declares is followed where all its imports match', async (t) => {
  const loop = { ...manifest(), 'ui/js/a.js': "import '@/x/b'", 'ui/js/x/b.js': "import '@/a.js'" };
  const { stdout, stderr } = ask(project(loop), 'cycles ui');
  t.match(stdout, /^Cycle 1: 2 files/);
  t.match(stderr, /^module-graph: took '@' for ui\/js, [^\n]*\n$/);
  const scoped = { 'ui/a.js': "import '@app/b'", 'ui/b.js': "import '@app/a'" };
  t.match(ask(project(scoped), 'cycles ui').stdout, /^Cycle 1/, 'with another name, and no package.json');
  for (const [why, files, count] of [
    ['one does not match', { ...loop, 'ui/c.js': "import '@/gone'" }, '3 imports'],
    ['two folders match', { ...manifest(), 'ui/c.js': "import '@/a'", ...empty('ui/x/a.js', 'ui/y/a.js') }, '1 import'],
    ['it may be a package', { ...manifest(), 'ui/map.js': "import 'lodash/map'; import '$app/map'" }, '2 imports'],
    ['the path is computed', { ...manifest(), 'ui/a.js': 'require(name)' }, '1 import'],
  ])
    t.match(ask(project(files), 'cycles ui').stdout, new RegExp(`^No cycles .* ${count} could not be followed`), why);
});

t.test('a require is lazy just where Node does not run it while the file loads', async (t) => {
  const load = "require('./a')";
  const sources = [
    load,
    `exports.f = function () { ${load} }`,
    `exports.f = () => ${load}; exports.f()`,
    `(function () { ${load} })()`,
    `(function () { ${load} }).call(this)`,
    `exports.f = function () { ${load} }.bind(this)`,
    `(function () { exports.f = () => ${load} })()`,
    `(function (factory) { factory() })(function () { ${load} })`,
    `function define(f) { f(require) } define(function (require) { ${load} })`,
    `function f() { ${load} } function g() { f() } g()`,
    `function f() { ${load} } function g() { f() }`,
    `function run(f) { f() } run(() => ${load})`,
    `function keep(f) { return () => f() } keep(() => ${load})`,
    `[1].forEach(() => ${load})`,
    `setTimeout(() => ${load})`,
    `const o = { f() { ${load} } }; o.f()`,
    `module.exports = { get a() { return ${load} } }`,
    `class A { static a = ${load} }`,
    `class A { a = ${load} }`,
    `class A { a = ${load} } new A()`,
    `class A { constructor() { ${load} } } new A()`,
    `exports.f = () => ${load}; ${load}`,
  ];
  for (const source of sources) {
    const at = project({ 'a.js': "exports.loaded = true; require('./b')", 'b.js': source });
    require(at('b.js'));
    const ranAtOnce = at('a.js') in require.cache;
    const rows = await collect(mdeps(), at('a.js'));
    t.equal(graph.cycles(rows).length, Number(ranAtOnce), source);
    t.equal(graph.cycles(rows, { dynamic: true }).length, 1);
  }
});
