'use strict';
const { PassThrough, Transform } = require('node:stream');
const { compileScript, compileTemplate, parse } = require('vue/compiler-sfc');

/** The output may still have types, which depstream takes out. */
function compile(source, file) {
  const { descriptor, errors } = parse(source, { filename: file });
  if (errors.length > 0) throw errors[0];
  const { script, scriptSetup, template } = descriptor;
  const compiled =
    (script || scriptSetup) &&
    compileScript(descriptor, { id: file, inlineTemplate: true, genDefaultAs: '_component' });
  const parts = [compiled ? compiled.content : 'const _component = {};'];
  if (template && !scriptSetup) {
    const { code, errors } = compileTemplate({ source: template.content, filename: file, id: file });
    if (errors.length > 0) throw new Error(errors[0].message ?? errors[0]);
    parts.push(code, '_component.render = render;');
  }
  return [...parts, 'export default _component;'].join('\n');
}

module.exports = (file) => {
  if (!file.endsWith('.vue')) return new PassThrough();
  const chunks = [];
  return new Transform({
    transform(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
    flush(done) {
      try {
        this.push(compile(Buffer.concat(chunks).toString(), file));
      } catch (error) {
        return done(error);
      }
      done();
    },
  });
};
