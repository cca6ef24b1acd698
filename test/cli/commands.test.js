'use strict';
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const JSONStream = require('JSONStream');
const mdeps = require('depstream');
const { root, project, installed, collect, bin, run, shell } = require('../support/project');

const transform = (body) =>
  `const { Transform } = require('stream'); module.exports = (file, options) => new Transform({ transform(chunk, _e, done) { ${body} } });`;
const at = project({
  ...installed('static-reference'),
  'main.js': "require('static-reference')('./b.css', 'print'); console.log(require('./é')); // 😀\u2028",
  'é.js': "require('static-reference')('./a.css'); require('static-reference')('./c.png'); module.exports = 'é'",
  'a.css': '\ufeffa {}',
  'b.css': 'b {}\n',
  'c.png': Buffer.from([0xff]),
  'soft.js': "require('fs'); try { require('gone') } catch {}",
  'bad.js': "require('./worse')",
  'worse.js': "\nrequire('./gone')",
  'many.js': Array.from({ length: 300 }, (_item, index) => `require('./many/${index}');`).join(''),
  ...Object.fromEntries(Array.from({ length: 300 }, (_item, index) => [`many/${index}.js`, `// ${'x'.repeat(2000)}`])),
  'late.js': "require('./many'); require('./worse')",
  'tag.js': transform('done(null, `// ${JSON.stringify({ ...options, _flags: options._flags.debug })}`)'),
  'stuck.js': transform(''),
  'thrower.js': transform("setTimeout(() => { throw new Error('late boom') })"),
  'reader.js': transform(
    "require('fs').createReadStream(file).on('error', done).on('close', () => done(null, chunk)).resume()",
  ),
  'vendor/kit.coffee': '',
  'flags.js': "require('kit'); require('fs'); require('old'); require('named')",
});
const deps = (...args) => run('module-deps', args, at.dir);
const NO_STACK = /^(?![^]*\n\s+at )/;

t.test("the layout is JSONStream's, and the example runs", async (t) => {
  const rows = await collect(mdeps(at('main.js')));
  t.equal(deps('main.js').stdout, (await collect(JSONStream.stringify(), ...rows)).join(''));
  t.equal(deps('--ndjson', 'main.js').stdout, rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  t.equal(shell('module-deps example/files/main.js | browser-pack | node', root).stdout, 'main: 1055\n');
  t.equal(shell(`echo "require('./main')" | module-deps - | browser-pack | node`, at.dir).stdout, 'é\n');
});

t.test('flags', async (t) => {
  const sourceWith = (...args) => JSON.parse(deps('soft.js', ...args).stdout)[0].source;
  t.equal(
    sourceWith('-t', '[', './tag.js', 'x', '--size', '3', '--in', '[', 'y', ']', ']', '--debug'),
    '// {"_":["x"],"size":3,"in":{"_":["y"]},"_flags":true}',
  );
  t.equal(sourceWith('--globalTransform', '[./tag', '--on]'), '// {"_":[],"on":true}');
  const [flags] = JSON.parse(
    deps(
      'flags.js',
      '--paths',
      'vendor',
      '--extensions=.js,coffee',
      '--modules.fs=./soft.js',
      '--alias',
      'old=./tag.js',
      '--expose',
      'named=./bad.js',
      '--noParse',
      'bad.js',
    ).stdout,
  );
  t.same(Object.values(flags.deps).map(at.relative), ['vendor/kit.coffee', 'soft.js', 'tag.js', 'bad.js']);
  t.same(at.names(JSON.parse(deps('bad.js', '--ignoreMissing=true', '--order', 'deps-first').stdout)), [
    'worse.js',
    'bad.js',
  ]);
  t.equal(JSON.parse(deps('bad.js', '--noParse').stdout).length, 1);
});

t.test('help, version and bad usage', async (t) => {
  for (const command of fs.readdirSync(path.join(root, 'bin')).map((name) => path.parse(name).name)) {
    t.match(run(command, ['--help']), { status: 0, stdout: `Usage: ${command}` });
    t.equal(run(command, ['--version']).stdout, `${require('../../package.json').version}\n`);
    t.match(run(command, ['--nonsense']), { status: 2, stderr: /--nonsense[^]*--help/ });
  }
  for (const args of [
    [],
    ['main.js', '--follow', 'x'],
    ['main.js', '-t'],
    ['main.js', '-t', '[', 'a'],
    ['main.js', '--timeout', 'x'],
  ])
    t.equal(deps(...args).status, 2, args.join(' '));
});

t.test('warnings take one line, and errors show a frame and no stack', async (t) => {
  t.match(deps('soft.js'), { status: 0, stderr: /^module-deps: warning: .*'gone'.*'fs'.*\n$/ });
  const { status, stdout, stderr } = deps('bad.js');
  t.same([status, stdout], [1, '']);
  t.match(stderr, "worse.js:2:9\n  1 |\n> 2 | require('./gone')\n    |         ^\nReached by: bad.js > worse.js");
  t.match(stderr, NO_STACK);
});

t.test('a walk that fails part-way does not pass for complete', async (t) => {
  for (const flags of [[], ['--ndjson']]) {
    const { stdout } = deps('late.js', ...flags);
    t.ok(stdout.length > 0);
    t.match(run('module-references', [], at.dir, stdout), { status: 1, stderr: /cut off/ });
  }
});

t.test('faults of transforms and of the system', async (t) => {
  for (const [line, message] of [
    ['module-deps main.js -t ./stuck.js', /transform \.\/stuck\.js never ended for .*main\.js/],
    ['module-deps main.js -t ./thrower.js', /transform \.\/thrower\.js threw for .*main\.js: late boom/],
    ['module-deps main.js -t absent', /'absent'/],
    ['module-deps vendor', /directory/],
    ['module-deps many.js --max-file-size 99', /maxFileSize/],
    ...(fs.existsSync('/dev/full') ? [['module-deps main.js > /dev/full', /ENOSPC/]] : []),
  ]) {
    const { status, stderr } = shell(line, at.dir);
    t.ok(status === 1 && message.test(stderr) && NO_STACK.test(stderr), line, { status, stderr });
  }
  for (const code of ['EPIPE', 'ECONNRESET']) {
    at.write({ 'piped.js': transform(`done(Object.assign(new Error('write ${code}'), { code: '${code}' }))`) });
    t.match(
      shell('module-deps main.js -t ./piped.js', at.dir),
      { status: 1, stderr: new RegExp(`write ${code} while parsing file: .*main\\.js`) },
      `a transform's own ${code} is not a reader who left`,
    );
  }
  const closed = shell('module-deps many.js | head -c 1', at.dir);
  t.same([closed.status, closed.stdout, closed.stderr], [0, '[', '']);
  t.equal(shell('ulimit -n 64; module-deps many.js -t ./reader.js --ndjson | wc -l', at.dir).stdout.trim(), '301');
});

t.test('an unreadable entry', async (t) => {
  const locked = project({ 'locked.js': '' });
  fs.chmodSync(locked('locked.js'), 0);
  // root reads anything, so it gives up that right after loading the command.
  const start = `require(${JSON.stringify(bin('module-deps'))}); if (process.getuid() === 0) process.setuid(65534)`;
  for (const dir of [locked.dir, locked('..')]) fs.chmodSync(dir, 0o755);
  locked.write({ 'start.js': start });
  t.match(shell('node start.js locked.js', locked.dir), { status: 1, stderr: /EACCES.*locked\.js/ });
});

t.test(
  'a long walk shows progress on a terminal',
  { skip: process.platform !== 'linux' && 'needs script from util-linux' },
  async (t) => {
    at.write({ 'slow.js': transform('setTimeout(() => done(null, chunk), 600)') });
    t.match(
      shell(`script -qec "node ${bin('module-deps')} main.js -t ./slow.js > /dev/null" /dev/null`, at.dir).stdout,
      /\rmodule-deps: 1 files/,
    );
  },
);

t.test('module-references', async (t) => {
  const original = path.join(root, 'node_modules/module-deps/bin/cmd.js');
  for (const source of ['module-deps main.js |', 'module-deps main.js --ndjson |', `node ${original} main.js |`]) {
    t.equal(shell(`${source} module-references --filter css --concat`, at.dir).stdout, 'a {}\nb {}\n', source);
  }
  const references = (args, input) => run('module-references', args, at.dir, input);
  t.same(at.names(JSON.parse(references(['main.js', '--filter', 'css && !print']).stdout)), ['a.css']);
  t.same(JSON.parse(references(['main.js', '--filter', 'png', '--read-mode', 'binary', '--ndjson']).stdout), {
    id: at('c.png'),
    file: at('c.png'),
    source: '/w==',
    deps: {},
    encoding: 'base64',
  });
  for (const input of ['', '[\n', 'Error: no', '[1]', '{"a":1}', '[]\n[]'])
    t.match(references([], input), { status: 1, stdout: /^$/, stderr: /standard input/ }, input);
  t.match(references([], '[]'), { status: 0, stdout: '[\n\n]\n' });
  t.match(references(['--max-row-size', '50'], deps('main.js').stdout), { status: 1, stderr: /maxRowSize/ });
  t.match(references(['--filter', 'a &&']), { status: 2, stderr: /column 5/ });
});

t.test('rows saved by version 1.0 still open', async (t) => {
  const saved = fs.readFileSync(path.join(__dirname, 'saved-rows-1.0.json'), 'utf8').replaceAll('/project', at.dir);
  t.equal(run('module-references', ['--concat'], at.dir, saved).stdout, 'a {}\n');
  t.equal(run('module-graph', ['why', 'view.ts'], at.dir, saved).stdout, "app.js:1  import './view'\nview.ts\n");
  t.same(at.names(JSON.parse(run('module-assets', [], at.dir, saved).stdout)), ['c.png']);
});

t.test('a long source is printed as JSON.stringify prints it, wherever its pieces end', async (t) => {
  const at = project({
    'even.js': `require('./odd'); //${'😀'.repeat(40_000)}`,
    'odd.js': `require('./even'); //${'😀'.repeat(40_000)}"\\`,
  });
  const rows = await collect(mdeps(at('even.js'), { commonjs: true }));
  for (const flags of [[], ['--commonjs']])
    t.ok(
      run('module-deps', ['even.js', '--ndjson', ...flags], at.dir).stdout ===
        rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
    );
});
