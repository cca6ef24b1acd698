'use strict';
const t = require('tap');
const { scanScript } = require('../../dist/detect/script/scan');
const { Source } = require('../../dist/languages/source');
const { language } = require('../support/languages');
const { compareScript } = require('../fuzz/scripts');

const edgesOf = (source, language, options) =>
  new Source(source, language).detect(options).edges.map(({ kind, id }) => `${kind} ${id}`);

function table(name, find, cases) {
  t.test(name, async (t) => {
    for (const [extension, source, ...expected] of cases)
      t.same(find(source, language(extension)), expected, `${extension}: ${source}`);
  });
}

table('scripts', (source, language) => edgesOf(source, language, { validate: true }), [
  [
    'js',
    "import a, { b } from 'a'; export * as c from 'b'; export {} from 'c'; import d from 'd' with { type: 'json' }",
    'import a',
    'import b',
    'import c',
    'import d',
  ],
  [
    'js',
    "await import('a'); import(`b`); import(`c${d}`); require.resolve('e'); require('f' + g); require(1)",
    'dynamic a',
    'dynamic b',
    'resolve e',
  ],
  ['js', "const a = <p>don't require('no') {require('a')}</p>; return", 'require a'],
  ['js', "import a from 'a'; @a class B { @a accessor c = import('b') }", 'import a', 'dynamic b'],
  [
    'ts',
    "/// <reference path='a.ts' />\nimport type B from 'b'; import { type C } from 'c'; import { type D, e } from 'd'; export type * from 'e'",
    'type a.ts',
    'type b',
    'type c',
    'import d',
    'type e',
  ],
  [
    'ts',
    "import a = require('a'); import type b = require('b'); let c: import('c').C = <any>import('d'); export = c",
    'require a',
    'type b',
    'type c',
    'dynamic d',
  ],
  [
    'ts',
    "import type from 'a'; declare module 'x' { import b from 'b' } class C { constructor(@inject() d: D) {} }",
    'import a',
    'type b',
  ],
  ['tsx', "import a from 'a'; const b = <T,>(c: T) => <i>import 'no'</i>", 'import a'],
  [
    'coffee',
    "a = require 'a'\nb = require(\"b\").c # require 'no'\n###\nrequire 'no'\n###\nimport c from 'c'\nrequire \"#{d}\"\nx.require 'no'\nexport { e } from 'e'",
    'require a',
    'require b',
    'import c',
    'import e',
  ],
]);

table(
  'AMD',
  (source, language) => [
    new Source(source, language).detect({ amd: true }).format,
    ...edgesOf(source, language, { amd: true }),
  ],
  [
    [
      'js',
      "define('a', ['require', 'exports', 'b', 'c'], f); define('c', [], function () { requirejs(['d', 'a']) })",
      'amd',
      'amd b',
      'amd d',
    ],
    ['js', "define(function (require) { require('a'); require(['b'], f) })", 'amd', 'amd a', 'amd b'],
    ['js', 'define({ a: 1 })', 'amd'],
    [
      'js',
      "if (typeof define === 'function' && define.amd) define(['a'], f); else module.exports = f(require('b'))",
      'commonJS',
      'require b',
    ],
    ['js', "if (typeof define === 'function' && define.amd) define(['a'], f); else f(window.a)", 'amd', 'amd a'],
    ['js', "function define(a) {} define('x'); other.define(['a'], f)", 'commonJS'],
    ['js', 'export default 1', 'esm'],
  ],
);

table('stylesheets and markup', edgesOf, [
  [
    'css',
    "@import url(//cdn/a.css); /* @import 'no'; */ @import 'b' layer(x) screen, print; a { content: \"@import 'no'\" }",
    'style //cdn/a.css',
    'style b',
  ],
  [
    'scss',
    "a { b: url(http://x); c: '//' } @import 'a', 'b'; // @import 'no'\n@use 'c' with ($d: 'no'); @forward 'd' show e;",
    'style a',
    'style b',
    'style c',
    'style d',
  ],
  ['sass', "@import a, b/c\n/* open\n  @import no\n@use 'd'\n", 'style a', 'style b/c', 'style d'],
  ['less', "@import (reference, optional) 'a'; @import url(b); @important: 'no';", 'style a', 'style b'],
  ['stylus', "@require 'a'\n@import b\n// @import 'no'", 'style a', 'style b'],
  [
    'html',
    "<!-- <script src=no></script> --><SCRIPT SRC=a.js></SCRIPT><link href='b&amp;.css' rel='alternate stylesheet'><link rel=icon href=no><script type=module>import 'c'</script><script type=text/template>require('no')</script><style>@import 'd';</style>",
    'markup a.js',
    'markup b&.css',
    'import c',
    'style d',
  ],
  [
    'vue',
    "<template><p>{{ a < b }}</p></template><script setup lang=ts>import type A from 'a'</script><style lang=scss>// @import 'no'\n@use 'b'</style><style src='./c.css' />",
    'type a',
    'style b',
    'markup ./c.css',
  ],
]);

table('assets', (source, language) => new Source(source, language).assets().map(({ url }) => url), [
  [
    'css',
    "a { b: url( a\\ b.png ), URL('c.svg#x'), url(#id), url(data:x), url(//cdn/x), image-set('d.png' 1x type('image/png')) } @import url(no.css);",
    'a b.png',
    'c.svg#x',
    'd.png',
  ],
  ['scss', "a { b: url($x), url('#{$x}/no.png'), url('a' + $x), url(a.png) }", 'a.png'],
  [
    'html',
    "<img src=a.png srcset='b,1.png 1x, c.png 2x,d.png'><video poster=e.jpg></video><link rel='shortcut icon' href=f.ico><p style='b: url(g.png)'><img src='{{ x }}'><a href=no.png>",
    'a.png',
    'b,1.png',
    'c.png',
    'd.png',
    'e.jpg',
    'f.ico',
    'g.png',
  ],
  [
    'ts',
    "new URL('./a.png', import.meta.url); new URL('./no.png', base); new URL('.', import.meta.url); 'no.png'",
    './a.png',
  ],
]);

t.test('plain CommonJS and ES modules need no parser', async (t) => {
  t.equal(
    scanScript("if (a) /'/.test(b); c = (d) / 2 + `${require('a')}`; require(/* e */ 'b')", language('js').dialect)
      .edges.length,
    2,
  );
  t.equal(
    scanScript(
      "import a, * as b from 'a'\nexport { c as default } from 'b'\nexport const d = import('c')",
      language('js').dialect,
    ).edges.length,
    3,
  );
});

t.test('sources on which fuzzing found a difference', async (t) => {
  for (const [dialect, source] of [
    ['js', ".1. \nrequire('z')"],
    ['ts', "a<!-- require('z')"],
    ['js', "var a, require\n('z')"],
    ['js', "(require).resolve('z')"],
    ['js', "!\u00a01.\n require('z')"],
  ]) {
    const { actual, expected } = compareScript(source, dialect);
    t.strictSame(actual, expected, source);
  }
});
