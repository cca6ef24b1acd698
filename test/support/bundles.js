'use strict';
const browserify = require('browserify');
const esbuild = require('esbuild');
const mdeps = require('depstream');
const plugin = require('depstream/browserify');
const { collect, record, pack, bundleOf } = require('./project');

const warningsIn = (heard) => heard.map(([, warning]) => warning);

/** The two ways to build a bundle. Each gives its code and its warnings. */
const ROUTES = {
  async 'browser-pack'(entry, options) {
    const stream = mdeps(entry, { commonjs: true, ...options });
    const heard = record(stream, 'warning');
    const rows = await collect(stream);
    return { code: await pack(rows), rows, warnings: warningsIn(heard) };
  },
  async browserify(entry, options) {
    const bundler = browserify(entry).plugin(plugin, options);
    const heard = record(bundler, 'warning');
    return { code: await bundleOf(bundler), warnings: warningsIn(heard) };
  },
};

async function esbuildBundle(entry, options) {
  const built = await esbuild.build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    logLevel: 'silent',
    ...options,
  });
  return built.outputFiles[0].text;
}

/** Each route without and with `production`. */
const ALL_ROUTES = {
  ...ROUTES,
  ...Object.fromEntries(
    Object.entries(ROUTES).map(([name, build]) => [
      `${name}, production`,
      (entry, options) => build(entry, { production: true, keepNames: true, ...options }),
    ]),
  ),
};

module.exports = { ROUTES, ALL_ROUTES, esbuildBundle };
