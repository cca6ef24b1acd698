'use strict';
// Compiles lib/ to dist/, then bundles the commands and the graph page.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');
const { preProcessFile } = require('typescript');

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

// The command whose start matters most is a file of its own.
const [walker, ...commands] = new Set(['module-deps', ...fs.readdirSync('bin').map(stem)]);
bundle({ entryPoints: [`lib/cli/${walker}.ts`], outdir: 'dist/commands' });

// The others and the entries share one bundle, and so their classes. Each runs only the modules that it needs.
const entries = Object.values(require('../package.json').exports).flatMap((target) =>
  target.default ? stem(target.default) : [],
);
const parts = [
  ...entries.map((name) => ['api', 'api', name]),
  ...commands.map((name) => ['cli', 'commands', name]),
  ['cache/observe', 'commands', 'reloader'],
];
const contents = parts
  .map(([folder, , name]) => `exports['${name}'] = () => require('../${folder}/${name}');`)
  .join('\n');
bundle({ stdin: { contents, resolveDir: 'lib/api' }, outfile: 'dist/api/library.js' });
for (const [, folder, name] of parts)
  fs.writeFileSync(
    `dist/${folder}/${name}.js`,
    `'use strict';\nmodule.exports = require('../api/library.js')['${name}']();\n`,
  );

// Users need only the declarations that an entry's lead to.
const declarations = new Set(entries.map((name) => path.resolve(`dist/api/${name}.d.ts`)));
for (const file of declarations)
  for (const { fileName } of preProcessFile(fs.readFileSync(file, 'utf8')).importedFiles)
    if (fileName.startsWith('.')) declarations.add(path.resolve(file, '..', `${fileName}.d.ts`));
for (const name of fs.readdirSync('dist', { recursive: true }))
  if (name.endsWith('.d.ts') && !declarations.has(path.resolve('dist', name))) fs.rmSync(path.join('dist', name));

/** Makes one file of an entry and the packages that it loads, and a file of their licences. */
function bundleWithPackages(entry, name, external = []) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [entry],
    outfile: `dist/${name}.js`,
    bundle: true,
    format: 'cjs',
    // Babel's browser build leaves out the search for configuration files, which we never ask for.
    platform: 'browser',
    target: 'node20',
    external: [...require('node:module').builtinModules, 'node:*', './lib/libraries.ts', ...external],
    // The browser build of `debug` looks at localStorage, of which Node warns.
    define: { 'process.env.NODE_ENV': '"production"', localStorage: 'undefined' },
    minify: true,
    lineLimit: 200,
    metafile: true,
    write: false,
  });
  fs.writeFileSync(`dist/${name}.js`, outputFiles[0].text.replaceAll('"../lib/libraries.ts"', '"./libraries.js"'));
  const dirs = Object.keys(metafile.inputs).flatMap(
    (file) => /(?<=^|:)node_modules(?:.*node_modules)?\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  const licences = new Map();
  for (const dir of new Set(dirs)) {
    const manifest = require(path.resolve(dir, 'package.json'));
    const file = fs.readdirSync(dir).find((child) => /^licen[cs]e/i.test(child));
    const text = file ? fs.readFileSync(path.join(dir, file), 'utf8') : manifest.license;
    licences.set(text, [...(licences.get(text) ?? []), manifest.name]);
  }
  fs.writeFileSync(
    `dist/${name}.licences.txt`,
    Array.from(licences, ([text, names]) => `${names.join(', ')}\n\n${text}`).join('\n\n'),
  );
}

// Babel loads the table of a Unicode property by a computed name, and the tables are objects of `regenerate`.
bundleWithPackages('lib/bundle/target/worker.ts', 'babel', ['regenerate', 'regenerate-unicode-properties']);
bundleWithPackages('lib/coffee-lexer.ts', 'coffee-lexer');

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
