'use strict';
const t = require('tap');
const mdeps = require('depstream');
const { ROUTES } = require('../support/bundles');
const { project, collect, failureOf, record, logsOf, pack } = require('../support/project');

const lowered = (file, options) => collect(mdeps(file, { commonjs: true, ...options }));
const output = async (file, options) => logsOf(await pack(await lowered(file, options)));

t.test('a lowered graph runs, with live bindings and default interop', async (t) => {
  const plain = '#!/usr/bin/env node\nmodule.exports = () => "plain"; // </b>';
  const at = project({
    'main.ts': `import { count, bump } from './counter.js'; import plain from './plain.cjs'; import dual from 'dual'; import data from './data.json';
      import { Shape } from './shapes'; import old = require('./old'); import logo from './logo.png'; import note from './note.txt'; export { Id } from './ids';
      enum Size { Big = 2 } const shape: Shape = Size.Big; bump();
      console.log(count, plain(), dual, data.a, shape, old, logo, note); import('./lazy').then((lazy) => console.log(lazy.default));`,
    'counter.ts': 'export let count = 0; export const bump = () => count++;',
    'shapes.ts': "import './gone'; export type Shape = number;",
    'ids.d.ts': 'export type Id = string;',
    'plain.cjs': plain,
    'data.json': '\ufeff{"a": 5}',
    'lazy.js': 'export default (function () { return this; })() === undefined;',
    'old.js':
      "module.exports = require('dual') + process.env.NODE_ENV.length / process.env.NODE_ENV.length + 'process.env.NODE_ENV'",
    'logo.png': Buffer.from([0x89, 0xff]),
    'note.txt': 'a "note"',
    'node_modules/dual/package.json': { exports: { import: './i.mjs', require: './r.js' } },
    'node_modules/dual/i.mjs': "import inner from './inner.mjs'; export default inner;",
    'node_modules/dual/inner.mjs': "export default 'imported';",
    'node_modules/dual/r.js': "module.exports = 'required';",
  });
  t.same(await output(at('main.ts')), [
    '1 plain imported 5 2 required1process.env.NODE_ENV data:image/png;base64,if8= a "note"',
    'true',
  ]);
  t.equal((await lowered(at('plain.cjs')))[0].source, plain.replace('#!', '//'), 'CommonJS is not compiled');
  t.equal(
    (await collect(mdeps(at('counter.ts'))))[0].source,
    at.read('counter.ts'),
    'nor is anything without the option',
  );
});

t.test("JSX follows the tsconfig's setting", async (t) => {
  const runtime = (name) =>
    `exports.jsx = (tag) => '${name} ' + tag; exports.createElement = (tag) => 'classic ' + tag;`;
  const packages = {
    'node_modules/react/index.js': runtime(),
    'node_modules/react/jsx-runtime.js': runtime('react'),
    'node_modules/other/jsx-runtime.js': runtime('other'),
  };
  for (const [compilerOptions, head, expected] of [
    [{}, '', 'react p'],
    [{}, "import React from 'react';", 'classic p'],
    [{ jsx: 'preserve' }, '', 'react p'],
    [{ jsx: 'react-jsx', jsxImportSource: 'other' }, '', 'other p'],
    [{ jsx: 'react', jsxFactory: 'h' }, "const h = (tag) => 'h ' + tag;", 'h p'],
  ]) {
    const at = project({
      ...packages,
      'tsconfig.json': { compilerOptions },
      'a.tsx': `${head} console.log(<p />)`,
      'b.js': `${head} console.log(<p />)`,
    });
    for (const name of ['a.tsx', 'b.js'])
      t.same(await output(at(name)), [expected], `${name} ${JSON.stringify(compilerOptions)}`);
  }
});

t.test("lowering comes after the user's transforms", async (t) => {
  const at = project({ 'main.md': '# Title' });
  const transform = () =>
    require('through')(function (text) {
      this.queue(`export const title = ${JSON.stringify(String(text))}; console.log(title)`);
    });
  t.same(await output(at('main.md'), { transform }), ['# Title']);
});

t.test('what cannot be lowered is said', async (t) => {
  const at = project({
    'a.mjs': "import './b.css';\n/* é */ await 1;",
    'b.css': 'a {}',
    'c.vue': '<template></template>',
    'd.js': "import './b.css'; console.log(import.meta.url)",
  });
  t.match(await failureOf(lowered(at('a.mjs'))), {
    code: 'CANNOT_LOWER',
    message: /top-level await/,
    file: at('a.mjs'),
    line: 2,
    column: 9,
  });
  t.match(await failureOf(lowered(at('c.vue'))), { code: 'CANNOT_LOWER', cure: /transform for \.vue/ });
  const stream = mdeps(at('d.js'), { commonjs: true });
  const heard = record(stream, 'warning');
  t.same(await logsOf(await pack(await collect(stream))), ['']);
  t.same(
    heard.map(([, { code }]) => code),
    ['IMPORT_META', 'STYLE_NOT_BUNDLED'],
  );
});

t.test('each require in a row has a literal, for plugins that number them', async (t) => {
  const at = project({
    'main.mjs': `import { createRequire } from 'module'; import './old.cjs'; const name = 'a';
      console.log(createRequire(import.meta.url)('./w/a.js'), Object.keys(import.meta.glob('./w/*.js', { eager: true })));
      import('./w/a.js').then(() => import(\`./w/\${name}.js\`)).then((all) => console.log(all.default))`,
    'old.cjs': "const name = 'a'; console.log(require('./w/' + name + '.js'), require.context('./w')('./a.js'))",
    'w/a.js': "module.exports = 'a'",
  });
  const { rows, code } = await ROUTES['browser-pack'](at('main.mjs'));
  const numbers = new Map(rows.map(({ id }, index) => [id, index + 1]));
  const numbered = rows.map((row) => {
    const { nodes, expressions } = require('detective').find(row.source, { nodes: true });
    t.same(expressions, []);
    const source = nodes.reduceRight(
      (text, { arguments: [{ start, end, value }] }) =>
        text.slice(0, start) + numbers.get(row.deps[value]) + text.slice(end),
      row.source,
    );
    return { ...row, id: numbers.get(row.id), deps: {}, source };
  });
  t.same(await logsOf(await pack(numbered)), await logsOf(code));
});

t.test('a parser tells what a transform has made of a file', async (t) => {
  const editing = (edit) => (file) =>
    require('through')(function (text) {
      this.queue(file.endsWith('.mjs') ? text : edit(String(text)));
    });
  for (const [name, text, edit, expected] of [
    ['a.txt', 'one\nexport default two;', (text) => `Line ${text}`, 'Line one\nexport default two;'],
    ['a.yaml', 'a: b(c)', (text) => text.toUpperCase(), 'A: B(C)'],
    ['a.txt', 'word', (text) => `/* made */ module\n.exports = '${text}s'`, 'words'],
    ['a.svg', '<svg/>', () => "  /**/ const a = 'module'; export { a as default }", 'module'],
    ['a.coffee', 'x', () => "this.toString = String.bind(0, 'quiet')", 'quiet'],
    ['a.json', '1', () => '[module.exports] = [2]', '2'],
  ]) {
    const at = project({ 'main.mjs': `import a from './${name}'; console.log(a)`, [name]: text });
    t.same(await output(at('main.mjs'), { transform: editing(edit) }), [expected], name);
  }
});
