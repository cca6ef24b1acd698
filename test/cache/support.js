'use strict';
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { bin } = require('../support/project');

/** A transform's module. `body` is an expression of `text`, `file`, `options` and `stream`. Each run is logged in a cache's folder, where a write does not count. */
const transformOf = (body) => `const { Transform } = require('stream'), fs = require('fs'), path = require('path');
module.exports = (file, options) => {
  fs.mkdirSync(path.join(__dirname, '.cache'), { recursive: true });
  fs.appendFileSync(path.join(__dirname, '.cache/ran'), path.basename(file) + '\\n');
  let text = '';
  const stream = new Transform({
    transform: (chunk, _, done) => { text += chunk; done() },
    flush: (done) => Promise.resolve(${body}).then((output) => done(null, output)),
  });
  return stream;
};`;

/** The files that were transformed since the last call. */
function takeRuns(at) {
  const names = fs.existsSync(at('.cache/ran')) ? at.read('.cache/ran').split('\n').filter(Boolean) : [];
  fs.rmSync(at('.cache/ran'), { force: true });
  return names.sort();
}

/** All that a user sees of a command. */
function outcomeOf(at, args, env = {}, command = 'module-deps') {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin(command), ...args], {
    cwd: at.dir,
    encoding: 'utf8',
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
  });
  return { status, stdout, stderr };
}

module.exports = { transformOf, takeRuns, outcomeOf };
