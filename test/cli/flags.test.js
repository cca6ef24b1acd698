'use strict';
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { setTimeout } = require('node:timers/promises');
const t = require('tap');
const { project, bin, run, shell } = require('../support/project');

const FILES = { 'main.js': `require('./a'); /* ${'x'.repeat(200_000)} */`, 'a.js': '' };

t.test('a file gets what would be printed', async (t) => {
  const at = project(FILES);
  for (const [command, ...args] of [
    ['module-deps'],
    ['browser-bundle-deps'],
    ['module-references'],
    ['module-assets'],
    ['module-graph', 'dot'],
  ]) {
    const flag = command === 'module-assets' ? '--output' : '-o';
    t.match(run(command, [...args, 'main.js', flag, 'out'], at.dir), { status: 0, stdout: /^$/ });
    t.equal(at.read('out'), run(command, [...args, 'main.js'], at.dir).stdout, command);
  }
});

t.test('a failed or interrupted run leaves the earlier file, and nothing else', async (t) => {
  const at = project({ ...FILES, 'a.js': "require('./gone')", out: 'earlier' });
  const names = fs.readdirSync(at.dir);
  t.equal(run('module-deps', ['main.js', '-o', 'out'], at.dir).status, 1);
  t.same([at.read('out'), fs.readdirSync(at.dir)], ['earlier', names]);

  const waiting = spawn(process.execPath, [bin('module-deps'), '-', '-o', 'out'], { cwd: at.dir });
  while (fs.readdirSync(at.dir).length === names.length) await setTimeout(20);
  waiting.kill('SIGTERM');
  t.same(await once(waiting, 'exit'), [null, 'SIGTERM']);
  t.same([at.read('out'), fs.readdirSync(at.dir)], ['earlier', names]);
});

t.test('a mistyped flag or question gets the nearest one', async (t) => {
  const { dir } = project(FILES);
  t.match(run('module-deps', ['main.js', '--comonjs'], dir), { status: 2, stderr: 'did you mean --commonjs?' });
  t.match(run('module-graph', ['cycels', 'main.js'], dir), { status: 2, stderr: 'did you mean cycles?' });
  t.notMatch(run('module-deps', ['main.js', '--zzzzzzzz'], dir).stderr, 'did you mean');
});

t.test('--browser-field false resolves for Node', async (t) => {
  const at = project({ ...FILES, 'b.js': '', 'package.json': { browser: { './a.js': './b.js' } } });
  const names = (...flags) => at.names(JSON.parse(run('module-deps', ['main.js', ...flags], at.dir).stdout));
  t.same(names(), ['main.js', 'b.js']);
  t.same(names('--browser-field', 'false'), ['main.js', 'a.js']);
  t.same(names('--no-browser-field'), ['main.js', 'a.js']);
});

t.test(
  'a command can still size the thread pool after Node has started',
  { skip: !fs.existsSync('/proc/self/task') },
  async (t) => {
    const at = project({
      'a.ts': 'export const a: 1 = 1',
      'count.js': "process.on('exit', () => console.error(require('fs').readdirSync('/proc/self/task').length))",
    });
    const threads = (size) => Number(shell(`${size} NODE_OPTIONS='-r ./count.js' module-deps a.ts`, at.dir).stderr);
    const chosen = Math.min(8, Math.max(1, require('node:os').availableParallelism() - 1));
    t.equal(threads('UV_THREADPOOL_SIZE=20') - threads('unset UV_THREADPOOL_SIZE;'), 20 - chosen);
  },
);
