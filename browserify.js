'use strict';
// `browserify -p depstream/browserify` looks for this file: its resolver does not read `exports`.
module.exports = require('./dist/api/browserify.js');
