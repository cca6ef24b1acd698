'use strict';
const { PassThrough, Transform } = require('node:stream');
const { compileScript, parse } = require('vue/compiler-sfc');

module.exports = (file) => {
  if (!file.endsWith('.vue')) return new PassThrough();
  const chunks = [];
  return new Transform({
    transform(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
    flush(done) {
      const { descriptor, errors } = parse(Buffer.concat(chunks).toString(), { filename: file });
      if (errors.length > 0) return done(errors[0]);
      done(null, compileScript(descriptor, { id: file, inlineTemplate: true }).content);
    },
  });
};
