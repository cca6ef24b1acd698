'use strict';
const fs = require('node:fs');
const { Readable, PassThrough, Transform, Writable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const t = require('tap');
const browserResolve = require('browser-resolve');
const mdeps = require('depstream');
const { project, collect, failureOf, record } = require('../support/project');
const { random } = require('../support/random');

const at = project({
  'main.js': "require('./a'); require('./b'); require('./c')",
  'a.js': "require('./d')",
  'b.js': '',
  'c.js': "require('./main')",
  'd.js': '',
});
const main = at('main.js');

/** Modules in memory: `requires(index)` gives the numbers that each one requires. */
function generated(count, requires) {
  const fileCache = {};
  for (let index = 0; index < count; index++)
    fileCache[at(`m${index}.js`)] = requires(index)
      .map((to) => `require('./m${to}');`)
      .join('');
  return fileCache;
}
const fan = (count) =>
  generated(count, (index) => (index === 0 ? Array.from({ length: count - 1 }, (_item, to) => to + 1) : []));

const delayed = (wait) => () =>
  new Transform({
    transform: (chunk, _encoding, done) => done(null, chunk),
    flush: (done) => wait().then(() => done()),
  });

t.test('each call form has its order, and order overrides it', async (t) => {
  const entryFirst = ['main.js', 'a.js', 'd.js', 'b.js', 'c.js'];
  const depsFirst = ['b.js', 'd.js', 'a.js', 'c.js', 'main.js'];
  t.same(at.names(await collect(mdeps(main))), entryFirst);
  t.same(at.names(await collect(new mdeps(), main)), depsFirst);
  t.same(at.names(await collect(mdeps([main], { order: 'deps-first' }))), depsFirst);
  t.same(at.names(await collect(mdeps({ order: 'entry-first' }), main)), entryFirst);
  t.same(await collect(mdeps([])), []);
  t.ok(mdeps() instanceof mdeps);
  t.throws(() => mdeps({ order: 'sideways' }), { code: 'INVALID_OPTION' });
  t.throws(() => mdeps({ follow: ['imports'] }), /follow option must be a list of require/);
});

t.test('an entry that another entry requires is still an entry, once', async (t) => {
  const rows = await collect(mdeps([main, at('d'), at('d.js')]));
  t.same(at.names(rows.filter(({ entry }) => entry)), ['main.js', 'd.js']);
  t.equal(rows.length, 5);
});

t.test('streams and rows as entries', async (t) => {
  const rows = await collect(
    mdeps([Readable.from(["require('./", "b')"]), fs.createReadStream(at('a.js'))], { basedir: at.dir }),
  );
  t.same(at.names(rows), ['_stream_0.js', 'b.js', 'a.js', 'd.js']);
  t.match(await failureOf(collect(mdeps(fs.createReadStream(at('gone.js'))))), { code: 'ENOENT' });
  t.match(await collect(mdeps(), { file: main, source: '' }), [{ source: '', entry: true }]);
  t.same(at.names(await collect(mdeps(), { file: 'a.js', basedir: at.dir })), ['d.js', 'a.js']);
  t.match(await failureOf(collect(mdeps(), 42)), { code: 'INVALID_ROW' });
});

t.test('for await, pipeline, destroy and signal', async (t) => {
  const ids = [];
  await pipeline(
    Readable.from([main]),
    mdeps(),
    new Writable({ objectMode: true, write: (row, _encoding, done) => done(void ids.push(row.id)) }),
  );
  t.equal(ids.length, 5);

  const stream = mdeps(at('m0.js'), { fileCache: fan(2000) });
  const heard = record(stream, 'file');
  for await (const row of stream) if (row.entry) break;
  await sleep(30);
  t.ok(stream.destroyed && heard.length < 100, 'leaving the loop stops the walk');

  const controller = new AbortController();
  const waiting = collect(mdeps(main, { signal: controller.signal, resolve: () => controller.abort() }));
  t.match(await failureOf(waiting), { name: 'AbortError' });
  t.match(await failureOf(collect(mdeps(main, { signal: controller.signal }))), { name: 'AbortError' });
});

t.test('rows and events are the same however uneven transforms and hooks are', async (t) => {
  const shape = random(1);
  const files = project(
    Object.fromEntries(
      Array.from({ length: 40 }, (_item, index) => [
        `m${index}.js`,
        [index + 1, ...shape.times(4, () => shape.below(40))].map((to) => `require('./m${to % 40}');`).join(''),
      ]),
    ),
  );
  for (const order of ['entry-first', 'deps-first']) {
    const outputs = await Promise.all(
      [1, 2, 3, 4].map(async (seed) => {
        const wait = (
          (choose) => () =>
            sleep(choose.below(6))
        )(random(seed));
        const resolve = (id, parent, done) => wait().then(() => browserResolve(id, parent, done));
        const stream = mdeps(files('m0.js'), { order, transform: delayed(wait), resolve });
        const heard = record(stream, 'file');
        return JSON.stringify([await collect(stream), heard]);
      }),
    );
    t.equal(new Set(outputs).size, 1, order);
    t.equal(JSON.parse(outputs[0])[0].length, 40);
  }
});

t.test('transforms run concurrently, up to the bound', async (t) => {
  for (const order of ['entry-first', 'deps-first']) {
    let running = 0;
    let most = 0;
    const wait = async () => {
      most = Math.max(most, ++running);
      await sleep(20);
      running--;
    };
    await collect(mdeps(at('m0.js'), { order, fileCache: fan(40), transform: delayed(wait), concurrency: 5 }));
    t.equal(most, 5, order);
  }
});

t.test('a slow reader holds the walk back', async (t) => {
  let transformed = 0;
  const stream = mdeps(at('m0.js'), { fileCache: fan(3000), transform: () => ++transformed && new PassThrough() });
  await new Promise((resolve) => stream.once('readable', resolve));
  await sleep(200);
  t.ok(transformed < 60, `${transformed} sources are held`);
  t.equal((await stream.toArray()).length, 3000);
});

t.test('a second walk sees changed files', async (t) => {
  const files = project({ 'main.js': "require('./x')", 'x/index.js': '' });
  t.same(files.names(await collect(mdeps(files('main.js')))), ['main.js', 'x/index.js']);
  files.write({ 'x.js': '' });
  t.same(files.names(await collect(mdeps(files('main.js')))), ['main.js', 'x.js']);
});

t.test('a persistent cache keeps the kinds of edges', async (t) => {
  const files = project({
    'main.js': "import 'dual'",
    'node_modules/dual/package.json': { exports: { import: './i.js', require: './r.js' } },
    'node_modules/dual/i.js': '',
    'node_modules/dual/r.js': '',
  });
  const stored = new Map();
  const persistentCache = (file, _id, _pkg, fallback, done) =>
    stored.has(file)
      ? done(null, JSON.parse(stored.get(file)))
      : fallback(null, (error, entry) => done(error, stored.set(file, JSON.stringify(entry)) && entry));
  const first = await collect(mdeps(files('main.js'), { persistentCache }));
  files.write({ 'main.js': '' });
  t.same(files.names(first), ['main.js', 'node_modules/dual/i.js']);
  t.strictSame(await collect(mdeps(files('main.js'), { persistentCache })), first);
});

t.test('with checks on the thread pool, rows and errors keep the order of the walk', async (t) => {
  const names = Array.from({ length: 150 }, (_item, index) => `m${index}.ts`);
  const at = project({
    'main.ts': names.map((name) => `import './${name}';`).join('\n'),
    // The early files take longest.
    ...Object.fromEntries(names.map((name, index) => [name, `export {}; ${'f(1 as A);'.repeat((150 - index) * 20)}`])),
  });
  for (const commonjs of [false, true]) {
    t.same(at.names(await collect(mdeps(at('main.ts'), { commonjs }))), ['main.ts', ...names]);
  }
  at.write({ 'm3.ts': `${at.read('m3.ts')} const = 1`, 'm4.ts': "import './gone'", 'm5.ts': 'export {' });
  for (const commonjs of [false, true]) {
    const stream = mdeps(at('main.ts'), { commonjs });
    const heard = record(stream, 'file');
    t.match(await failureOf(collect(stream)), { code: 'PARSE_ERROR', file: at('m3.ts') });
    t.equal(heard.length, 5);
  }
});
