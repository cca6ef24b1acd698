'use strict';
// Compiles lib/ to dist/, then bundles the commands and the graph page.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');

process.chdir(path.join(__dirname, '..'));
fs.rmSync('dist', { recursive: true, force: true });
if (spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' }).status !== 0)
  process.exit(1);

// A command starts sooner from one file than from sixty.
buildSync({
  entryPoints: fs.readdirSync('bin').map((name) => `lib/cli/${path.parse(name).name}.ts`),
  outdir: 'dist/commands',
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  external: ['../../package.json'],
});

const layoutLicence = fs.readFileSync('node_modules/d3-hierarchy/LICENSE', 'utf8');
buildSync({
  entryPoints: ['lib/graph/page/main.ts'],
  outfile: 'dist/page/script.js',
  bundle: true,
  minify: true,
  target: 'es2022',
  banner: { js: `/* Includes d3-hierarchy. ${layoutLicence.replace(/\s+/g, ' ')}*/` },
});
for (const name of ['page.html', 'style.css']) fs.copyFileSync(`lib/graph/page/${name}`, `dist/page/${name}`);

// Node finds the names for `import { why } from 'depstream/graph'` by reading the file, not by running it.
for (const name of ['amd', 'analyze', 'anna', 'assets', 'graph', 'gulp']) {
  const file = path.resolve(`dist/api/${name}.js`);
  const names = Object.getOwnPropertyNames(require(file)).filter(
    (key) => !/^(?:length|name|prototype|arguments|caller)$/.test(key),
  );
  fs.appendFileSync(file, `0 && (module.exports = { ${names.join(', ')} });\n`);
}
