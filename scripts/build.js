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

// A program starts sooner from one file than from a hundred.
const BUNDLE = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  external: ['../../package.json', './lib/libraries.ts'],
  // Node prints the whole line of an uncaught error.
  minifyWhitespace: true,
  lineLimit: 200,
  write: false,
};

/** All bundles share dist/libraries.js, the one file that loads other packages. */
function bundle(options) {
  for (const { path: file, text } of buildSync({ ...BUNDLE, ...options }).outputFiles) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text.replaceAll('"../../lib/libraries.ts"', '"../libraries.js"'));
  }
}

const stem = (name) => path.parse(name).name;
bundle({ entryPoints: fs.readdirSync('bin').map((name) => `lib/cli/${stem(name)}.ts`), outdir: 'dist/commands' });

// The entries share one bundle, so that they share their classes. Each runs only the modules that it needs.
const entries = Object.values(require('../package.json').exports).flatMap((target) =>
  target.default ? stem(target.default) : [],
);
const contents = entries.map((name) => `exports.${name} = () => require('./${name}');`).join('\n');
bundle({ stdin: { contents, resolveDir: 'lib/api' }, outfile: 'dist/api/library.js' });
for (const name of entries)
  fs.writeFileSync(`dist/api/${name}.js`, `'use strict';\nmodule.exports = require('./library.js').${name}();\n`);

// Its browser build leaves out the search for configuration files, which we never ask for.
const babel = buildSync({
  entryPoints: ['lib/bundle/target/worker.ts'],
  outfile: 'dist/babel.js',
  bundle: true,
  format: 'cjs',
  platform: 'browser',
  target: 'node20',
  external: [...require('node:module').builtinModules, 'node:*', './lib/libraries.ts'],
  write: false,
  define: { 'process.env.NODE_ENV': '"production"' },
  minify: true,
  lineLimit: 200,
  metafile: true,
});
fs.writeFileSync('dist/babel.js', babel.outputFiles[0].text.replaceAll('"../lib/libraries.ts"', '"./libraries.js"'));
const packagesInBabel = new Set(
  Object.keys(babel.metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
);
const licences = new Map();
for (const dir of packagesInBabel) {
  const { name, license } = require(path.resolve(dir, 'package.json'));
  const file = fs.readdirSync(dir).find((child) => /^licen[cs]e/i.test(child));
  const text = file ? fs.readFileSync(path.join(dir, file), 'utf8') : license;
  licences.set(text, [...(licences.get(text) ?? []), name]);
}
fs.writeFileSync(
  'dist/babel.licences.txt',
  Array.from(licences, ([text, names]) => `${names.join(', ')}\n\n${text}`).join('\n\n'),
);

const licenceOf = (name) =>
  `/* Includes ${name}. ${fs.readFileSync(`node_modules/${name}/LICENSE`, 'utf8').replace(/\s+/g, ' ')}*/`;
buildSync({
  entryPoints: ['lib/graph/page/main.ts'],
  outfile: 'dist/page/script.js',
  bundle: true,
  minify: true,
  target: 'es2022',
  banner: { js: ['d3-hierarchy', '@dagrejs/dagre', '@dagrejs/graphlib'].map(licenceOf).join('\n') },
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
