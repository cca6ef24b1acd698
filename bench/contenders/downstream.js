'use strict';
// Feeds saved rows to a stream that has no command of its own.
const fs = require('node:fs');
const { Readable } = require('node:stream');

const [name, file] = process.argv.slice(2);
const stream = name === 'format' ? require('depstream/amd').FormatStream() : require('depstream/gulp').toVinyl();
Readable.from(JSON.parse(fs.readFileSync(file, 'utf8')))
  .pipe(stream)
  .resume();
