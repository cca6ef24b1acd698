'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./project');

const corpus = (...segments) => path.join(root, 'bench/corpus', ...segments);
if (!fs.existsSync(corpus('node_modules'))) throw new Error('Run "npm run corpus" first');

module.exports = { corpus };
