'use strict';
// What works with browserify alone is left alone by the plugin.
const fs = require('node:fs');
const path = require('node:path');
const { PassThrough, Transform } = require('node:stream');
const acorn = require('acorn');
const browserify = require('browserify');
const t = require('tap');
const ts = require('typescript');
const plugin = require('depstream/browserify');
const { ROUTES } = require('../support/bundles');
const { root, project, installed, record, failureOf, bundleOf, logsOf, run, shell } = require('../support/project');
const { random } = require('../support/random');
const { encode } = require('@jridgewell/sourcemap-codec');

const editing = (edit) => () =>
  new Transform({ transform: (chunk, _encoding, done) => done(null, edit(String(chunk))) });

function sourceWithMap({ pick, times, below, chance }, index) {
  const lines = times(3, () => pick(['', 'a = 1;', 'process.title;', '"\u00e9 sourceMappingURL=data:";']));
  const names = chance(85)
    ? [`own${index}.ts`, `./more/../${index}.ts`, `webpack:///./${index}.js`]
    : ['shared.ts', '../up.ts'];
  const sources = names.slice(below(2), 2 + below(2));
  const segment = () =>
    pick([[below(4)], [below(4), below(sources.length), below(3), below(3)], [below(9), 0, 1, 1, 0]]);
  const mappings = encode(
    times(lines.length + Number(chance(3)) * 9, () => times(3, segment).sort((a, b) => a[0] - b[0])),
  );
  const map = {
    version: 3,
    sources,
    names: ['a'],
    mappings,
    sourceRoot: pick([undefined, '', 'src']),
    sourcesContent: chance(90) ? sources : undefined,
  };
  const inline = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
  return [...lines, pick([inline, inline, `${inline}\n`, '//# sourceMappingURL=a.js.map', ''])].join('\n');
}

t.test("a bundle with source maps is browserify's own, in a rebuild too", async (t) => {
  const wrong = [];
  for (let seed = 0; seed < Number(process.env.BUNDLES ?? 60); seed++) {
    const choose = random(seed);
    const files = choose.times(5, (index) => [`${choose.pick(['a', 'z/z'])}${index}.js`, sourceWithMap(choose, index)]);
    const at = project({
      ...Object.fromEntries(files),
      'main.js': files.map(([name]) => `require('./${name}');`).join('\n'),
    });
    const options = {
      debug: true,
      basedir: at.dir,
      ...choose.pick([{}, {}, { standalone: 'A' }, { prelude: '(\nf\n)', sourceRoot: '/r' }]),
    };
    const ours = browserify(at('main.js'), options).plugin(plugin);
    const expected = await bundleOf(browserify(at('main.js'), options));
    if ((await bundleOf(ours)) !== expected || (await bundleOf(ours)) !== expected) wrong.push(seed);
  }
  t.same(wrong, []);
});

t.test('a stream that another plugin puts before the packer sees rows with their maps', async (t) => {
  const at = project({ 'a.js': "require('./b')", 'b.ts': 'export const b: 1 = 1' });
  const bundler = browserify(at('a.js'), { debug: true }).plugin(plugin);
  const between = new PassThrough({ objectMode: true });
  const rows = record(between, 'data');
  bundler.pipeline.get('pack').unshift(between);
  t.equal(await bundleOf(bundler), await bundleOf(browserify(at('a.js'), { debug: true }).plugin(plugin)));
  t.match([rows[1][1].nomap, rows[1][1].source], [undefined, /sourceMappingURL/]);
});

t.test('TypeScript that a transform has compiled stays as it is, and other TypeScript does not', async (t) => {
  const at = project({
    'a.ts': '// mine\nexport const a: number = 1',
    'b.ts': 'const f = (a) => a; console.log(f<string>(WORD))',
  });
  const transform = editing((text) => ts.transpile(text, { module: 'commonjs' }));
  t.equal(
    await bundleOf(browserify(at('a.ts'), { transform }).plugin(plugin)),
    await bundleOf(browserify(at('a.ts'), { transform })),
  );
  const { code } = await ROUTES['browser-pack'](at('b.ts'), {
    transform: editing((text) => text.replace('WORD', '2')),
  });
  t.same(await logsOf(code), ['2']);
});

t.test('an ES5 project stays ES5, and a package still enters once', async (t) => {
  const at = project({
    'main.js': "console.log(require('two').name, require('assert').ok.name, require('refuses'))",
    'both.js': "import { name } from 'two'; console.log(name, require('./other'))",
    'other.js': "module.exports = require('two').name",
    'node_modules/two/package.json': { main: 'old.js', exports: './new.js' },
    'node_modules/two/old.js': "exports.name = 'old'",
    'node_modules/two/new.js': "export const name = 'new'",
    'node_modules/refuses/package.json': { main: 'old.js', exports: './new.js' },
    'node_modules/refuses/old.js': "throw new Error('Use exports')",
    'node_modules/refuses/new.js': 'module.exports = `new`',
    'shims.js': "require('two'); require('assert'); require('stream'); require('url')",
  });
  const logs = async (entry) => logsOf((await ROUTES.browserify(at(entry))).code);
  t.same([await logs('main.js'), await logs('both.js')], [['old ok new'], ['old old']]);
  const { code } = await ROUTES.browserify(at('shims.js'));
  t.doesNotThrow(() => acorn.parse(code, { ecmaVersion: 5 }));
});

t.test('an unknown option is a warning that names the nearest', async (t) => {
  const { code, warnings } = await ROUTES.browserify(project({ 'a.js': 'console.log(1)' })('a.js'), {
    cachedir: 'a',
    cache: 'a',
  });
  t.match(
    [await logsOf(code), warnings],
    [['1'], [0, 1].map(() => ({ code: 'UNKNOWN_OPTION', message: /--cache-dir/ }))],
  );
});

t.test('a missing replacement is named', async (t) => {
  const at = project({
    'package.json': { browser: { './a.js': './web.js' } },
    'main.js': "require('./a')",
    'a.js': '',
  });
  t.match((await failureOf(ROUTES.browserify(at('main.js')))).message, /web\.js/);
});

t.test("a name that a page's main script defines is found", async (t) => {
  const at = project({
    'index.html': '<script data-main="js/main" src="require.js"></script>',
    'require.js': '',
    'js/main.js': "define('settings', { a: 1 }); require(['app'])",
    'js/app.js': "define(['view'], function () {})",
    'js/view.js': "define(['settings'], function () {})",
  });
  const { stdout } = run('browser-bundle-deps', ['index.html'], at.dir);
  t.same(JSON.parse(stdout).find(({ id }) => id === at('js/view.js')).deps, { settings: at('js/main.js') });
});

t.test('the Vue recipe takes each kind of component, in a package of ES modules', async (t) => {
  const at = project({
    ...installed('vue'),
    'package.json': { type: 'module' },
    'transform.cjs': fs.readFileSync(path.join(root, 'example/vue/transform.cjs')),
    'main.js': `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import A from './A.vue';
      renderToString(createSSRApp(A)).then(console.log)`,
    'A.vue': `<script setup lang="ts">import B from './B.vue'; import C from './C.vue'; const { a = 1 } = defineProps<{ a?: number }>()</script>
      <template><p>{{ a as number }}<B /><C /></p></template>`,
    'B.vue':
      '<script lang="ts">export default { data: (): object => ({ b: 2 }) }</script><template><b>{{ b }}</b></template>',
    'C.vue': '<template><i>3</i></template>',
  });
  t.equal(
    shell('module-deps --commonjs -t ./transform.cjs main.js | browser-pack | node --input-type commonjs', at.dir)
      .stdout,
    '<p>1<b>2</b><i>3</i></p>\n',
  );
  const failure = await failureOf(
    ROUTES['browser-pack'](at('C.vue'), { transform: editing(() => 'export default = ') }),
  );
  t.match(failure, { code: 'CANNOT_LOWER', message: /neither JavaScript nor TypeScript/ });
});

t.test('a plugin that packs in its own way gets rows that its parser can read', async (t) => {
  const at = project({ 'a.ts': 'class A { static #a = 1; static b = A.#a } console.log(A?.b ?? 1n)' });
  const sourceFor = async (options) => {
    const bundler = browserify(at('a.ts')).plugin(plugin, options);
    const sources = new Transform({ objectMode: true, transform: (row, _encoding, done) => done(null, row.source) });
    bundler.pipeline.get('pack').splice(0, 1, sources);
    return bundleOf(bundler);
  };
  const source = await sourceFor();
  require('acorn').parse(source.replace('1n', '1'), { ecmaVersion: 2019 });
  t.same(await logsOf(source), ['1']);
  t.match(await sourceFor({ target: 'esnext' }), /static #a/);
});
