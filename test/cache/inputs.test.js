'use strict';
const fs = require('node:fs');
const browserify = require('browserify');
const t = require('tap');
const mdeps = require('depstream');
const plugin = require('depstream/browserify');
const { project, installed, collect, record, bundleOf, logsOf, shell } = require('../support/project');
const { transformOf, takeRuns, outcomeOf } = require('./support');

const TWO_FILES = { 'main.js': "require('./b'); 'WORD'", 'b.js': "'WORD'" };
const CACHED = ['main.js', '-t', './words.js', '--cache-dir', 'kept'];
const codesIn = (heard) => heard.map(([, { code }]) => code);

async function walk(at, options) {
  const stream = mdeps(at('main.js'), { basedir: at.dir, cacheDir: 'kept', ...options });
  const warnings = record(stream, 'warning');
  return { sources: (await collect(stream)).map(({ source }) => source), codes: codesIn(warnings) };
}

t.test('only what an input reaches is done again, and no value of a variable is stored', async (t) => {
  const at = project({ ...TWO_FILES, 'words.js': transformOf("(process.env.TOKEN, fs.existsSync('.wordrc'), text)") });
  const runsAfter = (env, ...more) => (outcomeOf(at, [...CACHED, ...more], env), takeRuns(at));
  t.same(runsAfter({}), ['b.js', 'main.js']);
  t.same(runsAfter({ UNRELATED: '1' }, '--ndjson'), []);
  t.same(runsAfter({ TOKEN: 'a-secret-value' }), ['b.js', 'main.js']);
  t.same(runsAfter({}), [], 'the version before is still there');
  t.same(runsAfter({}, '--cache-key', 'other'), ['b.js', 'main.js']);
  at.write({ '.babelrc': '{}' });
  t.same(runsAfter({}), []);
  at.write({ '.wordrc': '{}' });
  t.same(runsAfter({}), ['b.js', 'main.js']);
  t.notOk(fs.readdirSync(at('kept')).some((name) => at.read(`kept/${name}`).includes('a-secret-value')));
});

t.test('what a transform loads counts, however it is loaded', async (t) => {
  const LOADS = {
    'late.js': "require(['.', 'late.js'].join('/'))",
    'detached.js': "require('module').createRequire(__filename)('./detached' + '.js')",
    'inner.js': "import('./outer.mjs').then((m) => m.default)",
    'node_modules/p/word.js': "require('p')()",
  };
  for (const [name, load] of Object.entries(LOADS)) {
    const words = transformOf(`Promise.resolve(${load}).then((word) => text.replace('WORD', word))`);
    const at = project({
      ...TWO_FILES,
      'words.js': words,
      'outer.mjs': "export { default } from './inner.js'",
      'node_modules/p/index.js': "module.exports = () => import('./outer.mjs').then((m) => m.default)",
      'node_modules/p/outer.mjs': "export { default } from './word.js'",
    });
    for (const word of ['first', 'other']) {
      at.write({ [name]: `module.exports = '${word}'` });
      t.match(outcomeOf(at, CACHED), { stdout: word, stderr: /^$/ }, name);
    }
  }
});

t.test('a file that an option names counts, and so does a folder that was announced', async (t) => {
  const listing = "(stream.emit('file', 'all'), text + fs.readdirSync('all') + fs.readFileSync(options.from))";
  const at = project({ 'main.js': '//', 'all/a': '', 'word.txt': 'one', 'words.js': transformOf(listing) });
  const source = () =>
    JSON.parse(
      outcomeOf(at, ['main.js', '-t', '[', './words.js', '--from', 'word.txt', ']', '--cache-dir', 'kept']).stdout,
    )[0].source;
  t.equal(source(), '//aone');
  at.write({ 'word.txt': 'two' });
  t.equal(source(), '//atwo');
  at.write({ 'all/b': '' });
  t.equal(source(), '//a,btwo');
});

t.test('a function is known by its module or its cacheKey; any other gets one warning', async (t) => {
  const at = project({ ...TWO_FILES, 'words.js': transformOf("text.replace('WORD', options.word?.() ?? 'x')") });
  const words = require(at('words.js'));
  const twice = async (transform) => {
    await walk(at, { transform });
    takeRuns(at);
    return [(await walk(at, { transform })).codes, takeRuns(at).length];
  };
  const closure = (file, options) => words(file, options);
  t.same(await twice(words), [[], 0]);
  t.same(await twice(closure), [['NOT_CACHED'], 2]);
  t.same(await twice([words, { word: () => 'y' }]), [['NOT_CACHED'], 2]);
  t.same(await twice(Object.assign(closure, { cacheKey: '1' })), [[], 0]);
  await walk(at, { transform: Object.assign(closure, { cacheKey: '2' }) });
  t.equal(takeRuns(at).length, 2);
});

t.test('a process that holds old code of a transform does not store its output', async (t) => {
  const at = project({ ...TWO_FILES, 'words.js': transformOf("text.replace('WORD', 'old')") });
  await walk(at, { transform: './words.js', cacheDir: undefined });
  await new Promise((resolve) => setTimeout(resolve, 20));
  at.write({ 'words.js': transformOf("text.replace('WORD', 'new')") });
  t.match(await walk(at, { transform: './words.js' }), { sources: [/old/], codes: ['NOT_CACHED'] });
  delete require.cache[at('words.js')];
  t.match(await walk(at, { transform: './words.js' }), { sources: [/new/], codes: { length: 0 } });
});

t.test("a warm walk has the events of a cold one, and those of its transforms' streams", async (t) => {
  const body =
    "(stream.emit('file', __filename), stream.emit('dep', './b'), stream.emit('css', { a: 1 }), stream.emit('live', stream), text)";
  const at = project({
    ...TWO_FILES,
    'main.js': "import { a } from './b'; import 'fs'; a",
    'b.js': 'export {}',
    'words.js': transformOf(body),
  });
  const hear = async (...names) => {
    const stream = mdeps(at('main.js'), { basedir: at.dir, cacheDir: 'kept', commonjs: true, transform: './words.js' });
    const heard = record(stream, 'file', 'package', 'builtin', 'warning', 'data');
    const inner = {};
    stream.on('transform', (transform, file) => (inner[file] = record(transform, ...names)));
    await collect(stream);
    return { heard, inner };
  };
  const cold = await hear('file', 'dep', 'css');
  t.match(cold.heard.at(-1), ['warning', { code: 'MISSING_EXPORT' }]);
  takeRuns(at);
  t.strictSame([await hear('file', 'dep', 'css'), takeRuns(at)], [cold, []]);
  t.match(
    [(await hear('live')).inner[at('b.js')], takeRuns(at).length],
    [[['live']], 2],
    'what cannot be kept is made again',
  );
});

t.test('the plugin, gulp and the other commands give the same from the cache', async (t) => {
  const at = project({
    ...installed('depstream', 'babelify', '@babel', 'gulp'),
    'main.js': "import { b } from './b'; console.log(b ?? 0, process.title, __filename); require('./c.json')",
    'b.ts': 'export const b: number = 1',
    'c.json': {},
    'dead.js': '',
    'site.scss': "@use 'part'; a { b: url(dot.svg) }",
    '_part.scss': '',
    'dot.svg': '<svg/>',
    'build.js': `require('gulp').src('main.js').pipe(require('depstream/gulp').deps({ commonjs: true, cacheDir: process.argv[3] }))
      .on('data', ({ source }) => console.log(source))`,
  });
  for (const line of [
    'browserify -d main.js -t [ babelify --presets [ @babel/preset-env ] ] -p [ depstream/browserify CACHE ]',
    'node build.js CACHE',
    'module-graph unused . main.js CACHE',
    'module-assets site.scss CACHE',
    'browser-bundle-deps main.js CACHE',
  ]) {
    fs.rmSync(at('kept'), { recursive: true, force: true });
    const [cold, ...others] = ['', '--cache-dir kept', '--cache-dir kept'].map((flag) => {
      const { status, stdout, stderr } = shell(line.replace('CACHE', flag), at.dir);
      return { status, stdout, stderr };
    });
    t.strictSame([others, cold.stdout !== '', fs.readdirSync(at('kept')).length], [[cold, cold], true, 1], line);
  }
});

t.test(
  "a rebuild from browserify's cache keeps its warnings, and sees the matches of a glob come and go",
  async (t) => {
    const at = project({
      'main.js': "import { none } from './a'; console.log(Object.keys(import.meta.glob('./all/*.js')), none)",
      'a.js': 'export {}',
      'all/a.js': '',
      'all/broken.js': 'export let',
    });
    const bundler = browserify(at('main.js'), { cache: {}, packageCache: {} })
      .plugin(plugin)
      .plugin(require('watchify'));
    t.teardown(() => bundler.close());
    const heard = record(bundler, 'warning');
    const build = async () => [await logsOf(await bundleOf(bundler)), codesIn(heard.splice(0))];
    const codes = ['BROKEN_MATCH', 'MISSING_EXPORT'];
    t.same(await build(), [['./all/a.js,./all/broken.js '], codes]);
    t.same(await build(), [['./all/a.js,./all/broken.js '], codes]);
    fs.renameSync(at('all/a.js'), at('all/b.js'));
    t.same(await build(), [['./all/b.js,./all/broken.js '], codes]);
  },
);

t.test('an entry of persistentCache loses nothing as JSON, and one without a record still serves', async (t) => {
  const at = project({
    'main.js': "import { none } from './a'; try { import('./gone').catch(none) } catch {}",
    'a.js': 'export {}',
  });
  const kept = {};
  const walkWith = (change) =>
    walk(at, {
      cacheDir: undefined,
      commonjs: true,
      persistentCache: (file, _id, _pkg, fallback, done) =>
        kept[file]
          ? done(null, change(JSON.parse(kept[file])))
          : fallback(null, (error, entry) => ((kept[file] = JSON.stringify(entry)), done(error, entry))),
    });
  const cold = await walkWith();
  t.same(cold.codes, ['MISSING_EXPORT']);
  t.strictSame(await walkWith((entry) => entry), cold);
  t.same((await walkWith((entry) => ({ ...entry, record: undefined, deps: { './a': true } }))).sources, cold.sources);
  t.same((await walkWith((entry) => ({ ...entry, source: 'mine', deps: {} }))).sources, ['mine']);
});

t.test('a variable counts if a package reads it, and not if its name is just a word there', async (t) => {
  const code = `const { TAKEN } = process.env, { env } = process, T = [env.MEMBER, env['KEY']];\n${transformOf('text').replaceAll('__dirname', 'process.cwd()')}`;
  const at = project({ 'main.js': '', 'node_modules/words/index.js': code });
  const runsWith = (name) => (
    outcomeOf(at, ['main.js', '-t', 'words', '--cache-dir', 'kept'], { [name]: '1' }),
    takeRuns(at).length
  );
  t.same(['FIRST', 'T', 'TAKEN', 'MEMBER', 'KEY'].map(runsWith), [1, 0, 1, 1, 1]);
});
