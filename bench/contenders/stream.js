'use strict';
// The walker through its stream API, printing NDJSON in batches as the command does.
const fs = require('node:fs');

const [library, entry] = process.argv.slice(2);
let batch = '';
function flush() {
  fs.writeFileSync(1, batch);
  batch = '';
}

require(library)(entry)
  .on('data', (row) => (batch += `${JSON.stringify(row)}\n`).length > 16_384 && flush())
  .on('end', flush);
