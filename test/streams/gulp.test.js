'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const t = require('tap');
const gulp = require('gulp');
const Vinyl = require('vinyl');
const { deps, toVinyl } = require('depstream/gulp');
const { root, project, installed, collect, failureOf, shell, logsOf } = require('../support/project');

const at = project({
  'src/main.js': "require('./a')",
  'src/a.js': '',
  'src/b.js': '',
  'logo.png': Buffer.from([0xff, 0xfe, 0x80]),
});

t.test('the contents in memory count, buffered or streamed', async (t) => {
  for (const contents of [Buffer.from("require('./b')"), Readable.from([Buffer.from("require('./b')")])]) {
    t.same(at.names(await collect(deps(), new Vinyl({ path: at('src/main.js'), contents }))), [
      'src/main.js',
      'src/b.js',
    ]);
  }
  t.same(at.names(await collect(deps(), new Vinyl({ path: at('src/main.js'), contents: Buffer.alloc(0) }))), [
    'src/main.js',
  ]);
  for (const options of [{}, { buffer: false }, { read: false }]) {
    t.same(at.names(await collect(gulp.src(at('src/main.js'), options).pipe(deps()))), ['src/main.js', 'src/a.js']);
  }
  t.match(await failureOf(collect(deps(), 'main.js')), { code: 'INVALID_ROW' });
});

t.test('toVinyl gives a base that holds each file, and the bytes of a binary', async (t) => {
  const files = await collect(
    toVinyl({ base: 'src', cwd: at.dir }),
    { id: at('src/a.js'), source: 'a' },
    { id: 1, file: at('logo.png'), source: '\ufffd' },
    { id: at('src/b.js'), source: null },
  );
  t.same(
    files.map(({ base, relative, contents }) => [base, relative, contents]),
    [
      [at('src'), 'a.js', Buffer.from('a')],
      [at.dir, 'logo.png', Buffer.from([0xff, 0xfe, 0x80])],
      [at('src'), 'b.js', null],
    ],
  );
  t.match(await failureOf(collect(toVinyl({ base: at('src') }), { id: at('src/a.js') }, { id: at('a.js') })), {
    code: 'NAME_COLLISION',
  });
});

t.test('the example runs under gulp, and an error fails its task', async (t) => {
  const copy = project(installed('depstream', 'gulp', 'browser-pack', 'static-reference'));
  fs.cpSync(path.join(root, 'example/gulp'), copy.dir, { recursive: true });
  t.equal(shell('gulp', copy.dir).status, 0);
  t.same(await logsOf(copy.read('dist/bundle.js')), ['[Save]']);
  t.equal(copy.read('dist/bundle.css'), copy.read('src/button.css') + copy.read('src/main.css'));
  copy.write({ 'src/button.js': "require('./gone')" });
  t.match(shell('gulp', copy.dir), { status: 1, stderr: /Cannot find module '\.\/gone'/ });
});

t.test('toVinyl keeps the bytes and the mode of any file', async (t) => {
  const bytes = Buffer.from([0xff, 0xfe, 0x00, 0x80, 0xc3]);
  const at = project({ 'main.js': "require.resolve('./tool.unknown')", 'tool.unknown': bytes });
  fs.chmodSync(at('tool.unknown'), 0o755);
  const rows = await collect(deps({ follow: ['resolve'] }), new Vinyl({ path: at('main.js') }));
  const [, tool] = await collect(toVinyl(), ...rows);
  t.same([tool.contents, tool.stat.mode & 0o777], [bytes, 0o755]);
});

t.test('the copy of a linked entry has the mode of the file', async (t) => {
  const at = project({ 'real.js': '1;' });
  fs.chmodSync(at('real.js'), 0o640);
  fs.symlinkSync('real.js', at('link.js'));
  const rows = await collect(deps(), new Vinyl({ path: at('link.js'), stat: fs.lstatSync(at('link.js')) }));
  const [{ stat }] = await collect(toVinyl(), ...rows);
  t.equal(stat.mode & 0o777, 0o640);
});
