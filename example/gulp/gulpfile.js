'use strict';
const fs = require('node:fs');
const { pipeline } = require('node:stream/promises');
const pack = require('browser-pack');
const { deps } = require('depstream/gulp');
const references = require('depstream/references');
const { parallel, src } = require('gulp');

function output(name) {
  fs.mkdirSync('dist', { recursive: true });
  return fs.createWriteStream(`dist/${name}`);
}

async function* sources(rows) {
  for await (const row of rows) yield row.source;
}

const script = () => pipeline(src('src/main.js'), deps(), pack({ raw: true }), output('bundle.js'));
const style = () => pipeline(src('src/main.js'), deps(), references({ filter: 'css' }), sources, output('bundle.css'));

exports.default = parallel(script, style);
