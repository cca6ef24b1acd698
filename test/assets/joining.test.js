'use strict';
const t = require('tap');
const { project, installed, run, shell } = require('../support/project');

t.test('--css takes the sheets of static-reference among the imported ones, with their assets', async (t) => {
  const at = project({
    ...installed('static-reference'),
    ...Object.fromEntries([...'abcd'].map((name) => [`${name}.css`, `.${name} { background: url(${name}.svg) }`])),
    ...Object.fromEntries([...'abcd'].map((name) => [`${name}.svg`, '<svg/>'])),
    'main.js':
      "require('./a.css'); require('static-reference')('./c.css')('./page.html'); require('./child'); require('./d.css');",
    'child.js': "require('static-reference')('./b.css')('./a.css');",
    'broken.js': "require('static-reference')('./none.css');",
  });
  for (const line of ['module-assets main.js', 'module-deps main.js --order deps-first | module-assets']) {
    t.equal(JSON.parse(shell(`${line} --out out --css app.css`, at.dir).stdout).length, 4);
    t.equal(at.read('out/app.css').match(/^\.\w/gm).join(''), '.a.b.c.d');
  }
  t.match(run('module-assets', ['broken.js', '--out', 'out', '--css', 'app.css'], at.dir), {
    status: 1,
    stderr: /none\.css.*broken\.js:1:29/,
  });
});

t.test('@namespace moves to the top, or is warned of where it cannot', async (t) => {
  const join = (...sheets) => {
    const at = project(Object.fromEntries(sheets.map((css, index) => [`${index}.css`, css])));
    const { stderr } = run(
      'module-assets',
      [...sheets.keys()].map((index) => `${index}.css`).concat('--out', 'out', '--css', 'app.css'),
      at.dir,
    );
    return { css: at.read('out/app.css').replace(/\s+/g, ' ').trim(), stderr };
  };
  const svg = '@namespace s url(urn:svg);';
  t.same(join('@import "//a.test/a.css"; p{}', `/* @namespace x */ ${svg} s|a{}`, '@NAMESPACE s "urn:svg"; s|b{}'), {
    css: '@import "//a.test/a.css"; @namespace s "urn:svg"; p{} /* @namespace x */ s|a{} s|b{}',
    stderr: '',
  });
  t.same(join('@namespace "urn:svg"; a{}'), { css: '@namespace "urn:svg"; a{}', stderr: '' });
  t.match(join('@namespace url(urn:svg); a{}', 'p{}'), {
    css: /^a\{\} p\{\}$/,
    stderr: /0\.css:1:1 has a default @namespace/,
  });
  t.match(join(`${svg} s|a{}`, '@namespace s "urn:other"; s|b{}').stderr, /1\.css:1:1 gives the prefix 's' another/);
});
