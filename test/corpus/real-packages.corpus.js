'use strict';
// Real packages, against the tools that are the authority on each.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { fileURLToPath } = require('node:url');
const { isDeepStrictEqual } = require('node:util');
const t = require('tap');
const detective = require('detective');
const esbuild = require('esbuild');
const less = require('less');
const original = require('module-deps');
const sass = require('sass');
const svelte = require('svelte/compiler');
const { globSync } = require('tinyglobby');
const ts = require('typescript');
const mdeps = require('depstream');
const bdeps = require('depstream/amd');
const { Source } = require('../../dist/languages/source');
const { Project } = require('../../dist/resolve/project');
const { Resolver } = require('../../dist/resolve/resolver');
const { compareScript } = require('../fuzz/scripts');
const { compareStyle } = require('../fuzz/styles');
const { corpus } = require('../support/corpus');
const { language, localImportsIn } = require('../support/languages');
const { collect, byId, run, project, link } = require('../support/project');
const { tracedByRequireJs } = require('../support/requirejs');

const modules = (...segments) => corpus('node_modules', ...segments);
const filesOf = async (stream) => (await collect(stream)).map(({ id }) => id).sort();
const everyFile = (pattern) =>
  globSync(pattern, { cwd: modules(), absolute: true, expandDirectories: false }).map((file) => [
    file,
    fs.readFileSync(file, 'utf8'),
  ]);

function sameFiles(t, actual, expected, count) {
  t.same(actual, expected.toSorted());
  t.equal(actual.length, count);
}

t.test("rows are module-deps's", async (t) => {
  for (const entry of ['cjs.js', 'big.js']) {
    const expected = byId(await collect(original(), corpus(entry)));
    t.ok(isDeepStrictEqual(byId(await collect(mdeps(), corpus(entry))), expected), entry);
    t.ok(
      isDeepStrictEqual(byId(JSON.parse(run('module-deps', [entry], corpus()).stdout)), expected),
      `${entry} from the command`,
    );
  }
});

t.test('the scanner agrees with detective and the full parser on every file', async (t) => {
  const files = everyFile('**/*.{js,cjs,mjs,ts}');
  const wrong = files.filter(([file, source]) => {
    const compared = compareScript(source, file.endsWith('.ts') ? 'ts' : 'js');
    if (compared) return !isDeepStrictEqual(compared.actual, compared.expected);
    // Our parser rejects it; the scanner must still agree wherever detective has an answer.
    let expected;
    try {
      expected = detective(source);
    } catch {
      return false;
    }
    return (
      expected.length > 0 &&
      !isDeepStrictEqual(
        new Source(source, language('js')).detect().edges.map(({ id }) => id),
        expected,
      )
    );
  });
  t.same(
    wrong.map(([file]) => file),
    [],
  );
  t.ok(files.length > 10_000, `${files.length} files`);
});

t.test('the stylesheet tokenizer agrees with postcss on every CSS file', async (t) => {
  const compared = everyFile('**/*.css').map(([file, source]) => ({ file, ...compareStyle(source, 'css') }));
  t.same(
    compared.filter(({ actual, expected }) => !isDeepStrictEqual(actual, expected)).map(({ file }) => file),
    [],
  );
  t.ok(compared.length > 30);
});

t.test("ES modules reach esbuild's files", async (t) => {
  const { metafile } = await esbuild.build({
    entryPoints: ['esm.mjs'],
    absWorkingDir: corpus(),
    bundle: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  sameFiles(
    t,
    await filesOf(mdeps(corpus('esm.mjs'))),
    Object.keys(metafile.inputs).map((name) => corpus(name)),
    1396,
  );
});

t.test('rxjs reaches the files that TypeScript loads', async (t) => {
  const entry = modules('rxjs/src/index.ts');
  const loaded = ts
    .createProgram([entry], { noLib: true, types: [] })
    .getSourceFiles()
    .map(({ fileName }) => path.resolve(fileName));
  sameFiles(
    t,
    await filesOf(mdeps(entry, { all: true })),
    loaded.filter((file) => file.startsWith(modules('rxjs'))),
    237,
  );
});

t.test('with the node condition, every export resolves as in Node', async (t) => {
  const ids = everyFile('{*,@*/*}/package.json').flatMap(([file, text]) => {
    const dir = path.dirname(file);
    const name = path.relative(modules(), dir);
    const subpaths = Object.keys(Object(JSON.parse(text).exports)).filter((key) => key.startsWith('./'));
    const inside = subpaths.some((key) => key.includes('*')) ? globSync('**/*.js', { cwd: dir }) : [];
    const tails = inside.flatMap((item) =>
      item.split('/').map((_segment, index, segments) => segments.slice(index).join('/')),
    );
    const fillings = [...new Set(tails.flatMap((tail) => [tail, tail.replace(/\.js$/, '')]))];
    const expanded = subpaths.flatMap((key) =>
      key.includes('*') ? fillings.map((filling) => key.replace('*', filling)) : key,
    );
    return [
      name,
      ...(subpaths.length > 0 ? [`${name}/not-exported`] : []),
      ...expanded.map((key) => name + key.slice(1)),
    ];
  });
  const ask = `import fs from 'node:fs'; import { createRequire } from 'node:module'; import { fileURLToPath } from 'node:url';
    const file = (find) => { try { const found = find(); return fs.statSync(found).isFile() ? found : null; } catch { return null; } };
    const { resolve } = createRequire(import.meta.url);
    console.log(JSON.stringify(JSON.parse(fs.readFileSync(0)).map((id) => [file(() => resolve(id)), file(() => fileURLToPath(import.meta.resolve(id)))])));`;
  const options = {
    cwd: corpus(),
    input: JSON.stringify(ids),
    maxBuffer: 2 ** 28,
    env: { ...process.env, NODE_OPTIONS: '' },
  };
  const expected = JSON.parse(
    execFileSync(process.execPath, ['--no-deprecation', '--input-type=module', '-e', ask], options),
  );
  const resolver = new Resolver(new Project({ conditions: ['node'] }));
  const ours = (id) =>
    ['require', 'import'].map((kind) => {
      const found = resolver.find({ id, kind }, { file: corpus('cjs.js'), dir: corpus() });
      return found instanceof Error ? null : (found.file ?? null);
    });
  t.same(
    ids.filter((id, index) => !isDeepStrictEqual(ours(id), expected[index])),
    [],
  );
  t.ok(expected.filter(([file]) => file).length > 1000, `${ids.length} specifiers`);
});

t.test('AMD reaches the files that the requirejs optimizer traces', async (t) => {
  sameFiles(
    t,
    await filesOf(bdeps(modules('jquery/src/jquery.js'))),
    await tracedByRequireJs({ baseUrl: modules('jquery/src'), name: 'jquery' }),
    111,
  );
  const requireConfig = { baseUrl: modules(), packages: ['dojo'] };
  const traced = await tracedByRequireJs({ ...requireConfig, name: 'dojo/store/Memory' });
  t.same(await filesOf(bdeps(modules('dojo/store/Memory.js'), { requireConfig })), traced);
  t.ok(traced.length > 5);
});

t.test('stylesheets reach the files that sass and less load', async (t) => {
  const scss = modules('bootstrap/scss/bootstrap.scss');
  sameFiles(
    t,
    await filesOf(mdeps(scss, { all: true })),
    sass.compile(scss, { logger: sass.Logger.silent }).loadedUrls.map((url) => fileURLToPath(url)),
    87,
  );
  const filename = modules('bootstrap3/less/bootstrap.less');
  const { imports } = await less.render(fs.readFileSync(filename, 'utf8'), { filename });
  sameFiles(t, await filesOf(mdeps(filename, { all: true })), [filename, ...imports], 70);
  const fonts = modules('@fortawesome/fontawesome-free/webfonts');
  const rows = JSON.parse(run('module-assets', ['../css/all.css'], fonts).stdout);
  sameFiles(
    t,
    rows.map(({ id }) => id).sort(),
    fs.readdirSync(fonts).map((name) => path.join(fonts, name)),
    8,
  );
});

t.test('Font Awesome, by its scoped name, reaches the files that sass loads', async (t) => {
  const at = project({
    node_modules: link(modules()),
    'main.scss': ['fontawesome', 'solid', 'brands']
      .map((name) => `@use "@fortawesome/fontawesome-free/scss/${name}";`)
      .join(''),
  });
  const { loadedUrls } = sass.compile(at('main.scss'), { loadPaths: [modules()], logger: sass.Logger.silent });
  sameFiles(
    t,
    await filesOf(mdeps(at('main.scss'), { all: true })),
    loadedUrls.map((url) => fileURLToPath(url)),
    17,
  );
});

t.test("a component library reaches the files that the Svelte compiler's output imports", async (t) => {
  const entry = modules('carbon-components-svelte/src/index.js');
  const reached = new Set([entry]);
  for (const filename of reached) {
    const source = fs.readFileSync(filename, 'utf8');
    const code = filename.endsWith('.svelte') ? svelte.compile(source, { filename }).js.code : source;
    for (const id of localImportsIn(code)) reached.add(require.resolve(path.resolve(filename, '..', id)));
  }
  const options = { follow: ['import', 'dynamic', 'markup'], filter: (id) => id.startsWith('.'), strict: true };
  sameFiles(t, await filesOf(mdeps(entry, options)), [...reached], 579);
});
