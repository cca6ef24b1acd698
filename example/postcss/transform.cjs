'use strict';
// Runs PostCSS on each stylesheet. Put your own plugins in the list.
const { Duplex, PassThrough } = require('node:stream');
const { text } = require('node:stream/consumers');
const tailwind = require('@tailwindcss/postcss');
const postcss = require('postcss');

module.exports = (file) => {
  if (!file.endsWith('.css')) return new PassThrough();
  return Duplex.from(async function* (source) {
    yield (await postcss([tailwind({ base: __dirname })]).process(await text(source), { from: file })).css;
  });
};
