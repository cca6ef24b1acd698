'use strict';
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { openPage } = require('../support/browser');
const { corpus } = require('../support/corpus');
const { root, project, installed, link, shell } = require('../support/project');
const { tsxApp, BUNDLE_COMMANDS } = require('../support/tsx-app');

for (const command of BUNDLE_COMMANDS) {
  t.test(command, async (t) => {
    const app = tsxApp(
      "import { createRoot } from 'react-dom/client'; createRoot(document.querySelector('main')!).render(app);",
    );
    app.write({
      'index.html':
        '<meta charset="utf-8"><link rel="icon" href="data:,"><main></main><script src="bundle.js"></script>',
    });
    t.equal(shell(`${command} > bundle.js`, app.dir).status, 0);
    const { page, problems } = await openPage(t, app.dir, 'index.html');
    t.same([problems, await page.textContent('main')], [[], 'Sum: 6']);
  });
}

t.test('the example site loads with its image and font', async (t) => {
  const site = project(installed('static-reference'));
  fs.cpSync(path.join(root, 'example/site'), site.dir, { recursive: true });
  const build =
    'module-deps main.js | module-references --filter css | module-assets --out dist --hash --css app.css && module-deps main.js | browser-pack > dist/app.js';
  t.equal(shell(build, site.dir).status, 0);
  const { page, problems, requests } = await openPage(t, site.dir, 'index.html');
  t.same(problems, []);
  t.match(requests.sort(), [
    '/dist/app.css',
    '/dist/app.js',
    /^\/dist\/card\/banner\.\w{12}\.png$/,
    /^\/dist\/marks\.\w{12}\.otf$/,
    '/index.html',
  ]);
  t.same(await page.evaluate(() => [...document.fonts].map((font) => font.status)), ['loaded']);
});

t.test('a production build of a React and TypeScript app with lazy routes', async (t) => {
  const at = project({
    node_modules: link(corpus('node_modules')),
    'src/main.tsx': `import { Suspense, lazy } from 'react';
      import { createRoot } from 'react-dom/client';
      import { HashRouter, Link, Route, Routes } from 'react-router-dom';
      const page = (name: string) => lazy(() => import(\`./pages/\${name}.tsx\`));
      const [Home, Cart] = [lazy(() => import('./pages/Home')), page('Cart')];
      createRoot(document.querySelector('main')!).render(
        <HashRouter><Link to="/cart">Open</Link><Suspense><Routes>
          <Route index element={<Home />} /><Route path="cart" element={<Cart />} />
        </Routes></Suspense></HashRouter>);`,
    'src/pages/Home.tsx': 'export default () => <h1>Home {import.meta.env.MODE}</h1>',
    'src/pages/Cart.tsx':
      "import { useState } from 'react'; export default function Cart() { return <h2>Items: {useState<number>(2)[0]}</h2> }",
    'index.html': '<!doctype html><link rel="icon" href="data:,"><main></main><script src="app.js"></script>',
  });
  const define = `--define process.env.NODE_ENV='"production"' --define import.meta.env.MODE='"live"'`;
  for (const command of [
    `module-deps --commonjs ${define} src/main.tsx | browser-pack`,
    `browserify -p [ ${root}/browserify.js ${define} ] src/main.tsx`,
  ]) {
    t.match(shell(`${command} > app.js`, at.dir), { status: 0, stderr: /^$/ }, command);
    t.notMatch(at.read('app.js'), /\.development\.js/);
    const { page, problems } = await openPage(t, at.dir, 'index.html');
    t.equal(await page.textContent('h1'), 'Home live');
    await page.click('a');
    t.equal(await page.textContent('h2'), 'Items: 2');
    t.same(problems, []);
  }
});
