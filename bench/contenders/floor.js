'use strict';
// The least that any walker must do: read files that are already known, and print them as JSON.
const fs = require('node:fs');

const files = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
fs.writeFileSync(1, JSON.stringify(files.map((file) => ({ id: file, source: fs.readFileSync(file, 'utf8') }))));
