'use strict';
const { readFileSync } = require('node:fs');
const { Readable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const mdeps = require('depstream');
const { build } = require('depstream/graph');
const { toVinyl } = require('depstream/gulp');
const { dest } = require('gulp');

exports.default = async () => {
  const { files } = await build(mdeps('src/main.mjs', { all: true }));
  const rows = files.map(({ file }) => ({ id: file, source: readFileSync(file) }));
  await pipeline(Readable.from(rows), toVinyl({ base: 'src' }), dest('build'));
};
