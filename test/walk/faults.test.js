'use strict';
const fs = require('node:fs');
const { PassThrough } = require('node:stream');
const t = require('tap');
const duplexer = require('duplexer');
const through = require('through');
const mdeps = require('depstream');
const { project, link, collect, failureOf } = require('../support/project');

const at = project({
  'main.js': "require('./a'); require('./b')",
  'a.js': '',
  'b.js': '',
  'object.js': 'module.exports = {}',
});
const main = at('main.js');
const fails = (options, file = main) => failureOf(collect(mdeps(file, options)));
const boom = () => {
  throw new Error('boom');
};

t.test('files', async (t) => {
  const files = project({
    'bad/package.json': '{\n  "name": "x",\n}',
    'bad/index.js': '',
    'uses-bad.js': "try { require('./bad') } catch {}",
    'loop.js': link('loop.js'),
    'uses-loop.js': "require('./loop')",
    'folder/readme.txt': '',
    'uses-a.js': "require('./a')",
    'a.js': '',
  });
  t.match(await fails({}, files('uses-bad.js')), {
    code: 'INVALID_JSON',
    file: files('bad/package.json'),
    line: 3,
    column: 1,
  });
  t.match(await fails({}, files('uses-loop.js')), { code: 'ELOOP', cure: /loop/ });
  t.match(await fails({}, files('folder')), { code: 'MODULE_NOT_FOUND', cure: /directory/ });
  const vanishing = mdeps(files('uses-a.js')).on('file', () => fs.rmSync(files('a.js'), { force: true }));
  t.match(await failureOf(collect(vanishing)), {
    code: 'ENOENT',
    file: files('a.js'),
    chain: [files('uses-a.js'), files('a.js')],
  });
});

t.test('transforms', async (t) => {
  t.match(await fails({ transform: 'absent' }), { code: 'MODULE_NOT_FOUND', message: /'absent'.*main\.js/ });
  t.match(await fails({ transform: './object.js' }), { message: /^Unexpected object exported by/ });
  t.match(await fails({ transform: boom }), {
    code: 'TRANSFORM_FAILED',
    message: `boom while parsing file: ${main}`,
    filename: main,
    cure: /boom/,
  });
  t.match(await fails({ transform: () => undefined }), { message: /returned no stream/ });
  t.match(
    await fails({
      transform: () =>
        new PassThrough({
          flush() {
            this.destroy();
          },
        }),
    }),
    { message: /closed before it ended/ },
  );
  const keepAlive = setInterval(() => undefined, 1000);
  t.teardown(() => clearInterval(keepAlive));
  const stuck = () => new PassThrough({ flush: () => undefined });
  t.match(await fails({ transform: stuck, timeout: 30 }), {
    code: 'STALLED',
    message: /transform stuck .* 30 ms for .*main\.js/,
  });
  t.match(await fails({ resolve: () => undefined, timeout: 30 }), { code: 'STALLED' });
});

t.test('an old-style duplex that closes long before it ends is no fault', async (t) => {
  const slow = () => new PassThrough({ flush: (done) => setTimeout(done, 30) });
  const transform = () => {
    const input = through();
    return duplexer(input, input.pipe(slow()));
  };
  t.equal((await collect(mdeps(main, { transform })))[0].source, at.read('main.js'));
});

t.test('hooks', async (t) => {
  at.write({ 'package.json': {} });
  for (const hook of ['resolve', 'filter', 'postFilter', 'packageFilter', 'persistentCache', 'detect']) {
    const error = await fails({ [hook]: boom });
    t.match(error, { message: /boom/, code: String, file: String }, hook);
  }
  t.match(await fails({ resolve: async () => boom() }), { code: 'HOOK_FAILED' });
  t.match(await fails({ resolve: (_id, _parent, done) => [done(null, main), done(null, main)] }), {
    message: /resolve hook called back twice/,
  });
  t.match(await fails({ persistentCache: (_file, _id, _pkg, _fallback, done) => done() }), {
    message: /gave no source/,
  });
  t.match(await fails({ packageFilter: () => undefined }), { message: /returned no package/ });
});

t.test('limits are refused by name', async (t) => {
  t.match(await fails({ maxFileSize: 10 }), { code: 'LIMIT_EXCEEDED', message: /maxFileSize/, file: main });
  const deep = (open, close) => `require('fs'); ${open.repeat(50_000)}1${close.repeat(50_000)}`;
  const files = project({
    'a.js': deep('(', ')'),
    'b.ts': deep('[', ']'),
    'c.ts': deep('x=>', ''),
    'd.tsx': deep('<a>', '</a>'),
    'e.ts': deep('a?b:', ''),
    'f.js': deep('`${', '}`'),
  });
  for (const name of fs.readdirSync(files.dir))
    t.match(await fails({}, files(name)), { code: 'LIMIT_EXCEEDED', message: /maxNesting/ }, name);
  files.write({
    'long.ts': `import 'fs'\n${'a = b ? <T>(c) => !d : e\n'.repeat(5000)}`,
    'nested.ts': `import 'fs'; ${'['.repeat(1200)}${']'.repeat(1200)}`,
  });
  t.equal((await collect(mdeps(files('long.ts')))).length, 1, 'length is not depth');
  t.equal((await collect(mdeps(files('nested.ts'), { maxNesting: 1500 }))).length, 1);
});
