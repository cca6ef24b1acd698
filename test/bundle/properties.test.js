'use strict';
// What must hold for any program: its spacing means nothing, and each target prints what Node prints.
const acorn = require('acorn');
const t = require('tap');
const ts = require('typescript');
const mdeps = require('depstream');
const { generate } = require('../fuzz/programs');
const { ROUTES } = require('../support/bundles');
const { project, collect, logsOf } = require('../support/project');
const { random } = require('../support/random');

const SPACED = {
  'main.ts': `import { createRequire } from 'node:module'; import data from './data.json' with { type: 'json' };
    import { Far, Space } from './types'; import {} from './erased'; import type { T } from './erased'; import './view.jsx';
    import './old.cjs'; import './decorated'; import 'installed'; import './hot.js'; import './assigned';
    enum Near { a = Far.word, b = Far.ten, c } declare const enum Ambient { a = 4 }
    const eager = import.meta.glob('./pages/*.js', { eager: true, import: 'default' }), lazy = (import.meta as any).glob('./pages/a.js');
    const load = createRequire(import.meta.url), name = 'b';
    console.log(JSON.stringify([Near, eager, data, Ambient.a, Space.next(), Space.count]), load('./words/de.js'), process.env.MODE);
    lazy['./pages/a.js']().then(() => import(\`./pages/\${name}.js\`)).then((page: any) => console.log(page.default, import.meta.env));
    export const later = () => [import(name), new Worker(new URL('./pages/worker.mjs', import.meta.url))];`,
  'types.ts': `export enum Far { word = 'w', ten = 10 }
    export namespace Space { export let count = 0 } export namespace Space { export const next = () => ++count }`,
  'erased.ts': "export type T = 1; console.log('erased')",
  'assigned.ts': 'namespace Inner { export const a = 1 } const module = Inner.a; console.log(module); export = module',
  'decorated.ts': `const twice = (method: any) => () => 2 * method();
    class A { @twice a() { return 2 } accessor b = 3 } { using c = null; console.log(new A().a(), new A().b) }`,
  'view.jsx': 'console.log(<p title="a"><br /></p>)',
  'hot.js': 'export const a = 1; if (module.hot) module.hot.accept(); console.log(typeof module)',
  'old.cjs': `const words = require.context('./words', false, /de/), code = 'fr';
    console.log(words.keys(), require('./words/' + code + '.js'), process.env.NODE_ENV.length > 0);
    if (process.env.MODE !== 'test') require('./gone'); exports.a = () => require.resolve('./words/de.js');`,
  'node_modules/installed/index.js': 'console.log(<hr />); exports.a = (name) => require(`./all/${name}.js`)',
  'node_modules/installed/all/a.js': '0',
  'node_modules/react/jsx-runtime.js': 'exports.jsx = (tag) => tag',
  'pages/a.js': "export default 'a'",
  'pages/b.js': "export default 'b'",
  'pages/worker.mjs': '0',
  'words/de.js': "module.exports = 'ja'",
  'words/fr.js': "module.exports = 'oui'",
  'amd.js': "require.config({ paths: { a: 'words/de' } }); require(['a'], function () {}); define(['./words/fr'], {})",
};

/** A line break is white space only where it cannot end a statement. */
function respaced(name, source, { pick, chance }) {
  const leavesOf = (node) => (node.getChildCount() > 0 ? node.getChildren().flatMap(leavesOf) : [node]);
  const leaves = leavesOf(
    ts.createSourceFile(name.replace('index.js', 'index.jsx'), source, ts.ScriptTarget.Latest, true),
  );
  const tokens = leaves.filter((leaf) => leaf.getText() !== '');
  const gapAfter = (token, next) => {
    const [text, nextText] = [token, next].map((leaf) => leaf.getText());
    const isJsxText =
      (text === '>' || nextText.startsWith('<')) && ts.isJsxElement((text === '>' ? token : next).parent.parent);
    if (isJsxText || chance(30)) return source.slice(token.end, next.getStart());
    const mayBreak = /^[.(,{=[]$/.test(text) || /^[.)}\]]$/.test(nextText);
    return pick([' ', '\t\u00a0', ' /* a */ ', ' /**/', ...(mayBreak ? ['\n', " // it's\n  ", '\r\n/*\n*/'] : [])]);
  };
  return tokens
    .map((token, index) => token.getText() + (tokens[index + 1] ? gapAfter(token, tokens[index + 1]) : ''))
    .join('');
}

async function meaningOf(files, production) {
  const at = project({ ...files, 'data.json': [1] });
  const edgesIn = (rows) => rows.map(({ file, deps }) => [at.relative(file), ...Object.keys(deps)]);
  const { code, rows, warnings } = await ROUTES['browser-pack'](at('main.ts'), {
    production,
    define: { 'process.env.MODE': '"test"' },
  });
  return {
    bundled: production ? undefined : edgesIn(rows),
    walked: edgesIn(await collect(mdeps([at('main.ts'), at('amd.js')], { all: true, ignoreMissing: true }))),
    warnings: warnings.map(({ code, file }) => `${code} ${at.relative(file)}`),
    printed: await logsOf(code),
  };
}

t.test('white space and comments between tokens change nothing', async (t) => {
  const expected = await meaningOf(SPACED);
  t.match(expected, { printed: { length: 8 }, warnings: { length: 4 } });
  for (let seed = 0; seed < Number(process.env.SPACINGS ?? 25); seed++) {
    const choose = random(seed);
    const files = Object.entries(SPACED).map(([name, source]) => [name, respaced(name, source, choose)]);
    t.same(await meaningOf(Object.fromEntries(files)), expected, `seed ${seed}`);
    if (seed % 5 === 0)
      t.same(await meaningOf(Object.fromEntries(files), true), { ...expected, bundled: undefined }, 'production');
  }
});

t.test('each target prints what Node prints', async (t) => {
  const wrong = [];
  for (let seed = 0; seed < Number(process.env.PROGRAMS ?? 40); seed++) {
    const program = generate(random(seed));
    const [at, expected] = [project({ 'main.js': program }), await logsOf(program)];
    for (const [edition, production] of [[5], [2015 + (seed % 8)], [[5, 2017, 2026][seed % 3], true]]) {
      const { code } = await ROUTES['browser-pack'](at('main.js'), {
        production,
        target: edition < 2026 ? `es${edition}` : undefined,
      });
      acorn.parse(code, { ecmaVersion: edition });
      if (String(await logsOf(code)) !== String(expected))
        wrong.push(`seed ${seed}, es${edition}${production ? ', production' : ''}`);
    }
  }
  t.same(wrong, []);
});
