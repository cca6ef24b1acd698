'use strict';
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const { promisify } = require('node:util');
const t = require('tap');
const mdeps = require('depstream');
const { project, bin, collect, shell } = require('../support/project');
const { random } = require('../support/random');
const { transformOf, takeRuns, outcomeOf } = require('./support');

const FILES = {
  'main.js': "import './a'; import './b'",
  'a.ts': 'export const a: 1 = 1',
  'b.js': `'${'b'.repeat(3000)}'`,
};
const filesIn = (at) => fs.readdirSync(at('kept')).map((name) => at('kept', name));
const walk = (at, options) => collect(mdeps(at('main.js'), { commonjs: true, cacheDir: at('kept'), ...options }));

t.test('no damage changes a row', async (t) => {
  const at = project(FILES);
  const expected = await walk(at);
  const [file] = filesIn(at);
  const whole = fs.readFileSync(file);
  const { below, pick } = random(1);
  const wrong = [];
  for (let round = 0; round < 300; round++) {
    const place = below(pick([40, 400, whole.length]));
    const damaged = pick([
      () => whole.subarray(0, place),
      () => whole.subarray(place),
      () => whole.map((byte, index) => (index === place ? byte ^ (1 << below(8)) : byte)),
      () => Buffer.from(whole).fill(pick([0, 255]), place, Math.min(whole.length, place + 50)),
    ])();
    fs.writeFileSync(file, damaged);
    if (JSON.stringify(await walk(at)) !== JSON.stringify(expected)) wrong.push(round);
  }
  t.same(wrong, []);
});

t.test('a damaged entry is made whole again', async (t) => {
  const at = project({ ...FILES, 'same.js': transformOf("text + '//end'") });
  const runs = () => (outcomeOf(at, ['main.js', '-t', './same.js', '--cache-dir', 'kept']), takeRuns(at));
  runs();
  const [file] = filesIn(at);
  fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace('bbbb', 'cccc'), 'latin1');
  t.same([runs(), runs()], [['b.js'], []]);
});

t.test('a folder that cannot be written and a full disk are warnings', async (t) => {
  const at = project({ ...FILES, taken: 'a file' });
  const { stdout } = outcomeOf(at, ['main.js', '--commonjs']);
  const expected = { status: 0, stdout, stderr: /warning: The cache in .* cannot be written/ };
  t.match(outcomeOf(at, ['main.js', '--commonjs', '--cache-dir', 'taken/kept']), expected);
  at.write({ 'a.ts': `export const a = '${'a'.repeat(3000)}'` });
  const limited = shell('ulimit -f 1; module-deps main.js --commonjs --cache-dir kept', at.dir);
  t.match(limited, { ...expected, stdout: outcomeOf(at, ['main.js', '--commonjs']).stdout });
  t.same(filesIn(at), [], 'nothing half-written stays');
});

t.test('runs at the same time agree, and leave a cache that serves', async (t) => {
  const at = project({ ...FILES, 'same.js': transformOf('text') });
  const args = ['main.js', '-t', './same.js', '--cache-dir', 'kept'];
  const start = () => promisify(execFile)(process.execPath, [bin('module-deps'), ...args], { cwd: at.dir });
  const outputs = await Promise.all([start(), start(), start(), start()]);
  takeRuns(at);
  t.same(outputs, Array(4).fill(await start()));
  t.same([takeRuns(at), filesIn(at).length], [[], 1]);
});

t.test('a failed run keeps the work that it did', async (t) => {
  const at = project({ ...FILES, 'b.js': "require('./gone')", 'same.js': transformOf('text') });
  const args = ['main.js', '-t', './same.js', '--cache-dir', 'kept'];
  const cold = outcomeOf(at, args);
  takeRuns(at);
  t.strictSame([outcomeOf(at, args), takeRuns(at)], [{ ...cold, status: 1 }, []]);
});

t.test('its size is bounded, and it deletes only its own files', async (t) => {
  const left = `${'0'.repeat(32)}.${'0'.repeat(16)}.depstream`;
  const at = project({
    ...FILES,
    'kept/mine.depstream': 'x',
    'kept/notes.txt': 'x',
    [`kept/${left}`]: 'of a killed run',
  });
  for (const file of filesIn(at)) fs.utimesSync(file, 1e9, 1e9);
  const size = () => filesIn(at).reduce((sum, file) => sum + fs.statSync(file).size, 0);
  const sizes = [];
  for (let round = 0; round < 20; round++) {
    at.write({ 'a.ts': `export const a = ${100 + round}` });
    await walk(at);
    sizes.push(size());
  }
  t.equal(sizes.at(-1), sizes[5], 'old versions of a file go');
  for (let round = 0; round < 20; round++) await walk(at, { cacheKey: `${round}`, maxCacheSize: 10_000 });
  t.ok(size() <= 10_002, `${size()} bytes`);
  t.same(
    fs.readdirSync(at('kept')).filter((name) => !/^\w{32}\.depstream$/.test(name)),
    ['mine.depstream', 'notes.txt'],
  );
});

t.test('a large cache is added to, and survives a write that was cut short', async (t) => {
  const at = project({ ...FILES, 'b.js': `'${'b'.repeat(2 ** 21)}'`, 'same.js': transformOf("text + '//end'") });
  const runs = () => (
    outcomeOf(at, ['main.js', '-t', './same.js', '--cache-dir', 'kept', '-o', 'rows.json']),
    takeRuns(at)
  );
  runs();
  const [file] = filesIn(at);
  const first = fs.readFileSync(file);
  at.write({ 'a.ts': 'export const a = 2' });
  t.same([runs(), runs()], [['a.ts'], []]);
  t.ok(fs.readFileSync(file).subarray(0, first.length).equals(first));
  fs.truncateSync(file, fs.statSync(file).size - 1);
  t.same([runs(), runs()], [['a.ts'], []]);
});
