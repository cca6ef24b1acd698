'use strict';
const [library, entry] = process.argv.slice(2);
process.stdout.write(String(Object.keys(require(library).analyze(entry)).length));
