'use strict';
// What a user of browserify runs without us: babelify on every file, then terser.
const { createRequire } = require('node:module');
const path = require('node:path');

const installed = createRequire(path.join(__dirname, '../builds/package.json'));
const presets = [
  [installed('@babel/preset-env'), { targets: { esmodules: true }, modules: 'commonjs' }],
  [installed('@babel/preset-react'), { runtime: 'automatic' }],
];

installed('browserify')(process.argv[2], { extensions: ['.mjs', '.jsx'] })
  .transform(installed('babelify'), { global: true, presets, sourceType: 'unambiguous', compact: false })
  .transform(installed('loose-envify'), { global: true, NODE_ENV: 'production' })
  .bundle(async (error, bundle) => {
    if (error) throw error;
    process.stdout.write((await installed('terser').minify(String(bundle))).code);
  });
