'use strict';
// No command loses a file, or leaves a mistake without its next step.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const t = require('tap');
const { root, project, installed, link, bin, run, shell } = require('../support/project');

const SITE = {
  ...installed('static-reference'),
  'package.json': { name: 'site' },
  'a.js': "require('./b'); require('static-reference')('./c.css')",
  'b.js': "require('./d.css')",
  'c.css': 'a {}',
  'd.css': 'a { background: url(e.svg) }',
  'e.svg': '<svg/>',
  't.js': "module.exports = () => new (require('stream').PassThrough)()",
  'same.js': link('b.js'),
};

t.test('the output never replaces a file that went into it', async (t) => {
  const at = project(SITE);
  for (const [line, name] of [
    ['module-deps a.js -o', 'same.js'],
    ['module-deps a.js -o', 'package.json'],
    ['module-deps a.js -t ./t.js -o', 't.js'],
    ['browser-bundle-deps a.js -o', 'b.js'],
    ['module-references a.js --concat -o', 'c.css'],
    ['module-deps a.js | module-references -o', 'b.js'],
    ['module-assets a.js --output', 'e.svg'],
    ['module-graph dot a.js -o', 'e.svg'],
    ['module-graph html . -o', 'a.js'],
  ]) {
    const before = at.read(name);
    t.match(shell(`${line} ${name}`, at.dir), { status: 1, stderr: /would overwrite a source/ }, `${line} ${name}`);
    t.equal(at.read(name), before);
  }
  t.equal(
    shell('module-graph html . -o g.html && module-graph html . -o g.html', at.dir).status,
    0,
    'an earlier page is no source',
  );
});

t.test("a page of the user's is not taken for an earlier graph page", async (t) => {
  const at = project({ 'p.html': '<!doctype html>\n<script id="data" type="application/json">{}</script>' });
  t.match(shell('module-graph html . -o p.html', at.dir), { status: 1, stderr: /would overwrite a source/ });
});

t.test("a transform's colours are left out of its message", async (t) => {
  const at = project({
    'a.js': '',
    't.js': "module.exports = () => { throw new Error('a \\x1b[31mred\\x1b[39m word') }",
  });
  t.match(shell('module-deps a.js -t ./t.js', at.dir).stderr, 'a red word');
});

t.test('an interrupted copy leaves no partial file', async (t) => {
  const at = project({
    ...SITE,
    'interrupt.js': `const fs = require('fs'), copy = fs.copyFileSync;
      fs.copyFileSync = (...args) => { copy(...args); process.kill(process.pid, 'SIGINT'); };`,
  });
  const child = spawn(
    process.execPath,
    ['-r', './interrupt.js', bin('module-assets'), 'a.js', '--out', 'o', '--output', 'r.json'],
    { cwd: at.dir },
  );
  t.same(await once(child, 'exit'), [null, 'SIGINT']);
  t.same(
    fs.readdirSync(at.dir, { recursive: true }).filter((name) => name.endsWith('.partial')),
    [],
  );
});

t.test('a failed gulp build keeps the last bundle', async (t) => {
  const at = project(installed('depstream', 'gulp', 'browser-pack', 'static-reference'));
  fs.cpSync(`${root}/example/gulp`, at.dir, { recursive: true });
  const outputs = () => ['dist/bundle.js', 'dist/bundle.css'].map(at.read);
  t.equal(shell('gulp --silent', at.dir).status, 0);
  const good = outputs();
  fs.rmSync(at('src/button.js'));
  t.equal(shell('gulp --silent', at.dir).status, 1);
  t.same(outputs(), good);
});

t.test('a link to itself does not hide the other matches of a glob', async (t) => {
  const at = project({ 'm.js': "require('./p/' + x + '.js')", 'p/a.js': '', 'p/loop.js': link('loop.js') });
  t.same(at.names(JSON.parse(run('module-deps', ['--all', 'm.js'], at.dir).stdout)), ['m.js', 'p/a.js']);
});

t.test("no message holds a control character of the user's", async (t) => {
  const at = project({
    'a\x1b.js': "require('./x\\x1b[31m\\n\\r\\x9b')",
    'b.js': "require('p\\x07')",
    'c.css': 'a { background: url("x\\1b y") }',
    'd\x1b.js': 'require("./a"); \x1b',
  });
  for (const [command, ...args] of [
    ['module-deps', 'a\x1b.js'],
    ['module-deps', 'b.js'],
    ['module-deps', 'd\x1b.js'],
    ['module-assets', 'c.css'],
    ['module-graph', 'cycles', '.'],
    ['module-graph', 'why', '\x1b', 'b.js'],
    ['module-deps', '--\x1b'],
  ]) {
    const { status, stderr } = run(command, args, at.dir);
    t.not(status, 0);
    t.notMatch(stderr.replaceAll('\n', ''), /\p{Cc}/u, JSON.stringify(args));
  }
  t.match(run('module-deps', ['a\x1b.js'], at.dir).stderr.split('\n')[0], String.raw`'./x\u001b[31m\n\r`);
});

t.test('a baseline holds through a link to its folder', async (t) => {
  const at = project({
    'real/s/a.js': "require('./b')",
    'real/s/b.js': "require('./a')",
    'real/s/c.js': '',
    link: link('real'),
  });
  for (const question of ['cycles DIR', 'cycles DIR/a.js', 'unused DIR DIR/a.js']) {
    const ask = (dir, flags) =>
      shell(`module-graph ${question.replaceAll('DIR', `${dir}/s`)} --baseline ${dir}/k.json ${flags}`, at.dir);
    ask('link', '--update-baseline');
    for (const dir of ['real', 'link']) t.match(ask(dir, ''), { status: 0, stdout: /^No new/, stderr: /^$/ }, question);
  }
});

t.test('--exclude takes a path as a path, and tells of a pattern that matches nothing', async (t) => {
  const dead = ['app/(old)/p.js', 'app/[id]/p.js', 'app/i/p.js'];
  const at = project({ 'app/main.js': '', ...Object.fromEntries(dead.map((name) => [name, ''])) });
  const ask = (pattern) =>
    run('module-graph', ['unused', 'app', 'app/main.js', '--json', '--exclude', pattern], at.dir);
  for (const [pattern, gone] of [
    ['app/(old)', [0]],
    ['(old)', [0]],
    ['./app/[id]/', [1]],
    ['app/[id]/*.js', [1]],
    ['app\\i', [2]],
    [at('app/i'), [2]],
    ['app/{i,x}', [2]],
    ['**/(old)/**', [0]],
    ['p.js', [0, 1, 2]],
  ]) {
    const { stdout, stderr } = ask(pattern);
    t.same([JSON.parse(stdout), stderr], [dead.filter((_name, index) => !gone.includes(index)), ''], pattern);
  }
  t.match(ask('app/gone/**').stderr, /warning: --exclude app\/gone\/\*\* matches no file/);
});

t.test('a wildcard that no shell has expanded is expanded', async (t) => {
  const at = project({ '(x)/a.js': '', '(x)/b.js': '', '(x)/c.txt': '' });
  t.same(at.names(JSON.parse(run('module-deps', ['(x)/*.js'], at.dir).stdout)), ['(x)/a.js', '(x)/b.js']);
  t.match(run('module-deps', ['*.ts'], at.dir), { status: 1, stderr: /\*\.ts/ });
});

t.test('a mistake names the next step', async (t) => {
  const at = project({
    'src/a.ts': 'const a: number = 1',
    'src/b.js': '',
    'c.css': '\n@tailwind base;\na { background: url(/served/x.png) }',
  });
  for (const [line, step] of [
    ['module-deps src/a.ts | browser-pack', /add --commonjs/],
    ['module-deps src/b.js -o bundle.js', /rows of JSON.*browser-pack > bundle\.js/],
    ['module-deps cycles src', /module-graph cycles src/],
    ['module-graph unused src src', /name the entry files/],
    ['module-assets c.css', /--external \/served\/x\.png/],
    ['module-assets c.css --external /served --out o --css a.css', /c\.css:2:1 has @tailwind.*PostCSS/],
  ])
    t.match(shell(line, at.dir).stderr, step, line);
  t.match(at.read('o/a.css'), 'url(/served/x.png)');
  t.equal(
    shell("module-assets c.css --external '/serve' --external '*.gif'", at.dir).status,
    1,
    'other addresses still count',
  );
  t.equal(shell('module-deps src/b.js | browser-pack', at.dir).stderr, '');
  for (const name of fs.readdirSync(`${root}/bin`).map((file) => file.replace('.js', '')))
    t.match(run(name, ['--help']).stdout, new RegExp(`^ {2}(?:.* \\| )?${name} [-\\w]`, 'm'), `${name} has an example`);
});

t.test('without the native packages, the error says so', async (t) => {
  const at = project({
    'a.ts': "import './b'",
    'b.js': '',
    'omit.js': `const Module = require('module'), load = Module._load;
      Module._load = (id, ...rest) => { if (id.startsWith('@oxc-parser/')) throw Object.assign(new Error(id), { code: 'MODULE_NOT_FOUND' }); return load(id, ...rest); };`,
  });
  t.match(shell('NODE_OPTIONS="-r ./omit.js" module-deps a.ts', at.dir), {
    status: 1,
    stderr: /oxc-parser.*\n[^]*--omit=optional/,
  });
});
