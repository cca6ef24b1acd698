'use strict';
const path = require('node:path');
const t = require('tap');
const original = require('dependency-analyze');
const ours = require('depstream/analyze');
const { project, link } = require('../support/project');

const at = project({
  'entry.js':
    "import React from 'react'; import '@scope/kit/button'; import './src/index.jsx'; require('./src/look.scss'); require('./data.json'); require('fs')",
  'src/index.jsx': "import './parts'; require.resolve('../entry'); import 'react-dom'; export default <p />",
  'src/parts/index.js': 'let typed: number = 1',
  'src/look.scss': "@import 'part', '~theme/dark'; // @import 'no';\n@import './plain.css';",
  'src/_part.scss': '',
  'src/plain.css': '',
  'data.json': '{}',
  '.hidden/a.js': "require('x')",
  'notes.md': '',
});

t.test('answers are those of dependency-analyze', async (t) => {
  const calls = [
    ['parseJS', "import './a.scss'\nconst b = require('b'), c = require('b')\nrequire.resolve('../c.js')"],
    ['parseJS', "import type A from 'a'; const b: A = <B c={require('d')} />"],
    [
      'parseCSS',
      `@import "a.scss", "b.scss", 'c.scss';\n@import "./d.scss";\n// @import "./e.scss";\n/* @import "./f.scss" */`,
    ],
    ['parse', at('entry.js')],
    ['parse', at('data.json')],
    ['parse', at.dir],
    ['parse', at.dir, '**/*.scss'],
    ['parse', at.dir, ['*.js', 'src/*.{jsx,css}']],
    ['analyze', at('entry.js')],
    ['analyze', path.relative('.', at('src/look.scss'))],
    ['analyze', [at('src/look.scss'), { file: at('mock.js'), content: "import 'react'; import './src/index.jsx'" }]],
    ['analyze', at('entry.js'), { depth: 2 }],
    ['analyze', at('entry.js'), { filter: (dep, file) => !dep.includes('jsx') && !file.endsWith('scss') }],
    [
      'analyze',
      at('entry.js'),
      { depResolve: (dep, file, standard) => (dep === 'react' ? './src/parts' : standard(dep, file)) },
    ],
  ];
  for (const [name, ...args] of calls)
    t.strictSame(ours[name](...args), original[name](...args), `${name} ${JSON.stringify(args)}`);
  t.same(Object.keys(ours.analyze(at('entry.js'))), Object.keys(original.analyze(at('entry.js'))));
  const missing = { file: at('mock.js'), content: "import './gone'" };
  for (const library of [ours, original]) {
    t.throws(() => library.analyze(missing), { message: `Can not resolve "./gone" from ${at('mock.js')}` });
    t.throws(() => library.parseJS("import a from 'a'; let = = 1"));
  }
});

t.test('what it missed', async (t) => {
  t.same(ours.parseJS("export * from 'a'; import('b'); import c = require('c'); <any>c"), ['a', 'b', 'c']);
  t.same(ours.parseCSS("a { b: url(//cdn/x) } @use 'a'; @import (less) 'b'\n@import 'c'"), ['a', 'b', 'c']);
  t.same(Object.keys(ours.parse(at.dir, '.hidden/*')), [path.join('.hidden', 'a.js')]);
  const files = project({
    'a.ts': "import './b.js'; import './c'",
    'b.ts': "import './c'",
    'c.ts': "import './d.scss'",
    'd.scss': "@use 'sass:math'; @use 'kit/x';",
    'node_modules/kit/_x.scss': '',
    loop: link('.'),
  });
  t.same(
    Object.keys(ours.analyze(files('a.ts'), { depth: 3 })).map(files.relative),
    ['a.ts', 'b.ts', 'c.ts', 'd.scss'],
    'depth counts the shortest path',
  );
  t.match(ours.analyze(files('d.scss'))[files('d.scss')], {
    modules: ['kit'],
    deps: [{ raw: 'sass:math', module: null, file: null }],
  });
  t.equal(Object.keys(ours.parse(files.dir)).length, 5);
});
