'use strict';
const { languageOf } = require('../../dist/languages/table');

/** The description of a language, by an extension without its dot. */
const language = (extension) => languageOf(`source.${extension}`);

module.exports = { language };
