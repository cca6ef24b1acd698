'use strict';
// Transforms that announce nothing, under random edits, in new processes and within a long one.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const t = require('tap');
const { root, project } = require('../support/project');
const { random } = require('../support/random');
const { transformOf, takeRuns } = require('../cache/support');

const STEPS = Number(process.env.STEPS ?? 40);

const HABITS = {
  read: "fs.readFileSync('data/read.txt')",
  list: "fs.promises.readdir('data/listed')",
  probe: "fs.existsSync('data/flag')",
  remember: "(exports.word ??= fs.readFileSync('data/remembered.txt'))",
  variable: 'process.env.STAGE',
  write: "text.includes('write') && fs.writeFileSync(`out/${path.basename(file)}`, text)",
  spawn: "text.includes('spawn') && require('child_process').execSync('cat data/spawned.txt')",
};

const BUILD = `process.on('message', ({ cacheDir, stage }) => {
  process.env.STAGE = stage;
  const rows = [];
  require(${JSON.stringify(root)})('main.js', { cacheDir, transform: ${JSON.stringify(Object.keys(HABITS).map((name) => `./${name}.js`))} })
    .on('data', ({ source }) => rows.push(source)).on('end', () => process.send(rows));
})`;

t.test('after any edit, a warm run gives the rows and files of a cold one', async (t) => {
  const { pick, below, chance, shuffle } = random(Number(process.env.SEED ?? 1));
  const at = project({
    'build.js': BUILD,
    'main.js': "require('./a'); require('./b')",
    'a.js': "'write'",
    'b.js': '',
    'data/listed/0': '',
    ...Object.fromEntries(['read', 'remembered', 'spawned'].map((name) => [`data/${name}.txt`, '0'])),
    ...Object.fromEntries(
      Object.entries(HABITS).map(([name, habit]) => [
        `${name}.js`,
        transformOf(`Promise.resolve(${habit}).then((word) => text + '\\n//' + word)`),
      ]),
    ),
  });
  let stage = 'a';
  const toggle = (name) => (chance(50) ? at.write({ [name]: '' }) : fs.rmSync(at(name), { force: true }));
  const edits = {
    source: () => at.write({ [pick(['a.js', 'b.js'])]: pick(["'write'", "'spawn'", "'plain'"]) }),
    list: () => toggle(`data/listed/${1 + below(2)}`),
    probe: () => toggle('data/flag'),
    variable: () => (stage = pick(['a', 'b'])),
    ...Object.fromEntries(
      ['read', 'remembered', 'spawned'].map((name) => [name, () => at.write({ [`data/${name}.txt`]: `${below(2)}` })]),
    ),
  };
  const start = () => fork('build.js', { cwd: at.dir, execArgv: [] });
  const build = async (builder, cacheDir) => {
    fs.rmSync(at('out'), { recursive: true, force: true });
    fs.mkdirSync(at('out'));
    builder.send({ cacheDir, stage });
    const [rows] = await once(builder, 'message');
    return { rows, files: fs.readdirSync(at('out')).map((name) => [name, at.read(`out/${name}`)]) };
  };
  const runs = { cold: 0, warm: 0 };
  const inNewProcess = async (kind, cacheDir) => {
    const builder = start();
    takeRuns(at);
    const result = await build(builder, cacheDir).finally(() => builder.kill());
    runs[kind] += takeRuns(at).length;
    return result;
  };
  let watch = start();
  t.teardown(() => watch.kill());
  const order = Array.from({ length: STEPS }, () => shuffle(Object.keys(edits))).flat();
  for (const name of order.slice(0, STEPS)) {
    edits[name]();
    // With or without a cache, a process that remembers the old word may go on using it.
    if (name === 'remembered') {
      await build(watch, 'kept');
      watch.kill();
      watch = start();
    }
    const cold = await inNewProcess('cold');
    t.strictSame(await build(watch, 'kept'), cold, `${name}, in a long process`);
    t.strictSame(await inNewProcess('warm', 'kept'), cold, name);
  }
  t.ok(runs.warm < runs.cold / 2, `${runs.warm} runs in place of ${runs.cold}`);
});
