'use strict';
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const pack = require('browser-pack');
const { deps } = require('depstream/gulp');
const references = require('depstream/references');
const { parallel, src } = require('gulp');

// The file is written once all of it is there, so a failed build leaves the last good one.
const output = (name) => async (chunks) => {
  const contents = await buffer(chunks);
  fs.mkdirSync('dist', { recursive: true });
  fs.writeFileSync(`dist/${name}`, contents);
};

async function* sources(rows) {
  for await (const row of rows) yield row.source;
}

const script = () => pipeline(src('src/main.js'), deps(), pack({ raw: true }), output('bundle.js'));
const style = () => pipeline(src('src/main.js'), deps(), references({ filter: 'css' }), sources, output('bundle.css'));

exports.default = parallel(script, style);
