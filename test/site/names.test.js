'use strict';
const t = require('tap');
const { project, failureOf } = require('../support/project');
const { siteOf, fakePage } = require('../support/site');

const SHARING = {
  'a.js': "import { one } from './one.js'; import two from './two.js'; console.log('a', one(), two);",
  'b.js': `import { one } from './one.js'; import two from './two.js'; import './b.css'; import './old.cjs';
console.log('b', one(), two); import('./b-later.js');`,
  'b-later.js': "import { one } from './one.js'; console.log(one());",
  'b.css': 'p { background: url(dot.svg) }',
  'dot.svg': '<svg/>',
  'old.cjs': 'window.old = 1;',
  'one.js': "console.log('one'); export const one = () => Math.random();",
  'two.js': "console.log('two'); export default Math.random();",
};
const USES = 'console.log(one(), two);';
const EDITS = {
  'a statement': { 'a.js': `${SHARING['a.js']} console.log('more');` },
  'the order of imports': { 'a.js': `import two from './two.js'; import { one } from './one.js'; ${USES}` },
  'new modules of each kind': {
    'a.js': `import * as first from './0.cjs'; import './0.css'; export * from './0.cjs'; ${SHARING['a.js']} console.log(first, require('./0.js'));`,
    '0.cjs': 'exports.a = this;',
    '0.js': 'export class A {}',
    '0.css': 'a { color: red }',
  },
  'an import() of its own code': {
    'a.js': `${SHARING['a.js']} import('./a-later.js');`,
    'a-later.js': "import { one } from './one.js'; console.log(one(), 'later');",
  },
  'a worker': {
    'a.js': `${SHARING['a.js']} new Worker(new URL('./w.js', import.meta.url));`,
    'w.js': 'postMessage(1);',
  },
};

for (const production of [false, true])
  t.test(`an edit of one entry renames no file of another, production ${production}`, async (t) => {
    const build = (files) => siteOf(project(files), ['a.js', 'b.js'], { production, hash: true });
    const { manifest, texts } = await build(SHARING);
    const ofB = Object.keys(texts).filter((name) => !/^a\.|^manifest/.test(name));
    t.equal(ofB.length, 5);
    for (const [edit, files] of Object.entries(EDITS)) {
      const after = await build({ ...SHARING, ...files });
      t.same(
        ofB.filter((name) => after.texts[name] !== texts[name]),
        [],
        edit,
      );
      t.notSame(after.manifest.entries['a.js'], manifest.entries['a.js']);
    }
  });

t.test('a change reaches the name of each file that names the changed one', async (t) => {
  const files = {
    'a.js': "import('./later.js');",
    'later.js': "import './later.css'; new Worker(new URL('./w.js', import.meta.url));",
    'later.css': 'p { background: url(dot.svg) }',
    'w.js': "new Worker(new URL('./inner.js', import.meta.url));",
    'inner.js': "new URL('./dot.svg', import.meta.url); new Worker(new URL('./w.js', import.meta.url));",
    'dot.svg': '<svg/>',
  };
  const [before, after] = await Promise.all(
    [files, { ...files, 'dot.svg': '<svg />' }].map((all) => siteOf(project(all), ['a.js'], { hash: true })),
  );
  const kept = Object.keys(before.texts).filter((name) => name in after.texts && name !== 'manifest.json');
  t.match(kept, [/^later\.\w+\.js$/]);
  t.same(
    kept.map((name) => after.texts[name]),
    kept.map((name) => before.texts[name]),
  );
});

t.test("names that we choose give way, and the user's collide loudly", async (t) => {
  const at = project({
    'index.html':
      '<link rel=manifest href=manifest.json><link rel=stylesheet href=a.css><script type=module src=a.ts></script>',
    'manifest.json': { name: 'App' },
    'a.css': 'a { color: red }',
    'b.css': 'b { color: red }',
    'a.ts': "import './b.css'; import('./a.mjs');",
    'a.mjs': "console.log('the other');",
  });
  const { texts, manifest } = await siteOf(at, ['index.html']);
  t.equal(texts[/manifest href="(.*?)"/.exec(texts['index.html'])[1]], '{"name":"App"}');
  t.same(
    manifest.entries['index.html'].styles.map((name) => texts[name][0]),
    ['a', 'b'],
  );
  t.equal(Object.keys(texts).filter((name) => name.endsWith('.js')).length, 2);
  t.match(await failureOf(siteOf(at, ['a.mjs', 'a.ts'])), { code: 'NAME_COLLISION' });
});

t.test('an entry without its shared file, or with that of another build, says so', async (t) => {
  const { texts, manifest } = await siteOf(project(SHARING), ['a.js', 'b.js']);
  const other = await siteOf(project({ ...SHARING, 'two.js': 'export default 2;' }), ['a.js', 'b.js']);
  const [shared] = manifest.entries['a.js'].scripts;
  const page = fakePage(texts);
  page.run(shared, other.texts[shared]);
  t.throws(() => page.run('a.js'), new RegExp(`Link ${shared} of the same build`));
});

t.test('baseUrl goes before every address, and inline takes the small files', async (t) => {
  const at = project({
    'pages/a.js':
      "import './a.css'; import big from '../big.svg'; import dot from '../dot.svg'; console.log(big, dot, new URL('../dot.svg#a', import.meta.url));",
    'pages/a.css': 'p { background: url(../big.svg?v=1) }',
    'big.svg': '<svg>        </svg>',
    'dot.svg': '<svg/>',
  });
  for (const [baseUrl, inScript, inSheet] of [
    [undefined, 'https://example.test/app/', '../'],
    ['/static', '/static/', '/static/'],
    ['https://cdn.test/v 1/', 'https://cdn.test/v 1/', 'https://cdn.test/v 1/'],
  ]) {
    const { texts, manifest } = await siteOf(at, ['pages/a.js'], { baseUrl, inline: 10, production: true });
    const page = fakePage(texts);
    page.run('pages/a.js');
    t.same(page.logs, [
      `${inScript}big.svg data:image/svg+xml;charset=utf-8,%3Csvg%2F%3E ${new URL(`${inScript}dot.svg#a`, 'https://example.test')}`,
    ]);
    t.match(texts['pages/a.css'].replace('\\ ', ' '), `${inSheet}big.svg?v=1`);
    const root = baseUrl ? inScript : '';
    t.same(manifest.entries, { 'pages/a.js': { scripts: [`${root}pages/a.js`], styles: [`${root}pages/a.css`] } });
    t.match(manifest, { version: 1, assets: { 'big.svg': { output: 'big.svg', url: `${root}big.svg`, bytes: 19 } } });
  }
});
