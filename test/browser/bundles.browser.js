'use strict';
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { openPage } = require('../support/browser');
const { root, project, installed, shell } = require('../support/project');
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
