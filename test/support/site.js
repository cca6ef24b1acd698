'use strict';
const vm = require('node:vm');
const { bundle } = require('depstream/gulp');
const Vinyl = require('vinyl');
const { collect, record } = require('./project');

/** Builds the named files of a project. Gives each output's text by name, with the vinyl files and the events. */
async function siteOf(at, names, options) {
  const stream = bundle(options);
  const heard = record(stream, 'warning', 'file');
  const files = await collect(stream, ...names.map((name) => new Vinyl({ cwd: at.dir, base: at.dir, path: at(name) })));
  const texts = Object.fromEntries(files.map((file) => [file.relative, String(file.contents)]));
  const valuesOf = (wanted) => heard.flatMap(([event, value]) => (event === wanted ? value : []));
  const manifest = JSON.parse(texts['manifest.json']);
  return { files, texts, manifest, warnings: valuesOf('warning'), read: valuesOf('file').map(at.relative) };
}

const ORIGIN = 'https://example.test/app/';

/** Enough of a document for the loader. `run` takes the name of a script, or with `code` anything. */
function fakePage(texts) {
  const logs = [];
  const fetched = [];
  const document = {
    createElement: () => ({ parentNode: { removeChild() {} } }),
    querySelector: () => null,
    head: {
      appendChild: (tag) =>
        setImmediate(() => {
          const name = decodeURIComponent((tag.src ?? tag.href).slice(ORIGIN.length));
          fetched.push(name);
          if (tag.src && name in texts) run(name);
          tag.onload({ type: name in texts ? 'load' : 'error' });
        }),
    },
  };
  const console = { log: (...values) => logs.push(values.join(' ')) };
  const context = vm.createContext({ console, document, URL, location: { href: `${ORIGIN}index.html` } });
  context.self = vm.runInContext('this', context);
  function run(name, code = texts[name]) {
    document.currentScript = { src: ORIGIN + name };
    return vm.runInContext(code, context, name);
  }
  return { logs, fetched, run };
}

module.exports = { siteOf, fakePage };
