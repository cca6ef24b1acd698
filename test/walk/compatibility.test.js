'use strict';
// Where module-deps 6.2.3 is right, the rows and events must be its own.
const t = require('tap');
const browserResolve = require('browser-resolve');
const original = require('module-deps');
const nodeResolve = require('resolve');
const through = require('through');
const mdeps = require('depstream');
const { project, link, collect, failureOf, record, byId } = require('../support/project');

const appending = (text) => `module.exports = (file, options) => {
  let source = '';
  return require(${JSON.stringify(require.resolve('through'))})((chunk) => { source += chunk; }, function () { this.queue(source + '\\n//${text}' + (options.mark || '')); this.queue(null); });
};`;

const at = project({
  'package.json': {
    name: 'app',
    build: { steps: [['tag', { mark: '!' }]] },
    browser: { './server.js': './client.js', net: false, legacy: './shim.js' },
  },
  'main.js':
    "require('./lib'); require('./server'); require('net'); require('legacy'); require('plain'); require('swapped'); require('deep'); require('./data.json');",
  'server.js': '',
  'client.js': '// é',
  'shim.js': '',
  'data.json': '{"require": 1}',
  'lib/index.js': "\ufeffrequire(`../main`); require('./part.js'); require.resolve('./never'); x.require('no');",
  'lib/part.js': '#!/usr/bin/env node\nrequire("..\\x2fshim")',
  'gaps.js': "require('./gone'); require('./shim');",
  'named.js': "require('friend'); require('./widget');",
  'widget.jsx': '',
  'vendor/friend.js': '',
  'node_modules/tag/index.js': appending('tag'),
  'node_modules/stamp/index.js': appending('stamp'),
  'node_modules/plain/package.json': { name: 'plain', main: 'src/start', build: { steps: 'own' } },
  'node_modules/plain/src/start.js': "require('./more'); require('inner');",
  'node_modules/plain/src/more.js': '',
  'node_modules/plain/node_modules/own/index.js': appending('own'),
  'node_modules/plain/node_modules/inner/index.js': '',
  'node_modules/swapped/package.json': { name: 'swapped', main: 'node.js', browser: 'web.js' },
  'node_modules/swapped/web.js': '',
  'node_modules/deep/package.json': { name: 'deep', main: 'cjs/index.js', build: { steps: ['stamp'] } },
  'node_modules/deep/cjs/package.json': { type: 'commonjs' },
  'node_modules/deep/cjs/index.js': "require('./other');",
  'node_modules/deep/cjs/other.js': '',
});
const main = at('main.js');
const announcing = (file) =>
  through(undefined, function () {
    if (file.endsWith('client.js')) this.emit('dep', './widget.jsx');
    this.queue(null);
  });

// Options and inputs are made anew for each walker, since module-deps changes them.
const CASES = {
  'a path': () => [{}, main],
  'rows with their own fields': () => [{}, { file: main, id: 'start', order: 3 }, { id: at('shim.js'), entry: false }],
  'a source in the row': () => [{}, { file: at('gaps.js'), source: "require('./shim')" }],
  'a file that exists only in its row': () => [
    {},
    { file: at('lib/ghost.js'), source: "require('./part')", entry: true },
  ],
  'a relative entry': () => [{ basedir: at.dir }, './shim.js'],
  'an exposed name': () => [
    { extensions: ['.js', '.jsx'] },
    { file: at('shim'), expose: 'friend', entry: false },
    at('named.js'),
  ],
  'one file as entry and exposed': () => [
    {},
    { file: main, id: main, entry: true },
    { file: main, id: 'app', expose: 'app', entry: false },
  ],
  'noparse and noParse': () => [{ noParse: [at('lib/index.js')] }, main, { file: at('gaps.js'), noparse: true }],
  'noParse for all': () => [{ noParse: true }, main],
  'transforms of every origin': () => [
    {
      transform: ['stamp', ['tag', { mark: 1 }]],
      globalTransform: at('node_modules/tag'),
      transformKey: ['build', 'steps'],
    },
    main,
  ],
  'transform rows': () => [
    {},
    { transform: 'tag', options: { mark: 2 } },
    main,
    { transform: at('node_modules/stamp'), global: true },
  ],
  'a dep event': () => [{ transform: announcing }, main],
  'filter and postFilter': () => [
    { filter: (id) => id !== 'plain', postFilter: (_id, file) => !file.endsWith('part.js') },
    main,
  ],
  packageFilter: () => [
    { packageFilter: (pkg) => (pkg.name === 'plain' ? { ...pkg, main: 'src/more.js' } : pkg) },
    main,
  ],
  ignoreMissing: () => [{ ignoreMissing: true }, at('gaps.js'), at('nothing.js')],
  paths: () => [{ paths: ['vendor'], basedir: at.dir, extensions: ['.jsx', '.js'] }, at('named.js')],
  modules: () => [{ modules: { friend: at('client.js') }, extensions: ['.jsx'], transform: 'tag' }, at('named.js')],
  detect: () => [{ detect: (source) => (source.includes('gone') ? ['./client'] : []) }, at('gaps.js')],
  cache: () => [{ cache: { [main]: { source: 'cached', deps: { any: at('lib/part.js') } } } }, main],
  fileCache: () => [{ fileCache: { [main]: "require('./shim')" }, transform: 'tag' }, main],
  persistentCache: () => [
    {
      persistentCache: (file, _id, pkg, fallback, done) =>
        file === main
          ? done(null, { source: 'kept', package: pkg, deps: { './lib': true } })
          : fallback(file.endsWith('shim.js') ? 'given' : null, done),
    },
    main,
  ],
  'browser-resolve as the hook': () => [{ resolve: browserResolve, transformKey: ['build', 'steps'] }, main],
  'resolve as the hook': () => [{ resolve: nodeResolve }, at('node_modules/plain/src/start.js')],
};

for (const [name, make] of Object.entries(CASES)) {
  t.test(name, async (t) => {
    const [theirs, ours] = await Promise.all(
      [original, mdeps].map(async (walker) => {
        const [options, ...inputs] = make();
        const stream = walker(options);
        const heard = record(stream, 'file', 'transform', 'missing', 'package');
        const rows = byId(await collect(stream, ...inputs));
        const events = heard.map(
          ([event, first, second]) => `${event} ${{ transform: second, package: first.__dirname }[event] ?? first}`,
        );
        // module-deps looks up no package for an input that is not on disk.
        return {
          rows,
          events: events.sort().filter((event) => !name.includes('only') || !event.startsWith('package')),
          exposed: stream.options.expose,
        };
      }),
    );
    t.strictSame(ours, theirs);
  });
}

t.test("errors start with module-deps's message", async (t) => {
  at.write({ 'broken.js': "require('./shim');\nlet a = ;", 'twice.js': "const a = require('./shim');\nconst a = 2;" });
  const failing = () =>
    through(function () {
      this.emit('error', new Error('no good'));
    });
  for (const [options, file] of [
    [{}, 'gaps.js'],
    [{}, 'nothing.js'],
    [{}, 'broken.js'],
    [{}, 'twice.js'],
    [{ transform: failing }, 'main.js'],
  ]) {
    const [theirs, ours] = await Promise.all(
      [original, mdeps].map((walker) => failureOf(collect(walker({ ...options }), at(file)))),
    );
    t.equal(ours.message.slice(0, theirs.message.length), theirs.message);
  }
});

t.test('NODE_PATH is the default for paths', async (t) => {
  process.env.NODE_PATH = at('vendor');
  t.teardown(() => delete process.env.NODE_PATH);
  t.same(at.names(await collect(mdeps(at('named.js')))), ['named.js', 'vendor/friend.js', 'widget.jsx']);
});

t.test(
  'a resolve hook gets what browserify reads, and its fourth argument names the file for transforms',
  async (t) => {
    const parents = [];
    const transformed = [];
    const stream = mdeps({
      transform: (file) => transformed.push(at.relative(file)) && through(),
      globalTransform: (file) => transformed.push(`all ${at.relative(file)}`) && through(),
      resolve(id, parent, done) {
        parents.push(parent);
        if (id === './gone') done(null, at('lib/part.js'), undefined, at('node_modules/linked/part.js'));
        else done(null, id.endsWith('gaps.js') ? id : at('shim.js'));
      },
    });
    await collect(stream, at('gaps.js'));
    t.equal(parents[0].id, stream.top.id);
    t.same(
      parents.slice(1).map(({ filename, inNodeModules }) => [at.relative(filename), inNodeModules]),
      [
        ['gaps.js', false],
        ['gaps.js', false],
        ['lib/part.js', true],
      ],
    );
    t.same(transformed.sort(), ['all gaps.js', 'all node_modules/linked/part.js', 'all shim.js', 'gaps.js', 'shim.js']);
  },
);

t.test("a linked package keeps its own transforms and is spared the caller's", async (t) => {
  const linked = project({
    'app/main.js': "require('kit')",
    'app/node_modules/kit': link('../../kit'),
    'kit/package.json': { steps: './tag.js' },
    'kit/tag.js': appending('kit'),
    'kit/index.js': "require('./inner')",
    'kit/inner.js': '',
  });
  const rows = await collect(
    mdeps(linked('app/main.js'), { transform: at('node_modules/stamp'), transformKey: 'steps' }),
  );
  t.same(
    rows.map(({ source }) => source.split('//').slice(1)),
    [['stamp'], ['kit'], ['kit']],
  );
});

t.test('packageCache is read and filled', async (t) => {
  const packageCache = {
    [at('gaps.js')]: { browser: { './gone': './client.js' } },
    [at('node_modules/swapped/package.json')]: { main: '../plain/src/more.js' },
  };
  const [gaps] = await collect(mdeps(at('gaps.js'), { packageCache }));
  t.equal(gaps.deps['./gone'], at('client.js'));
  const [entry] = await collect(mdeps(main, { packageCache }));
  t.equal(entry.deps.swapped, at('node_modules/plain/src/more.js'));
  t.equal(packageCache[main].name, 'app');
  t.equal(packageCache[at('node_modules/plain/package.json')].name, 'plain');
});

t.test('_flags are the options, unless a transform brings its own', async (t) => {
  const seen = [];
  const spy = (_file, { _flags }) => seen.push(_flags.custom ?? _flags) && through();
  await collect(
    mdeps(at('shim.js'), { custom: 'yes', transform: [spy, [spy, { _flags: 7 }], [spy, Object.freeze({})]] }),
  );
  t.same(seen, ['yes', 7, 'yes']);
});
