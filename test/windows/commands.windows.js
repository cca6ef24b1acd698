'use strict';
// Where Windows should make no difference, the same command on this machine gives the expected value.
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { logsOf, pack, run } = require('../support/project');
const { windows, windowsPath } = require('../support/wine');

const { home, node, bin, stop } = windows('browserify@17', 'static-reference');
t.teardown(stop);

const files = {
  'package.json': { name: 'app', main: 'src/main.ts' },
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] }, jsx: 'react', jsxFactory: 'String' } },
  'src/main.ts':
    "import { n } from '@/é/n';\r\nimport './site.css';\r\nconst all = import.meta.glob('./pages/*.js', { eager: true });\r\nconsole.log(n, Object.keys(all).join());",
  'src/é/n.tsx': 'const same = (value: any) => value;\n@same class A { static n = 7 }\nexport const n: number = A.n;',
  'src/pages/a.js': "import './b.js';",
  'src/pages/b.js': "import './a.js';",
  'src/site.css': 'a { background: url(./img/dot.svg) }',
  'src/img/dot.svg': '<svg width="1" height="1"/>',
  'src/(old)/dead.js': '',
  'src/[id]/dead.js': '',
  'plain/a.js': "require('static-reference')('./a.css'); console.log(__filename.length > 0, require('./b'))",
  'plain/b.js': 'module.exports = 2',
  'plain/a.css': 'b {}\n',
  'amd/main.js': "define(['./x'], function () {})",
  'amd/x.js': 'define({})',
  'jobs.json': { run: 'work\\job.js' },
  'work/job.js': '',
};
home.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`my app/${name}`, text])));
const app = home('my app');
const read = (name) => fs.readFileSync(path.join(app, name), 'utf8');
const onWindows = (command, ...args) => node([bin(command), ...args], app);
const names = ({ stdout }) => JSON.parse(stdout).map(({ id }) => id.replaceAll('\\', '/').split('my app/')[1]);

t.test('it is Windows', async (t) => {
  t.equal(node(['-p', 'process.platform'], app).stdout, 'win32\n');
});

t.test('each command gives the rows that it gives here', async (t) => {
  for (const [command, ...args] of [
    ['module-deps', '--all', 'src/main.ts'],
    ['browser-bundle-deps', 'amd/main.js'],
    ['module-references', 'plain/a.js'],
    ['module-assets', 'src/main.ts'],
  ]) {
    const expected = names(run(command, args, app));
    t.ok(expected.length > 0);
    t.same(names(onWindows(command, ...args.map((arg) => arg.replaceAll('/', '\\')))), expected, command);
  }
});

t.test('the graph gives the answers that it gives here', async (t) => {
  for (const line of [
    'cycles src',
    'unused . --discover',
    'why src/pages/b.js src/main.ts',
    'dependents src/é/n.tsx -e src/main.ts',
    'entries',
    'dot src/main.ts',
    'html src/main.ts',
  ]) {
    const { status, stdout } = run('module-graph', line.split(' '), app);
    t.has(onWindows('module-graph', ...line.replaceAll('/', '\\').split(' ')), { status, stdout }, line);
  }
});

t.test('a site has the bytes that it has here', async (t) => {
  home.write({
    'my app/site/sub/index.html': '<img src="../dot.svg"><script type="module" src="../main.js"></script>',
    'my app/site/index.html': '<script type="module" src="main.js"></script>',
    'my app/site/main.js': "import './main.css'; import('./sub/later.js');",
    'my app/site/main.css': 'a { background: url(dot.svg) }',
    'my app/site/sub/later.js': "new Worker(new URL('./job.js', import.meta.url));",
    'my app/site/sub/job.js': 'postMessage(1);',
    'my app/site/dot.svg': '<svg/>',
  });
  for (const mode of ['--debug', '--production']) {
    const args = ['site/index.html', 'site/sub/index.html', '--hash', mode, '--out'];
    run('module-bundle', [...args, 'here'], app);
    t.match(onWindows('module-bundle', ...args.map((arg) => arg.replaceAll('/', '\\')), 'there'), { status: 0 });
    for (const name of ['manifest.json', 'sub/index.html'])
      t.equal(read(`there/${name}`), read(`here/${name}`), `${mode} ${name}`);
  }
  for (const name of ['site', 'here', 'there']) fs.rmSync(path.join(app, name), { recursive: true });
});

t.test('a lowered bundle runs, and the cache gives the same one', async (t) => {
  const args = ['--commonjs', '--debug', '--cache-dir', '.cache', 'src\\main.ts'];
  const cold = onWindows('module-deps', ...args);
  t.same(await logsOf(await pack(JSON.parse(cold.stdout))), ['7 ./pages/a.js,./pages/b.js']);
  home.write({
    'spy.js': "process.on('exit', () => console.error(/oxc-transform|esbuild/.test(Object.keys(require.cache))))",
  });
  const spied = () => node(['-r', windowsPath(home('spy.js')), bin('module-deps'), ...args], app);
  t.match(spied(), { stdout: cold.stdout, stderr: /false\n$/ }, 'a warm run loads no compiler');
  home.write({ 'my app/src/é/n.tsx': files['src/é/n.tsx'].replace('7', '8') });
  t.match(spied(), { stdout: /n = 8|"n", 8/, stderr: /true\n$/ });
});

t.test('the plugin builds what browserify builds, and ES5 from TypeScript', async (t) => {
  const browserify = (...args) => node([windowsPath(home('node_modules/browserify/bin/cmd.js')), ...args], app);
  const alone = browserify('plain\\a.js', '-d').stdout;
  t.same(await logsOf(alone), ['true 2']);
  t.equal(browserify('plain\\a.js', '-d', '-p', 'depstream/browserify').stdout, alone);
  const { stdout } = browserify('src\\main.ts', '-p', '[', 'depstream/browserify', '--target', 'es5', ']');
  t.doesNotThrow(() => require('acorn').parse(stdout, { ecmaVersion: 5 }));
  t.match(await logsOf(stdout), [/^\d \.\/pages\/a\.js,/]);
});

t.test('assets are copied, with slashes in their addresses', async (t) => {
  t.equal(onWindows('module-assets', 'src\\main.ts', '--out', '.out\\site', '--css', 'css\\app.css').status, 0);
  t.match(read('.out/site/css/app.css'), '../src/img/dot.svg');
  t.same(Object.keys(JSON.parse(read('.out/site/manifest.json')).assets), ['src/img/dot.svg']);
});

t.test('the output never replaces a source, whatever the case of its name', async (t) => {
  t.match(onWindows('module-deps', '-o', 'PLAIN\\B.js', 'plain\\a.js'), { status: 1, stderr: /overwrite a source/ });
  t.equal(read('plain/b.js'), files['plain/b.js']);
});

t.test('wildcards and backslashes work as they are typed in cmd', async (t) => {
  t.same(names(onWindows('module-deps', 'amd\\*.js')), ['amd/main.js', 'amd/x.js']);
  const exclude = ['--exclude', 'src\\(old)', '--exclude', 'src\\[id]\\*.js'];
  const answer = onWindows('module-graph', 'unused', 'src', 'src\\main.ts', ...exclude);
  t.same(answer, { status: 0, stdout: 'No unused files.\n', stderr: '' });
});

t.test('a baseline holds under a lower-case drive letter', async (t) => {
  const lower = windowsPath(app).replace('Z', 'z');
  for (const [question, ...entry] of [['cycles'], ['unused', 'src\\main.ts']]) {
    onWindows('module-graph', question, 'src', ...entry, '--baseline', 'known.json', '--update-baseline');
    const { status, stdout } = onWindows(
      'module-graph',
      question,
      `${lower}\\src`,
      ...entry,
      '--baseline',
      `${lower}\\known.json`,
    );
    t.match({ status, stdout }, { status: 0, stdout: /^No new/ }, question);
  }
});

t.test('piped rows are recognised, also when they come late', async (t) => {
  home.write({
    'late.js': `const { execFileSync, spawn } = require('child_process');
      const [deps, graph] = process.argv.slice(2);
      const rows = execFileSync(process.execPath, [deps, 'plain/a.js']);
      const child = spawn(process.execPath, [graph, 'dependents', 'amd/x.js', 'plain/b.js', '--json'], { stdio: ['pipe', 'inherit', 'ignore'] });
      setTimeout(() => child.stdin.end(rows), 2000);`,
  });
  const { stdout } = node([windowsPath(home('late.js')), bin('module-deps'), bin('module-graph')], app);
  t.same(JSON.parse(stdout).entries, ['plain/a.js']);
});
