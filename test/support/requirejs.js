'use strict';
const path = require('node:path');
const requirejs = require('requirejs');

/** The sorted files that the optimizer puts in a build. */
function tracedByRequireJs(config) {
  return new Promise((resolve, reject) => {
    const report = (text) =>
      resolve(
        text
          .split('\n')
          .filter((line) => path.isAbsolute(line))
          .map((line) => path.resolve(line))
          .sort(),
      );
    requirejs.optimize(
      { ...structuredClone(config), optimize: 'none', findNestedDependencies: true, out: () => undefined },
      report,
      reject,
    );
  });
}

module.exports = { tracedByRequireJs };
