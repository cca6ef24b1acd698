'use strict';
// What the questions other than `unused` make of files that no entry reaches.
const t = require('tap');
const graph = require('depstream/graph');
const { project, run } = require('../support/project');

const ask = (at, ...args) => run('module-graph', [...args, '--discover'], at.dir);
const affectedBy = (at, file) => JSON.parse(ask(at, 'dependents', file, '--json').stdout).files;

const JOBS = {
  'package.json': { main: 'src/main.js', dependencies: { absent: '1' } },
  'src/main.js': "require('./format');\nfork('./jobs/report.js');",
  'src/format.js': '',
  'src/jobs/report.js': "require('./part'); require('../format');",
  'src/jobs/part.js': "require('./report'); require('absent/deep');",
  'src/dead.js': "require('./dead-too'); require('./format');",
  'src/dead-too.js': "require('./dead');",
  'migrations/one.js': "require('../src/format'); require('./gone');",
  'test/report.test.js': "spawn('../src/jobs/report.js');",
};

t.test('a possibly used file counts in cycles and dependents, and why gives its reason', async (t) => {
  const at = project(JOBS);
  const found = ask(at, 'cycles', '--json');
  t.same(
    JSON.parse(found.stdout).map(({ files }) => files),
    [['src/jobs/part.js', 'src/jobs/report.js']],
  );
  t.same(affectedBy(at, 'src/jobs/part.js'), ['src/jobs/report.js', 'src/main.js', 'test/report.test.js']);
  t.match(ask(at, 'dependents', 'src/format.js'), {
    status: 0,
    stdout: /migrations\/one\.js/,
    stderr: /possibly used file: .*'\.\/gone'/,
  });
  t.equal(
    ask(at, 'why', 'absent').stdout,
    "src/main.js:2\nsrc/jobs/report.js:1  require './part'  (possibly used: './jobs/report.js' may name it)\nsrc/jobs/part.js:1  require 'absent/deep'\n",
  );
  t.equal(
    ask(at, 'why', 'migrations/one.js').stdout,
    'migrations/one.js  (possibly used: it fits a convention: migrations)\n',
  );
  t.equal(ask(at, 'why', 'src/dead.js').status, 1);
});

t.test('a survey gives the same answers, and still tells unused from possibly used', async (t) => {
  const at = project(JOBS);
  const survey = await graph.survey([], { discover: at.dir });
  t.equal(graph.cycles(survey).length, 1);
  t.same(graph.unused(survey, at.dir).map(at.relative), ['src/dead-too.js', 'src/dead.js']);
  t.same(
    graph.possiblyUsed(survey, at.dir).map(({ file }) => at.relative(file)),
    ['migrations/one.js', 'src/jobs/part.js', 'src/jobs/report.js'],
  );
});

t.test('a set-up file affects the tests that it sets up, and no others', async (t) => {
  const tests = ['a/one.test.js', 'b/two.test.js'];
  for (const [files, expected] of [
    [{ 'jest.config.js': "module.exports = { setupFiles: ['./boot.js'] };" }, tests],
    [{ 'package.json': { jest: { globalSetup: '<rootDir>/boot.js' } } }, tests],
    [{ 'package.json': { scripts: { test: 'mocha -r ./boot.js' } } }, tests],
    [{ '.mocharc.yml': 'require: ./boot.js' }, tests],
    [{ 'vitest.config.ts': "export default { test: { root: 'b', setupFiles: '../boot.js' } };" }, [tests[1]]],
    [
      {
        'jest.config.js': "module.exports = { projects: [require('./a/jest'), {}] };",
        'a/jest.js': "module.exports = { testMatch: ['<rootDir>/a/*.test.js'], setupFiles: ['./boot.js'] };",
      },
      [tests[0]],
    ],
    [{ 'package.json': { scripts: { start: 'node -r ./boot.js x' } } }, []],
  ]) {
    const at = project({
      'package.json': {},
      'boot.js': "require('./clock');",
      'clock.js': '',
      [tests[0]]: '',
      [tests[1]]: '',
      ...files,
    });
    t.same(
      affectedBy(at, 'clock.js').filter((file) => file.includes('.test.')),
      expected,
      JSON.stringify(files),
    );
  }
});

t.test('the settings of what a configuration imports count, for entries and aliases', async (t) => {
  const at = project({
    'package.json': { devDependencies: { vite: '1' } },
    'vite.config.ts': "import { base } from './setup/base.js'; export default base;",
    'setup/base.ts':
      "import './base'; import pages from './pages.json'; export const base = { resolve: { alias: { kit: __dirname + '/../ui' } }, build: { rollupOptions: pages } };",
    'setup/pages.json': { input: ['app/*.js'] },
    'app/one.js': "import 'kit/button.js';",
    'ui/button.js': '',
    'ui/dead.js': '',
  });
  t.equal(ask(at, 'unused', '.').stdout, 'ui/dead.js\n');
  t.match(ask(at, 'why', 'ui/button.js').stdout, /^app\/one\.js:1 {2}import/);
});
