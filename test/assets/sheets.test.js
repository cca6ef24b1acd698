'use strict';
const fs = require('node:fs');
const t = require('tap');
const sass = require('sass');
const { ROUTES } = require('../support/bundles');
const { project, installed, run, logsOf } = require('../support/project');

const build = (at) => run('module-assets', ['main.js', '--out', 'dist', '--css', 'app.css'], at.dir);

const MODULES = {
  'package.json': { name: 'app' },
  'main.js': `import card from './card.module.css'; import { card as other } from './other/card.module.css';
    console.log(JSON.stringify({ ...card, other }));`,
  'card.module.css':
    ".card { composes: base from './base.module.css'; color: red } :global(.page) .title { color: blue }",
  'base.module.css': '.base { margin: 0 }',
  'other/card.module.css': '.card { color: green }',
};

t.test('a CSS module has the same names in the stylesheet, in both bundles and in any folder', async (t) => {
  const [at, elsewhere] = [project(MODULES), project(MODULES)];
  t.same([build(at).stderr, build(elsewhere).stderr], ['', '']);
  const css = at.read('dist/app.css');
  t.equal(elsewhere.read('dist/app.css'), css);
  for (const bundle of Object.values(ROUTES)) {
    const { card, title, other } = JSON.parse((await logsOf((await bundle(at('main.js'))).code))[0]);
    const [own, base] = card.split(' ');
    t.not(own, other);
    t.same(
      css.match(/^[^{]+|(?<=})[^{]+(?={)/g).map((selector) => selector.trim()),
      [`.${base}`, `.${own}`, `.page .${title}`, `.${other}`],
    );
  }
});

t.test('composing what is not there is an error', async (t) => {
  const at = project({ ...MODULES, 'base.module.css': '.other {}' });
  t.match(build(at), { status: 1, stderr: /has no class or value 'base'[^]*card\.module\.css:1/ });
});

const COMPILED = {
  sass: ['a.scss', "@use '@/part';\na { b { width: 1px + 2px } }", '_part.scss', 'i { b: url(dot.woff) }', '$gone'],
  less: ['a.less', "@import '@/part';\na { b { width: (1px + 2px) } }", 'part.less', 'i { b: url(dot.woff) }', '@gone'],
  stylus: ['a.styl', "@import 'parts/part'\na\n  b\n    width 1px + 2px", 'part.styl', 'i\n  b url(dot.woff)', '1 + ('],
};

for (const [compiler, [name, source, part, partSource, mistake]] of Object.entries(COMPILED)) {
  t.test(`${name} is compiled by the project's own ${compiler}`, async (t) => {
    const at = project({
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./parts/*'] } } },
      'main.js': `import './${name}'`,
      [name]: source,
      [`parts/${part}`]: partSource,
      'parts/dot.woff': 'dot',
    });
    t.match(build(at), { status: 1, stderr: `npm install --save-dev ${compiler}` });
    at.write(installed(compiler));
    at.write({ [`parts/${part}`]: `\ni { width: ${mistake} }` });
    t.match(build(at), { status: 1, stderr: new RegExp(`parts/${part}:\\d+:\\d+`) });
    t.notOk(fs.existsSync(at('dist')), 'nothing is written');
    at.write({ [`parts/${part}`]: partSource });
    t.match(build(at), { status: 0, stderr: /^$/ });
    t.match(at.read('dist/app.css'), /url\("(\.\/)?parts\/dot\.woff"\)[^]*a b {\s+width: 3px/);
    t.equal(at.read('dist/parts/dot.woff'), 'dot');
  });
}

t.test('the output is that of sass', async (t) => {
  const at = project({
    'main.js': "import './a.scss'",
    'a.scss': "@use 'sass:math'; @use 'tokens' with ($gap: 3px); a { gap: math.div(tokens.$gap, 2) }",
    'tokens/_index.scss': '$gap: 1px !default; b { gap: $gap }',
    ...installed('sass'),
  });
  build(at);
  t.equal(at.read('dist/app.css').trim(), sass.compile(at('a.scss')).css);
});
