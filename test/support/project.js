'use strict';
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const vm = require('node:vm');

// tap would load itself into every command that a test starts, which doubles their time.
require('process-on-spawn').removeAllListeners();
delete process.env.NODE_OPTIONS;

const root = path.join(__dirname, '..', '..');
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'depstream-test-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

class Link {
  constructor(target) {
    this.target = target;
  }
}

const link = (target) => new Link(target);

/** Links to packages of this checkout, for a project's file list. */
const installed = (...names) =>
  Object.fromEntries(
    names.map((name) => [
      `node_modules/${name}`,
      link(name === 'depstream' ? root : path.join(root, 'node_modules', name)),
    ]),
  );

/** Writes files outside the checkout. Gives a function from relative to absolute paths, with `dir`, `name` and `write`. */
function project(files = {}) {
  const dir = fs.mkdtempSync(path.join(scratch, 'p'));
  const at = (...segments) => path.join(dir, ...segments);
  const write = (more) => {
    for (const [name, contents] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      if (contents instanceof Link) fs.symlinkSync(contents.target, at(name));
      else
        fs.writeFileSync(
          at(name),
          typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
        );
    }
  };
  write(files);
  const relative = (file) => (typeof file === 'string' ? path.relative(dir, file).replaceAll(path.sep, '/') : file);
  return Object.assign(at, {
    dir,
    write,
    relative,
    names: (rows) => rows.map((row) => relative(row.id)),
    read: (name) => fs.readFileSync(at(name), 'utf8'),
  });
}

/** Works for old streams too, which are not async iterables. */
function collect(stream, ...inputs) {
  const done = new Promise((resolve, reject) => {
    const items = [];
    stream
      .on('data', (item) => items.push(item))
      .on('end', () => resolve(items))
      .on('error', reject);
  });
  for (const input of inputs) stream.write(input);
  if (inputs.length > 0) stream.end();
  return done;
}

/** The error that a promise rejects with. */
const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('Expected a failure')),
    (error) => error,
  );

function record(emitter, ...events) {
  const heard = [];
  for (const event of events) emitter.on(event, (...values) => heard.push([event, ...values]));
  return heard;
}

const byId = (rows) => rows.toSorted((a, b) => (a.id < b.id ? -1 : 1));

/** Ours by its file: node_modules/.bin/module-deps is the original. */
const bin = (command) => path.join(root, 'bin', `${command}.js`);

const SPAWN = { encoding: 'utf8', maxBuffer: 2 ** 30, timeout: 240_000 };

const run = (command, args, cwd, input = '') =>
  spawnSync(process.execPath, [bin(command), ...args], { ...SPAWN, cwd, input });

/** A shell line in which our commands and browser-pack go by their names. */
function shell(line, cwd) {
  const commands = fs
    .readdirSync(path.join(root, 'bin'))
    .map((name) => `${path.parse(name).name}() { node '${path.join(root, 'bin', name)}' "$@"; }`);
  const PATH = `${path.join(root, 'node_modules/.bin')}${path.delimiter}${process.env.PATH}`;
  return spawnSync('bash', ['-o', 'pipefail', '-c', `${commands.join('\n')}\n${line}`], {
    ...SPAWN,
    cwd,
    env: { ...process.env, PATH },
  });
}

/** Runs a bundle with no `process` or `require` around it, and gives what it logged. */
async function logsOf(bundle, globals = {}) {
  const logs = [];
  vm.runInNewContext(String(bundle), {
    console: { log: (...values) => logs.push(values.join(' ')) },
    setTimeout,
    clearTimeout,
    ...globals,
  });
  await new Promise(setImmediate);
  return logs;
}

const pack = async (rows) => (await collect(require('browser-pack')({ raw: true }), ...rows)).join('');

const bundleOf = (bundler) =>
  new Promise((resolve, reject) =>
    bundler.bundle((error, bundle) => (error ? reject(error) : resolve(String(bundle)))),
  );

module.exports = {
  root,
  project,
  link,
  installed,
  collect,
  failureOf,
  record,
  byId,
  bin,
  run,
  shell,
  logsOf,
  pack,
  bundleOf,
};
