'use strict';
// Components, against their own compilers.
const t = require('tap');
const { transformSync } = require('esbuild');
const svelte = require('svelte/compiler');
const mdeps = require('depstream');
const { localImportsIn, specifiersOf } = require('../support/languages');
const { project, collect, failureOf, run } = require('../support/project');

const SVELTE = [
  `<script context="module" lang="ts">import a from './a'; export const b: number = 1;</script>
   <script lang="ts" generics="T extends Array<string>">import c from './c'; export let d: T; a(c)</script>`,
  `<p title="a > b {"<script>import './no'</script>"}">it's import('./no')</p><!-- <script>import './no'</script> -->
   {#await import('./lazy.svelte') then { default: A }}<A />{/await}<script>import './a'</script>`,
  `<svelte:head><script>import('./no')</script></svelte:head><Script>text</Script><Title />
   {#each [1] as a}{a < 2 ? '}' : \`\${a}}\`}{/each}{@html '<style>'}<script module>export * from './a'</script>`,
  `<button on:click={() => /[}']/.test(a) && import("./a")} {...rest}>x</button><ul><li>a<li>b</ul><script>import './b'</script>`,
];

const MDX = [
  "---\ntitle: import a from './no'\n---\nimport A from './a'\nexport { b } from './b'\n\n# It's {1}\n\n<A />",
  "```js\nimport no from './no'\n\n```\nimport a from './a'\n\n~~~~\n~~~\nimport no from './no'\n~~~~",
  "Some text\nimport no from './no'\n\n`import('./no')` and ``{`}``\n\n{/*\n\nimport no from './no'\n\n*/}\n\n# Head\nimport './a'",
  "import {\n  a,\n\n  b } from './a'\nexport const C = () => <p>it's\n\n{import('./c')}</p>\n\n<C load={() => import('./d')} />",
  "- item\n\n  ```\n  {\n  ```\n\n> ```\n> import('./no') {\n> ```\n\nimportant \\{ text\n\nimport './a'\r\n\r\ntext",
];

t.test("Svelte's edges are those of its compiler's output", async (t) => {
  for (const source of SVELTE) {
    const compiled = svelte.compile(source, { filename: 'A.svelte' }).js.code;
    t.same(specifiersOf(source, 'svelte'), localImportsIn(compiled), source);
  }
});

t.test("MDX's edges are those of its compiler's output", async (t) => {
  const { compileSync } = await import('@mdx-js/mdx');
  for (const source of MDX) {
    const compiled = String(compileSync(source.replace(/^---\n[^]*?\n---\n/, '')));
    t.same(specifiersOf(source, 'mdx'), localImportsIn(compiled), source);
  }
});

t.test("Vue's template text and custom blocks give no edges, and its bound attributes do", async (t) => {
  const source = `<template><p>{{ a <b }}{{ "<script>" }}</p><img :src="a ? require('./a.png') : ''"><template v-if="b"></template></template>
    <docs><script>import './no'</script></docs><i18n src="./words.json"></i18n><script>import './b'</script>`;
  t.same(specifiersOf(source, 'vue'), ['./a.png', './b', './words.json']);
});

t.test('styles and assets count, and a plain walk stops at a component', async (t) => {
  const at = project({
    'main.js': "import './A.svelte'; import './b.mdx'",
    'A.svelte': '<img src="./a.png" alt={x}><img src="./{x}.png"><style lang="scss">@use "theme";</style>',
    'b.mdx': '![a](./b.png)\n\n<img src="./c.png" />\n\n![](/served.png)',
    '_theme.scss': '',
    ...Object.fromEntries([...'abc'].map((name) => [`${name}.png`, ''])),
  });
  t.same(at.names(await collect(mdeps(at('main.js')))), ['main.js', 'A.svelte', 'b.mdx']);
  t.match(run('module-graph', ['unused', '.', 'main.js'], at.dir), { status: 0, stderr: /^$/ });
});

t.test("a transform's output is JavaScript", async (t) => {
  const { compileSync } = await import('@mdx-js/mdx');
  const compilers = {
    svelte: (source) => svelte.compile(source, {}).js.code,
    mdx: (source) => transformSync(String(compileSync(source)), { minify: true }).code,
  };
  const at = project({ 'a.svelte': "<script>import './b.js'</script>", 'a.mdx': "import './b.js'\n\n# A", 'b.js': '' });
  for (const [extension, compile] of Object.entries(compilers)) {
    const transform = (file) =>
      require('through')(function (text) {
        this.queue(file.endsWith(extension) ? compile(String(text)) : text);
      });
    const rows = await collect(mdeps(at(`a.${extension}`), { transform, filter: (id) => id.startsWith('.') }));
    t.same(at.names(rows), [`a.${extension}`, 'b.js']);
  }
});

t.test('a broken component gets its place in the original file', async (t) => {
  for (const [name, source, line, column] of [
    ['a.svelte', '<p>é</p>\n<script lang="ts">\n  let a: = 1;\n</script>', 3, 10],
    ['b.svelte', "<p/>\n<script>\nimport './a';", 2, 1],
    ['c.svelte', '<p>\n  {a</p>', 2, 3],
    ['a.mdx', "# A\n\nimport a from './a' b\n", 3, 21],
    ['a.vue', "<template></template>\n<script>import './a';", 2, 1],
  ]) {
    const error = await failureOf(collect(mdeps(project({ [name]: source })(name), { all: true })));
    t.match(error, { code: 'PARSE_ERROR', line, column }, name);
  }
});
