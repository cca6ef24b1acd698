'use strict';
// No name or text of a user's may be taken for one that we or a compiler add.
const { spawnSync } = require('node:child_process');
const acorn = require('acorn');
const t = require('tap');
const ts = require('typescript');
const { ROUTES } = require('../support/bundles');
const { project, logsOf } = require('../support/project');
const { random } = require('../support/random');

const TEXTS = [
  '@jsx wrong',
  '@jsxRuntime classic',
  '@jsxImportSource gone',
  '"use strict";',
  'Object.defineProperty(exports, "__esModule", { value: true });',
  'const _gone = require("./gone");',
  '_export(exports, { get a () { return a; } });',
  '_export_star(require("./gone"), exports);',
  'import { x } from "./gone"; export default 1;',
  'import("./gone"); import.meta.url',
  "$& $1 $' </script>",
];

/** `V0` and so on are variables, `TEXT` is a string or template, and `NOTE` a comment. */
const PROGRAM = {
  'main.mjs': `NOTE import V0, { count as V1, bump as V2, inner as V3 } from './all.mjs'; NOTE
    import * as V4 from './plain.cjs'; import { shown } from './view.mjs'; import './decorated.mjs';
    const V5 = TEXT; function V6(V1) { return { V1 }['V1'] } class V7 {}
    V2(); console.log(V0(), V1, V3, V4.default.a, V5, V6(2), V6.name === 'V6', V7.name === 'V7', shown);
    import('./inner.mjs').then((V0) => console.log(V0.inner, TEXT));`,
  'all.mjs': `NOTE export * from './inner.mjs'; let V0 = 0; var V1 = TEXT; export { V0 as count, V2 as bump };
    function V2() { V0++ } NOTE export default function () { return V1 }`,
  'inner.mjs': `import { bump as V3 } from './all.mjs'; const V4 = TEXT + typeof V3; NOTE export { V4 as inner };`,
  'plain.cjs': 'NOTE exports.a = ((V0) => V0)(TEXT);',
  'view.tsx': `import { count as V0 } from './all.mjs'; const V1: string = TEXT, V2 = { a: V0 }; const V3 = { one: 1 };
    export const shown = <><p {...V2} key="k">{V1}</p>{V3.one}{TEXT}</>;`,
  'decorated.ts': `const V0 = (V1: any, V2: any) => void console.log(V2.kind); const V3 = TEXT; NOTE
    @V0 class V4 { @V0 accessor a = V3; @V0 static b() { return V4 } } export {};
    console.log(new V4().a, V4.b().name === 'V4');`,
  'node_modules/react/package.json': { exports: { '.': './index.js', './jsx-runtime': './index.js' } },
  'node_modules/react/index.js': `exports.Fragment = 'F'; exports.createElement = (tag, _, child) => tag + child;
    exports.jsx = exports.jsxs = (tag, { children }) => tag + children;`,
};

function fill(names, choose) {
  const text = () => choose.times(3, () => choose.pick(TEXTS)).join('\n');
  const makers = {
    TEXT: () => (choose.chance(50) ? JSON.stringify(`/* ${text()} */`) : `\`\n// ${text()}\n\``),
    NOTE: () => `/*\n${text()}\n*/`,
  };
  const filled = (source) => source.replace(/V(\d)|TEXT|NOTE/g, (word, index) => names[index] ?? makers[word]());
  return Object.fromEntries(
    Object.entries(PROGRAM).map(([name, source]) => [name, typeof source === 'string' ? filled(source) : source]),
  );
}

/** Node runs what tsc makes of the TypeScript. */
function byNode(files) {
  const compilerOptions = { target: 'es2022', module: 'esnext', jsx: 'react-jsx' };
  const compiled = ['view.tsx', 'decorated.ts'].map((fileName) => [
    fileName.replace(/\..*/, '.mjs'),
    ts.transpileModule(files[fileName], { fileName, compilerOptions }).outputText,
  ]);
  const at = project({ ...files, ...Object.fromEntries(compiled) });
  const { stdout, stderr } = spawnSync(process.execPath, [at('main.mjs')], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  return stdout + stderr;
}

function bundle(files, route) {
  const main = files['main.mjs'].replace('view.mjs', 'view.tsx').replace('decorated.mjs', 'decorated.ts');
  return ROUTES[route](project({ ...files, 'main.mjs': main })('main.mjs'));
}

function canDeclare(name) {
  try {
    return Boolean(acorn.parse(`let ${name}`, { ecmaVersion: 'latest', sourceType: 'module' }));
  } catch {
    return false;
  }
}

function namesIn(code) {
  const tokens = [...acorn.tokenizer(code, { ecmaVersion: 'latest' })];
  return tokens
    .filter(({ type }, at) => type.label === 'name' && tokens[at - 1]?.type.label !== '.')
    .map(({ value }) => value);
}

t.test('a program prints the same with its variables named as everything that is added to it', async (t) => {
  const neutral = Array.from({ length: 8 }, (_item, index) => `mine${index}`);
  const plain = fill(neutral, random(0));
  const { rows } = await bundle(plain, 'browser-pack');
  const written = new Set(Object.values(plain).flatMap((source) => String(source).match(/[\w$]+/g) ?? []));
  const added = rows.flatMap(({ source }) => namesIn(source)).filter((name) => !written.has(name));
  const names = [...new Set([...added, 'require', 'module', 'exports', 'Object', '_1$run', '_export'])].filter(
    canDeclare,
  );
  t.ok(names.length > 50, `${names.length} names`);
  for (let seed = 1; seed <= Number(process.env.ROUNDS ?? 3); seed++) {
    const expected = byNode(fill(neutral, random(seed)));
    const order = random(seed).shuffle(names);
    for (let start = 0; start < order.length; start += neutral.length) {
      const some = [...order, ...order].slice(start, start + neutral.length);
      const { code } = await bundle(fill(some, random(seed)), seed % 2 ? 'browser-pack' : 'browserify');
      const lines = await logsOf(code).catch((error) => [String(error)]);
      t.equal(`${lines.join('\n')}\n`, expected, some.join(' '));
    }
  }
});
