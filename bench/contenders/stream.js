'use strict';
// The walker through its stream API, printing NDJSON.
const fs = require('node:fs');

require('depstream')(process.argv[2]).on('data', (row) => fs.writeFileSync(1, `${JSON.stringify(row)}\n`));
