'use strict';
// module-graph on fresh checkouts: nothing installed, nothing built, no flags.
const t = require('tap');
const ts = require('typescript');
const mdeps = require('depstream');
const graph = require('depstream/graph');
const { run, project, link, collect, shell } = require('../support/project');

const ask = (at, line) => shell(`module-graph ${line} < /dev/null`, at.dir);
const json = (at, line) => JSON.parse(ask(at, `${line} --json`).stdout);
const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));
const needing = (...names) => ({ name: 'app', devDependencies: Object.fromEntries(names.map((name) => [name, '*'])) });

t.test('what is not installed, virtual or generated costs no answer', async (t) => {
  const at = project({
    'package.json': needing('view'),
    '.gitignore': 'generated',
    'tsconfig.json': { extends: './.kit/tsconfig.json' },
    'src/a.ts':
      "import 'view/client'; import '$app/stores'; import 'astro:content'; import 'undeclared'; import './generated/api'",
  });
  const { status, stderr } = ask(at, 'cycles src');
  t.equal(status, 0);
  t.match(stderr.trim().split('\n'), {
    length: 3,
    0: /'\$app\/stores'.*'undeclared'/,
    1: /generated\/api/,
    2: /\.kit\/tsconfig/,
  });
  t.notMatch(stderr, /view/);
  t.match(ask(at, 'packages src').stderr, /not installed.*'view\/client'/);
});

t.test('a broken path or file gets the answer, then the problems, and exit 1', async (t) => {
  const at = project({
    'src/main.js': "import './gone.js'; import './broken.js'; import '@/a'",
    'src/broken.js': "import './kept.js';\nlet = = 1",
    ...empty('src/kept.js', 'src/dead.js'),
  });
  t.match(ask(at, 'unused src src/main.js'), {
    status: 1,
    stdout: /^src\/dead\.js\n$/,
    stderr: /main\.js:1:8[^]*No package can[^]*broken\.js:2:[^]*3 problems/,
  });
  t.match(ask(at, 'cycles src'), { status: 1, stdout: /^No cycles/ });
  t.equal(ask(at, 'cycles src --exclude main.js --exclude "src/b*"').status, 0);
  t.match(shell('module-deps src/main.js', at.dir), { status: 1, stdout: /^$/ }, 'module-deps stays strict');
  t.notMatch(ask(at, 'cycles typo.js').stderr, /_fake/);
});

t.test('inside packages, optional peers and exports for Node are excused', async (t) => {
  const at = project({
    'main.mjs': "import 'tool'",
    'node_modules/tool/package.json': {
      exports: { node: './node.js', default: './web.js' },
      peerDependenciesMeta: { extra: { optional: true } },
    },
    'node_modules/tool/web.js': "import('extra'); import('sockets'); import './loop.js'",
    'node_modules/tool/loop.js': "import './web.js'",
    'node_modules/tool/node.js': "import 'sockets'",
    'node_modules/sockets/package.json': { exports: { browser: null, default: './a.js' } },
    'node_modules/sockets/a.js': '',
  });
  t.equal(ask(at, 'packages main.mjs').status, 0);
  t.match(ask(at, 'why sockets main.mjs'), { status: 1, stderr: /but one does in Node[^]*--conditions node/ });
  t.equal(json(at, 'cycles node_modules/tool/web.js').length, 1, "an entry's package counts");
});

t.test("the edges of TypeScript files are tsc's", async (t) => {
  const files = {
    'package.json': {
      name: 'app',
      type: 'module',
      imports: { '#util': './dist/util.js', '#pick': { mine: './src/mine.ts', default: './src/no.ts' } },
    },
    'src/main.ts': `import '#util'; import '#pick'; import './merged'; import './view'; import './config'; import './both.js';
      import type { A } from './model'; import { b } from './script.js'; import { c } from './declared'; import type { D } from 'ambient'`,
    'src/env.d.ts': "declare module 'ambient' { export type D = 1 }",
    'src/model.d.ts': "export { A } from './script'",
    'src/config.json': '{}',
    ...empty(
      ...['util', 'mine', 'no', 'view', 'view.web', 'config/index', 'both', 'script.d', 'declared.d'].map(
        (name) => `src/${name}.ts`,
      ),
    ),
    ...empty('more/merged.ts', 'src/both.js', 'src/script.js'),
  };
  const compilerOptions = {
    module: 'esnext',
    moduleResolution: 'bundler',
    outDir: 'dist',
    rootDir: 'src',
    rootDirs: ['src', 'more'],
    customConditions: ['mine'],
    moduleSuffixes: ['.web', ''],
    noLib: true,
    types: [],
  };
  const at = project({ ...files, 'tsconfig.json': { compilerOptions, files: ['src/main.ts', 'src/env.d.ts'] } });
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(at('tsconfig.json'), {}, ts.sys);
  const loaded = ts
    .createProgram(fileNames, options)
    .getSourceFiles()
    .map(({ fileName }) => at.relative(fileName));
  const walked = at.names(await collect(mdeps(at('src/main.ts'), { all: true })));
  t.same(walked.sort(), [...loaded, 'src/script.js'].sort(), 'and the script behind its declarations');
  t.equal(loaded.length, 11);
});

t.test('an import closes a cycle exactly if tsc leaves it in', async (t) => {
  for (const [use, compilerOptions = {}] of [
    ["import { A } from './a'; let b: A"],
    ["import { A } from './a'; new A()"],
    ["import { A } from './a'; class B implements A {} type C = typeof A; // new A()"],
    ["import * as all from './a'; let b: all.A"],
    ["import { A } from './a'; export default A"],
    ["import a = require('./a'); let b: a.A"],
    ["import { A } from './a'; let b: A", { verbatimModuleSyntax: true }],
    ["import { type A } from './a'", { verbatimModuleSyntax: true }],
    [
      "import { A } from './a'; @d class B { constructor(a: A) {} }",
      { experimentalDecorators: true, emitDecoratorMetadata: true },
    ],
  ]) {
    const at = project({
      'a.ts': "import './b'; export class A {}",
      'b.ts': use,
      'tsconfig.json': { compilerOptions },
    });
    const { outputText } = ts.transpileModule(use, { compilerOptions: { module: 'preserve', ...compilerOptions } });
    t.equal(json(at, 'cycles a.ts').length, Number(outputText.includes('./a')), use);
  }
});

t.test("a workspace's sibling is its sources, linked or not, built or not", async (t) => {
  const members = {
    'packages/app/package.json': { name: 'app' },
    'packages/app/main.ts': "import 'one'; import '@s/two/part'; require('@s/two')",
    'packages/one/package.json': { name: 'one', main: 'dist/one.cjs.js' },
    'packages/two/package.json': { name: '@s/two', exports: { '.': './lib/esm/index.js', './*': './lib/esm/*.js' } },
    ...empty('packages/one/src/index.ts', 'packages/two/src/index.ts', 'packages/two/src/part.tsx'),
  };
  const built = empty('packages/one/dist/one.cjs.js', 'packages/two/lib/esm/index.js', 'packages/two/lib/esm/part.js');
  const linked = { 'node_modules/one': link('../packages/one'), 'node_modules/@s/two': link('../../packages/two') };
  for (const root of [
    { 'package.json': { workspaces: ['packages/*'] } },
    { 'package.json': { workspaces: { packages: ['packages/**'] } } },
    { 'pnpm-workspace.yaml': "packages:\n  - 'packages/*'" },
  ])
    for (const state of [{}, linked, { ...linked, ...built }])
      t.same(json(project({ ...members, ...root, ...state }), 'unused packages packages/app/main.ts'), []);
  const at = project({ ...members, 'package.json': { workspaces: ['packages/*'] }, ...linked, ...built });
  t.same(
    json(at, 'unused packages packages/app/main.ts --possibly-used').map(({ file }) => file),
    Object.keys(built),
    'what package.json publishes is not reached, but may be used',
  );
});

t.test("a bundler's aliases are read and never run", async (t) => {
  for (const [config, source] of Object.entries({
    'vite.config.ts':
      "throw 1; export default defineConfig(() => ({ resolve: { alias: { '@': fileURLToPath(new URL('./src', import.meta.url)) } } }))",
    'vite.config.js': "const alias = [{ find: /^@\\//, replacement: '/src/' }]; export default { resolve: { alias } }",
    'webpack.config.js':
      "const at = (name) => path.resolve(__dirname, name); module.exports = { resolve: { alias: { '@': at('src') } } }",
  })) {
    const at = project({
      'package.json': {},
      [config]: source,
      'src/main.js': "import '@/a'; import '!raw-loader!@/b.js'",
      'src/a.js': "import './c.scss'",
      'src/b.js': 'no script',
      'src/c.scss': "@use '@/d'",
      'src/_d.scss': '',
    });
    t.match(ask(at, 'unused src src/main.js'), { status: 0, stderr: /^$/ }, config);
  }
  const folders = project({
    'webpack.config.js': "module.exports = { resolve: { modules: [path.join(__dirname, 'src')] } }",
    'src/main.js': "import 'a'",
    'src/a.js': '',
  });
  t.match(ask(folders, 'unused src src/main.js'), { status: 0, stderr: /^$/ });
});

t.test("an AMD module on its own takes its page's configuration", async (t) => {
  const at = project({
    'index.html': '<script data-main="js/main" src="node_modules/requirejs/require.js"></script>',
    'js/main.js': "require.config({ paths: { short: 'models/a' } }); require(['short'])",
    'js/models/a.js': "define(['views/b'], function () {})",
    'js/views/b.js': "define(['short'], function () {})",
  });
  t.same(json(at, 'cycles js')[0].files, ['js/models/a.js', 'js/views/b.js']);
  t.same(json(at, 'unused js'), []);
});

// In each, every file is in use but those that are called dead.
const PROJECTS = {
  'a library': {
    'package.json': {
      name: 'kit',
      main: 'dist/index.js',
      bin: { kit: 'dist/cli.js' },
      exports: { './parts/*': './dist/parts/*.js' },
      scripts: { seed: 'tsx tools/seed.ts', lint: 'eslint src/dead.ts "src/**"' },
    },
    'vitest.config.ts':
      "export default { test: { setupFiles: ['./src/prepare.ts'], coverage: { include: ['src/**'], exclude: ['src/dead.ts'] } } }",
    'README.md': '![](docs/shown.png) [](src/dead.ts)',
    'src/a.test.ts': "import './helper'",
    'test/fixtures/broken.js': "require('./gone') = ",
    ...empty(
      'src/index.ts',
      'src/cli.ts',
      'src/parts/a.ts',
      'tools/seed.ts',
      'src/prepare.ts',
      'src/helper.ts',
      'src/a.stories.tsx',
      'docs/shown.png',
      'docs/dead.png',
      'src/dead.ts',
    ),
  },
  'Next.js': {
    'package.json': needing('next'),
    'app/layout.tsx': "font({ src: '../fonts/a.woff2' })",
    ...empty(
      'app/(shop)/[id]/page.tsx',
      'app/icon.png',
      'app/dead.tsx',
      'pages/api/a.ts',
      'middleware.ts',
      'public/a.svg',
      'fonts/a.woff2',
    ),
  },
  Nuxt: {
    'package.json': needing('nuxt'),
    'app.vue': "<script setup>import '~/lib/a'</script>",
    ...empty('components/A.vue', 'server/api/a.ts', 'lib/a.ts', 'lib/dead.ts'),
  },
  SvelteKit: {
    'package.json': needing('@sveltejs/kit'),
    'src/routes/+page.svelte': "<script>import '$lib/a'</script>",
    ...empty('src/app.html', 'src/hooks.server.js', 'src/lib/a.js', 'src/routes/dead.svelte'),
  },
  Astro: {
    'package.json': needing('astro'),
    'src/pages/a.md': '---\nlayout: ../Post.astro\n---',
    ...empty('src/pages/index.astro', 'src/Post.astro', 'src/pages/_dead.astro', 'src/middleware.ts'),
  },
  Angular: {
    'package.json': needing('@angular/core'),
    'angular.json': {
      projects: {
        a: {
          architect: {
            build: {
              options: {
                browser: 'src/main.ts',
                styles: ['src/a.scss'],
                assets: ['src/assets', { input: 'src', glob: '*.ico' }],
                fileReplacements: [{ with: 'src/live.ts' }],
              },
            },
          },
        },
      },
    },
    'src/dead.component.html': '<p></p>',
    ...empty('src/main.ts', 'src/a.scss', 'src/assets/a.png', 'src/a.ico', 'src/live.ts'),
  },
  Nest: {
    'package.json': needing('@nestjs/core'),
    ...empty('src/main.ts', 'test/a.e2e-spec.ts', 'src/dead.service.ts'),
  },
  'a framework that is not declared': {
    'package.json': needing(),
    'index.html': '<script src="a.js"></script>',
    ...empty('a.js', 'pages/dead.tsx'),
  },
};

for (const [name, files] of Object.entries(PROJECTS)) {
  t.test(`unused finds the entries of ${name}`, async (t) => {
    const { status, stdout, stderr } = ask(project(files), 'unused .');
    t.same(
      [status, stdout.trim().split('\n')],
      [
        1,
        Object.keys(files)
          .filter((file) => file.includes('dead'))
          .sort(),
      ],
    );
    t.match(stderr, /^module-graph: took \d+ entr.*(?:\n {2}.*)+\n$/);
  });
}

t.test('named entries alone stay alone, and discover is a function too', async (t) => {
  const at = project(PROJECTS.Nest);
  t.same(json(at, 'unused . src/dead.service.ts'), ['src/main.ts', 'test/a.e2e-spec.ts']);
  t.same(json(at, 'unused . src/dead.service.ts --discover'), []);
  const entries = graph.discover(at.dir);
  t.same(entries, [
    { file: at('src/main.ts'), reason: 'Nest' },
    { file: at('test/a.e2e-spec.ts'), reason: 'tests' },
  ]);
  t.same(graph.unused(await collect(mdeps({ all: true }), ...entries), at.dir), [at('src/dead.service.ts')]);
  t.match(ask(project(empty('a.js')), 'unused .'), { status: 1, stderr: /Found no entry/ });
});

t.test('a baseline admits what is known, and nothing more', async (t) => {
  const at = project({
    'src/main.js': "import './a.js'",
    'src/a.js': "import './b.js'",
    'src/b.js': "import './a.js'",
    'src/old.js': '',
    'ci/keep.txt': '',
  });
  const check = (question, flags = '') => ask(at, `${question} src/main.js --baseline ci/known.json ${flags}`);
  t.match(check('cycles'), { status: 1, stderr: /--update-baseline/ });
  for (const question of ['cycles', 'unused src']) t.equal(check(question, '--update-baseline').status, 0);
  t.same(JSON.parse(at.read('ci/known.json')), {
    version: 1,
    cycles: [['../src/a.js', '../src/b.js']],
    unused: ['../src/old.js'],
  });
  for (const question of ['cycles', 'unused src']) t.match(check(question), { status: 0, stderr: /^$/ });

  at.write({ 'src/b.js': "import './a.js'; import './old.js'", 'src/old.js': "import './a.js'", 'src/new.js': '' });
  t.match(check('cycles'), { status: 1, stdout: /3 files/ });
  t.equal(check('cycles', '--exclude old.js').status, 0);
  t.match(check('unused src'), { status: 1, stdout: /^src\/new\.js\n$/, stderr: /no longer applies: src\/old\.js/ });
  at.write({ 'src/b.js': '' });
  t.match(check('cycles'), { status: 0, stderr: /no longer applies: the cycle of src\/a\.js/ });
  at.write({ 'ci/known.json': { version: 2 } });
  t.match(check('cycles', '--update-baseline'), { status: 1, stderr: /version 2[^]*Upgrade/ });
});

t.test('dependents takes whatever git diff names', async (t) => {
  const at = project({ 'app.js': "import './a.js'", 'a.js': '', 'other.js': '', 'README.md': '' });
  t.match(ask(at, 'dependents --entry app.js'), { status: 0, stdout: /nothing/ });
  t.match(ask(at, 'dependents README.md deleted.js --entry app.js'), {
    status: 0,
    stdout: /files: 0/,
    stderr: /README\.md, deleted\.js/,
  });
  at.write({ 'a.js': "import './deleted'" });
  t.same(json(at, 'dependents deleted.js -e app.js -e other.js'), {
    files: ['a.js', 'app.js'],
    entries: ['app.js'],
    unknown: [],
  });
});

t.test('a program gets the answers that the command gives', async (t) => {
  const { survey, unused, cycles } = require('depstream/graph');
  const at = project({
    'package.json': { main: 'src/main.js', dependencies: { absent: '1' } },
    'src/main.js': "import 'absent'; import '@/parts/a'; import '@/parts/b'; import './gone'",
    'src/parts/a.js': "import './b'",
    'src/parts/b.js': "import './a'",
    'src/dead.js': '',
  });
  const ask = (...args) => JSON.parse(run('module-graph', [...args, '--discover', '--json'], at.dir).stdout);
  const graph = await survey([], { basedir: at.dir });
  t.same(ask('unused', '.'), ['src/dead.js']);
  t.same(unused(graph, at.dir).map(at.relative), ['src/dead.js']);
  t.same(
    cycles(graph).map(({ files }) => files.map(at.relative)),
    [ask('cycles')[0].files],
  );
  t.match(graph.errors, [{ code: 'MODULE_NOT_FOUND', message: /gone/ }]);
});
