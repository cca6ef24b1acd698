'use strict';
const { once } = require('node:events');
const { SourceMap } = require('node:module');
const { PassThrough, Transform } = require('node:stream');
const vm = require('node:vm');
const browserify = require('browserify');
const t = require('tap');

const mdeps = require('depstream');
const plugin = require('depstream/browserify');
const { ROUTES, esbuildBundle } = require('../support/bundles');
const { project, collect, failureOf, record, bin, run, shell, logsOf, pack, bundleOf } = require('../support/project');

const production = true;
const build = (entry, options) => ROUTES['browser-pack'](entry, { production, ...options });

const library = (sideEffects) => ({
  'node_modules/kit/package.json': { main: 'index.js', sideEffects },
  'node_modules/kit/index.js':
    "export { a } from './a'; export { b } from './b'; export * from './setup'; export { c } from './c'",
  'node_modules/kit/a.js': "export const a = 'used'; export const spare = () => 'spare'",
  'node_modules/kit/b.js': "console.log('b runs'); export const b = 1",
  'node_modules/kit/c.js': 'export const c = 1',
  'node_modules/kit/setup.js': "console.log('setup runs'); export const d = 1",
  'main.js': "import { a } from 'kit'; console.log(a, process.env.NODE_ENV)",
});

t.test('sideEffects decides which unused files run', async (t) => {
  for (const [sideEffects, expected] of [
    [undefined, ['b runs', 'setup runs']],
    [false, []],
    [['./setup.js'], ['setup runs']],
    [['b.*'], ['b runs']],
  ])
    for (const [route, bundle] of Object.entries(ROUTES)) {
      const { code } = await bundle(project(library(sideEffects))('main.js'), { production });
      t.same(await logsOf(code), [...expected, 'used production'], `${JSON.stringify(sideEffects)} by ${route}`);
      t.notMatch(code, 'spare');
    }
});

t.test('a file behind an unused re-export of a pure package is not read', async (t) => {
  const at = project({ ...library(false), 'node_modules/kit/b.js': 'not a script (' });
  const read = [];
  await build(at('main.js'), { globalTransform: (file) => (read.push(at.relative(file)), new PassThrough()) });
  t.same(read.sort(), ['main.js', 'node_modules/kit/a.js', 'node_modules/kit/index.js']);
});

t.test("the user's own NODE_ENV wins", async (t) => {
  const { code } = await build(project(library(false))('main.js'), { define: { 'process.env.NODE_ENV': '"test"' } });
  t.same(await logsOf(code), ['used test']);
});

t.test('what runs as it loads stays, and each file keeps its mode', async (t) => {
  const at = project({
    'main.js': `import './effects'; import old from './old'; /*! a licence */
      console.log(old, (function () { return this === undefined })())`,
    'effects.js': `class Unused { static { console.log('block') } }
      const box = { get a() { console.log('getter') } }; box.a;
      export function peek() { const secretName = 'seen'; return eval('secret' + 'Name') } console.log(peek())`,
    'old.js': "leaked = 1; with ({ a: 010 }) module.exports = [a, leaked, require('./new').isStrict]",
    'new.js': 'export const isStrict = (function () { return this === undefined })()',
  });
  const expected = await logsOf((await ROUTES['browser-pack'](at('main.js'))).code);
  t.same(expected, ['block', 'getter', 'seen', '8,1,true true']);
  for (const target of [undefined, 'es5']) {
    const { code } = await build(at('main.js'), { target });
    t.same(await logsOf(code), expected, target);
    t.match(code, '/*! a licence */');
  }
});

t.test('keepNames keeps the names of functions and classes', async (t) => {
  const at = project({
    'main.js': `import { Shape as Other } from './a'; class Shape {} const arrow = () => {};
      console.log(Shape.name, Other.name, arrow.name)`,
    'a.js': 'export class Shape {}',
  });
  for (const target of [undefined, 'es5'])
    t.same(await logsOf((await build(at('main.js'), { keepNames: true, target })).code), ['Shape Shape arrow'], target);
  t.notMatch((await build(at('main.js'))).code, 'arrow');
  at.write({ 'main.js': 'class A { #run() {} name = this.#run.name } console.log(new A().name)' });
  t.same(await logsOf((await build(at('main.js'), { keepNames: true })).code), ['#run']);
});

t.test('the bytes are the same in every folder, and from the cache', async (t) => {
  const files = { ...library(['./setup.js']), 'other.js': "console.log(require('./a.json'))", 'a.json': [1] };
  const [here, there] = [project(files), project(files)];
  const line = 'module-deps --production main.js other.js --cache-dir .cache | browser-pack';
  const { stdout } = shell(line, here.dir);
  t.same(await logsOf(stdout), ['setup runs', 'used production', '1']);
  t.equal(shell(line, here.dir).stdout, stdout);
  t.equal(shell(line, there.dir).stdout, stdout);
  t.notMatch(stdout, here.dir);
});

t.test('several entries run in their order, and share their modules', async (t) => {
  const at = project({
    'z.js': "import { next } from './count'; console.log('z', next())",
    'a.js': "console.log('a', require('./count').next())",
    'count.js': 'let count = 0; export const next = () => ++count',
  });
  for (const [route, bundle] of Object.entries(ROUTES))
    t.same(await logsOf((await bundle([at('z.js'), at('a.js')], { production })).code), ['z 1', 'a 2'], route);
});

t.test('CommonJS runs in its turn among ES modules', async (t) => {
  const at = project({
    'main.js': "import './all'; import './b'; import './c'",
    'all.js': "export * from './a'; import './new'",
    'new.js': "console.log('new'); export {}",
    'a.js': "console.log('a')",
    'b.js': "console.log('b'); require('./c')",
    'c.js': "console.log('c')",
  });
  t.same(await logsOf((await build(at('main.js'))).code), ['a', 'new', 'b', 'c']);
  t.same(await logsOf((await build([at('b.js'), at('c.js')])).code), ['b', 'c']);
});

t.test('transforms and post-transforms run on each file', async (t) => {
  const at = project({ 'main.js': "import { a } from './a'; console.log(a, 'ONE')", 'a.js': "export const a = 'TWO'" });
  const replace = (from, to) => () =>
    new Transform({ transform: (chunk, _encoding, next) => next(null, String(chunk).replace(from, to)) });
  const { code } = await build(at('main.js'), { transform: replace('ONE', '1'), postTransform: replace('TWO', '2') });
  t.same(await logsOf(code), ['2 1']);
});

t.test('a source map leads to the sources', async (t) => {
  const source = "type A = string;\nexport function fail(): A {\n  throw new Error('here');\n}";
  const at = project({ 'main.js': "import { fail } from './a';\nsetTimeout(fail)", 'a.ts': source });
  for (const target of [undefined, 'es5']) {
    const { code } = await build(at('main.js'), { debug: true, basedir: at.dir, target });
    const lines = code.trimEnd().split('\n');
    const map = new SourceMap(JSON.parse(Buffer.from(lines.at(-1).split('base64,')[1], 'base64')));
    const line = lines.findIndex((text) => text.includes('here'));
    t.match(map.findEntry(line, lines[line].indexOf('here')), { originalSource: /^a\.ts$/, originalLine: 2 }, target);
    t.ok(map.payload.sourcesContent.includes(source));
  }
});

t.test("browserify's globals, require, external and standalone", async (t) => {
  const at = project({
    'main.js':
      "import { name } from 'shared'; import path from 'path'; console.log(name, path.join('a', 'b'), Buffer.from('a')[0])",
    'shared.js': "export const name = 'shared'; export default 1",
  });
  const bundler = (...given) => browserify(...given).plugin(plugin, { production });
  const vendor = await bundleOf(bundler().require(at('shared.js'), { expose: 'shared' }));
  const app = await bundleOf(bundler(at('main.js')).external('shared'));
  t.same(await logsOf(`${vendor};${app}`), ['shared a/b 97']);
  const self = {};
  vm.runInNewContext(await bundleOf(bundler(at('shared.js'), { standalone: 'Kit' })), { self });
  t.same({ ...self.Kit }, { name: 'shared', default: 1 });
});

t.test('watchify sees each file of the bundle, and one that a change brings in', async (t) => {
  const at = project({ ...library(false), 'main.js': "import './own'", 'own.js': "console.log('first')" });
  const bundler = browserify(at('main.js'), { cache: {}, packageCache: {} })
    .plugin(plugin, { production })
    .plugin('watchify', { delay: 10, poll: 20 });
  t.teardown(() => bundler.close());
  t.same(await logsOf(await bundleOf(bundler)), ['first']);
  for (const [file, source, expected] of [
    ['own.js', "import { a } from 'kit'; console.log(a)", 'used'],
    ['node_modules/kit/a.js', "export const a = 'edited'", 'edited'],
  ]) {
    // A watcher is not ready at once.
    const writing = setInterval(() => at.write({ [file]: source }), 300);
    await once(bundler, 'update');
    clearInterval(writing);
    t.same(await logsOf(await bundleOf(bundler)), [expected], file);
  }
});

t.test('errors and warnings are ours, at the place in the source', async (t) => {
  const at = project({
    'syntax.ts': 'type A = 1;\nlet a = (;',
    'missing.js': "\nimport './gone'",
    'dynamic.js': '\n\nrequire(name)',
  });
  for (const file of ['syntax.ts', 'missing.js']) {
    const { code, message } = await failureOf(ROUTES['browser-pack'](at(file)));
    t.match(await failureOf(build(at(file))), { code, message }, file);
  }
  const { warnings } = await ROUTES['browser-pack'](at('dynamic.js'));
  t.equal(warnings.length, 1);
  t.same((await build(at('dynamic.js'))).warnings, warnings);
});

t.test('what needs a row for each file refuses merged rows', async (t) => {
  const at = project({ 'main.js': "require('./a')('x')", 'a.js': 'module.exports = () => {}' });
  at.write({ 'rows.json': run('module-deps', ['--production', 'main.js'], at.dir).stdout });
  for (const line of [
    'module-references < rows.json',
    'module-assets < rows.json',
    'module-graph packages < rows.json',
  ])
    t.match(shell(line, at.dir), { status: /^[12]$/, stderr: /without .*production/ }, line);
  const exposing = browserify(at('main.js'), { exposeAll: true }).plugin(plugin, { production });
  t.match(await failureOf(bundleOf(exposing)), { code: 'MERGED_ROWS' });
});

t.test('only a production build loads rolldown', async (t) => {
  const at = project({
    'main.ts': 'export const a: number = 1',
    'spy.js': `const { dlopen } = process;
      process.dlopen = (module, file, ...rest) => (console.error(file), dlopen(module, file, ...rest))`,
  });
  const loaded = (flag) => shell(`node -r ./spy.js '${bin('module-deps')}' ${flag} main.ts`, at.dir).stderr;
  t.match(loaded('--production'), 'rolldown');
  t.notMatch(loaded('--commonjs'), 'rolldown');
});

t.test('a stream gives few rows, marked as merged', async (t) => {
  const at = project(library(false));
  const stream = mdeps(at('main.js'), { production });
  const files = record(stream, 'file');
  const rows = await collect(stream);
  t.match(rows, [{ entry: true, merged: true, file: at('main.js') }]);
  t.equal(rows.length, 1);
  t.equal(files.length, 3);
  const define = { 'process.env.NODE_ENV': '"production"' };
  t.same(await logsOf(await pack(rows)), await logsOf(await esbuildBundle(at('main.js'), { define })));
});
