'use strict';
// The packed tarball, installed outside the checkout in place of browserify's module-deps.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const t = require('tap');
const stockBrowserify = require('browserify');
const { packed } = require('../support/packed');
const manifest = require('../../package.json');
const { root, project, link, record, bundleOf, logsOf } = require('../support/project');

const at = project({
  'main.js':
    "console.log(require('./a'), require('./data.json').n, require('path').basename(__filename), require('fs').readFileSync(__dirname + '/data.json', 'utf8'))",
  'a.js': "module.exports = [1].map((n) => `a${n}`)[0]; try { require('events') } catch {}",
  'data.json': { n: 1 },
});

function sh(command, cwd = at.dir) {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    shell: true,
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return stdout;
}
const tool = (name) => path.join(root, 'node_modules/.bin', name);

const { staging, tarball, files } = packed();
at.write({
  'package.json': {
    private: true,
    dependencies: { depstream: `file:${tarball}`, browserify: '17', watchify: '4', '@types/node': '20' },
    overrides: { 'module-deps': `file:${tarball}` },
  },
});
sh('npm install --prefer-offline --ignore-scripts --no-audit --no-fund');
const installedRequire = createRequire(at('main.js'));
const entries = Object.keys(manifest.exports)
  .filter((key) => !key.endsWith('.json'))
  .map((key) => `depstream${key.slice(1)}`);

t.test('under overrides, browserify writes the same bundles', async (t) => {
  t.equal(createRequire(installedRequire.resolve('browserify'))('module-deps/package.json').name, 'depstream');
  const swapped = installedRequire('browserify');
  // The same installed browserify, with the original put back, is the yardstick: ids depend on the shims' paths.
  const originalDeps = require('module-deps');
  const slot = createRequire(installedRequire.resolve('browserify')).resolve('module-deps');
  delete require.cache[installedRequire.resolve('browserify')];
  const ours = require.cache[slot].exports;
  require.cache[slot].exports = originalDeps;
  const plain = installedRequire('browserify');
  require.cache[slot].exports = ours;
  t.same(
    [
      swapped()._mdeps instanceof originalDeps,
      plain()._mdeps instanceof originalDeps,
      stockBrowserify()._mdeps instanceof originalDeps,
    ],
    [false, true, true],
  );

  const brfs = require.resolve('brfs');
  const variants = {
    plain: (make) => make(),
    debug: (make) => make({ debug: true }),
    standalone: (make) => make({ standalone: 'app' }),
    brfs: (make) => make().transform(brfs),
    babelify: (make) =>
      make({ debug: true }).transform(require.resolve('babelify'), { presets: [require.resolve('@babel/preset-env')] }),
    'require and external': (make) =>
      make().require('./a.js', { expose: 'a' }).require('util').external('events').ignore('path'),
  };
  for (const [name, configure] of Object.entries(variants)) {
    const [actual, expected] = await Promise.all(
      [swapped, plain].map((browserify) =>
        bundleOf(configure((options) => browserify('main.js', { basedir: at.dir, ...options }))),
      ),
    );
    t.ok(actual === expected, name);
  }

  const linked = project({
    'app/main.js': "console.log(require('kit'), require('../loose'), require('nested'), 'WORD')",
    'app/start.js': link('main.js'),
    'app/node_modules/kit': link('../../kit'),
    'app/node_modules/nested/package.json': {
      main: 'lib/a.js',
      browser: { './lib/b.js': false },
      browserify: { transform: ['../swap.js'] },
    },
    'app/node_modules/nested/swap.js': link('../../../kit/swap.js'),
    'app/node_modules/nested/lib/package.json': { name: 'inner' },
    'app/node_modules/nested/lib/a.js': "module.exports = ['WORD', require('./b')]",
    'app/node_modules/nested/lib/b.js': "module.exports = 'WORD'",
    'app/node_modules/only-here.js': '',
    'app/lost.js': "require('./shared')",
    'app/shared': link('../shared'),
    'shared/index.js': "require('only-here')",
    'kit/package.json': { browserify: { transform: [['./swap.js', { to: 'kit' }]] } },
    'kit/swap.js':
      "module.exports = (file, { to }) => new (require('stream').Transform)({ transform: (chunk, _, done) => done(null, String(chunk).replace('WORD', to)) })",
    'kit/index.js': "module.exports = ['WORD', require('../loose')]",
    'app/node_modules/loose.js': '',
    'loose.js': "module.exports = 'WORD'",
  });
  for (const [entry, options] of [
    ['main.js', {}],
    ['start.js', { preserveSymlinks: true }],
    ['lost.js', {}],
  ]) {
    const [actual, expected] = await Promise.all(
      [swapped, plain].map(async (browserify) => {
        const bundler = browserify(entry, { basedir: linked('app'), ...options }).transform(linked('kit/swap.js'), {
          to: 'app',
        });
        const heard = record(bundler, 'package');
        return [await bundleOf(bundler).catch(({ message }) => message), heard.map(([, pkg]) => pkg.__dirname).sort()];
      }),
    );
    t.strictSame(actual, expected, `links and packages' own transforms: ${entry}`);
  }

  const watched = swapped('main.js', {
    basedir: at.dir,
    cache: {},
    packageCache: {},
    plugin: [installedRequire('watchify')],
    transform: [brfs],
  });
  t.same(await logsOf(await bundleOf(watched)), ['a1 1 main.js {"n":1}']);
  const editing = setInterval(() => at.write({ 'a.js': "module.exports = 'edited'" }), 300);
  await new Promise((resolve) => watched.once('update', resolve));
  clearInterval(editing);
  t.match(await logsOf(await bundleOf(watched)), [/^edited/]);
  watched.close();
});

t.test('every entry and command works', async (t) => {
  at.write({
    'load.mjs': `import { createRequire } from 'node:module'; import { why } from 'depstream/graph'; import { FormatStream } from 'depstream/amd';
      for (const name of ${JSON.stringify(entries)}) console.log((await import(name)).default === createRequire(import.meta.url)(name) && typeof why === typeof FormatStream);`,
    'app.tsx': 'const n: number = 5; export default console.log(n)',
  });
  t.equal(sh('node load.mjs 2>&1'), 'true\n'.repeat(9));
  for (const name of Object.keys(manifest.bin))
    t.equal(sh(`node_modules/.bin/${name} --version`).trim(), manifest.version);
  t.equal(sh('npx browserify -p depstream/browserify app.tsx | node'), '5\n');
  t.match(sh('npx module-graph html app.tsx'), /^<!doctype html>/);
});

t.test('a plain CommonJS walk loads no parser or resolver', async (t) => {
  const loaded = sh(
    `node -e "require('depstream')('a.js').resume().on('end', () => console.log(Object.keys(require.cache).join()))"`,
  );
  const packages = new Set(loaded.split(',').map((file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1]));
  const isOurs = (name) => name in manifest.dependencies || /^@(?:oxc|rolldown|esbuild)/.test(name);
  t.same([...packages].filter(isOurs), ['readable-stream']);
});

t.test('a strict TypeScript consumer compiles from CommonJS and ES modules', async (t) => {
  const consumer = fs.readFileSync(path.join(__dirname, 'consumer.ts.txt'), 'utf8');
  at.write({ 'consumer.cts': consumer, 'consumer.mts': consumer });
  t.equal(sh(`${tool('tsc')} --strict --noEmit --module node16 --types node consumer.cts consumer.mts`), '');
  const declarations = files.map((file) => file.path).filter((name) => name.endsWith('.d.ts'));
  t.same(
    declarations.filter((name) => /[:<|,] ?any\b/.test(staging.read(name).replace(/\/\*[^]*?\*\//g, ''))),
    [],
  );
});

t.test('the package is tidy', async (t) => {
  t.match(sh(`${tool('publint')} run --strict ${tarball}`), /All good/);
  t.match(sh(`${tool('attw')} ${tarball}`), /No problems found/);
  const code = files
    .filter((file) => file.path.endsWith('.js'))
    .map((file) => staging.read(file.path))
    .join();
  t.same(
    Object.keys(manifest.dependencies).filter(
      (name) => ![...`'"\``].some((quote) => code.includes(`require(${quote}${name}`)),
    ),
    [],
  );
});
