'use strict';
// What a transform touches without announcing it. The run without a cache is the authority.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const Module = require('node:module');
const t = require('tap');
const mdeps = require('depstream');
const { root, project, link, installed, collect, record } = require('../support/project');
const { transformOf, takeRuns } = require('./support');

const FILES = { 'main.js': "require('./b')", 'b.js': '', 'data/word.txt': 'one' };
const WORD = "'data/word.txt'";
const appending = (answer) => transformOf(`Promise.resolve(${answer}).then((word) => text + '//' + word)`);
const edit = (at) => at.write({ 'data/word.txt': 'two' });
const add = (at) => at.write({ 'data/new.txt': '' });

/** Runs a build script, in which `transform` is an expression. */
function built(at, transform, { env, args = [], options = {} } = {}) {
  const script = `const stream = require(${JSON.stringify(root)})('main.js', { cacheDir: 'kept', transform: ${transform}, ...${JSON.stringify(options)} });
    stream.on('warning', ({ message }) => console.error(message)).on('data', ({ source }) => console.log(source))`;
  if (!fs.existsSync(at('build.js')) || at.read('build.js') !== script) at.write({ 'build.js': script });
  const { stdout, stderr } = spawnSync(process.execPath, ['build.js', ...args], {
    cwd: at.dir,
    encoding: 'utf8',
    env: { PATH: process.env.PATH, ...env },
  });
  return { stdout, stderr, runs: takeRuns(at) };
}

const ASKED = [
  [`fs.readFileSync(${WORD})`, edit],
  [`fs.promises.readFile(${WORD})`, edit],
  [`require('util').promisify(fs.readFile)(${WORD})`, edit],
  [`require('stream/consumers').text(fs.createReadStream(Buffer.from(${WORD})))`, edit],
  [`fs.openAsBlob(${WORD}).then((blob) => blob.text())`, edit],
  [`fs.statSync(${WORD}).mtimeMs`, (at) => fs.utimesSync(at('data/word.txt'), 1e9, 1e9)],
  [
    `import('fs/promises').then(({ stat }) => stat(${WORD})).then(({ size }) => size)`,
    (at) => at.write({ 'data/word.txt': '' }),
  ],
  ["fs.existsSync('data/new.txt')", add],
  ["fs.promises.access('data/new.txt').catch(({ code }) => code)", add],
  ["fs.readdirSync('data')", add],
  ["fs.readdirSync('data', { recursive: true })", (at) => at.write({ 'data/inner/b': '' })],
  ["fs.opendirSync('data/inner').readSync()?.name", (at) => fs.rmSync(at('data/inner/a'))],
  ["fs.realpathSync('link')", (at) => (fs.rmSync(at('link')), at.write({ link: link('b.js') }))],
  ["require.resolve('./data/inner')", (at) => at.write({ 'data/inner.js': '' })],
  ["require('p')", (at) => at.write({ 'node_modules/p/package.json': { main: 'other.js' } })],
  ["import('p').then((m) => m.default)", (at) => at.write({ 'node_modules/p/package.json': { main: 'other.js' } })],
  ["import(`./${'outer'}.mjs`).then((m) => m.default)", (at) => at.write({ 'inner.mjs': 'export default 2' })],
  ["process.env['S' + 'TAGE']", () => ({ env: { STAGE: 'live' } })],
  ["Object.keys(process.env).filter((name) => name.startsWith('APP'))", () => ({ env: { APP_A: '1' } })],
  ["import('./stage.mjs').then((m) => m.default())", () => ({ env: { STAGE: 'live' } })],
  ["import('./stage.mjs').then((m) => m.default())", () => ({ args: ['--release'] })],
  ['process.argv.slice(2)', () => ({ args: ['--release'] })],
];

function follows(t, words, transform, change, name) {
  const at = project({
    ...FILES,
    'words.js': words,
    'data/inner/a': '',
    link: link('main.js'),
    'node_modules/p/index.js': 'module.exports = 1',
    'node_modules/p/other.js': 'module.exports = 2',
    'outer.mjs': "export { default } from './inner.mjs'",
    'inner.mjs': 'export default 1',
    'stage.mjs': "import { env, argv } from 'node:process'; export default () => [env.STAGE, argv[2]]",
    ...(name.includes('require.resolve') && { 'data/inner/index.js': '' }),
  });
  const first = built(at, transform);
  t.strictSame(built(at, transform), { stdout: first.stdout, stderr: '', runs: [] }, `${name} is cached`);
  const how = change(at);
  const { stdout } = built(at, transform, how);
  t.not(stdout, first.stdout, name);
  t.equal(stdout, built(at, transform, { ...how, options: { cacheDir: null } }).stdout);
}

t.test('whatever a transform asks is followed', async (t) => {
  for (const [answer, change] of ASKED) follows(t, appending(answer), "'./words.js'", change, answer);
});

t.test('so is what it took as it loaded, also where the build script has loaded it', async (t) => {
  for (const [taken, answer, change] of [
    [`const word = require('fs').readFileSync(${WORD})`, 'word', edit],
    ["const { readFileSync } = require('fs')", `readFileSync(${WORD})`, edit],
    ['const { STAGE } = process.env', 'STAGE', () => ({ env: { STAGE: 'live' } })],
    ['const { env } = process', 'env.STAGE', () => ({ env: { STAGE: 'live' } })],
    ['const { argv } = process', 'argv[2]', () => ({ args: ['--release'] })],
  ])
    for (const transform of ["'./words.js'", "require('./words.js')"])
      follows(t, `${taken};\n${appending(answer)}`, transform, change, `${taken} by ${transform}`);
});

t.test('each transform is kept by itself, and shares what a common module remembers', async (t) => {
  const at = project({
    ...FILES,
    'plain.js': transformOf('text'),
    'first.js': transformOf("(require('./memo')(), text)"),
    'second.js': appending("require('./memo')()"),
    'memo.js': `let word; module.exports = () => (word ??= require('fs').readFileSync(${WORD}))`,
  });
  const chain = "['./plain.js', './first.js', './second.js']";
  t.equal(built(at, chain).runs.length, 6);
  edit(at);
  t.match(built(at, chain), { stdout: 'two', runs: { length: 4 } });
});

t.test('a run that writes or starts a process is done again, unless a cacheKey vouches for it', async (t) => {
  for (const [effect, warning, runs] of [
    ["file.endsWith('b.js') && fs.writeFileSync('out.txt', '')", 'writes .*out.txt', ['b.js']],
    ["fs.promises.appendFile('out.txt', '')", 'writes .*out.txt', ['b.js', 'main.js']],
    ["require('util').promisify(fs.writeFile)('out.txt', '')", 'writes .*out.txt', ['b.js', 'main.js']],
    ["(globalThis.once ??= require('child_process').execSync('echo'))", 'starts a process', ['b.js', 'main.js']],
  ]) {
    const at = project({ ...FILES, 'words.js': appending(effect) });
    built(at, "'./words.js'");
    const warm = built(at, "'./words.js'");
    t.same(warm.runs, runs, effect);
    t.match(warm.stderr, new RegExp(`^The transform ./words.js ${warning}, .* cacheKey [^\\n]*\\n$`));
    const vouched = () => built(at, "'./words.js'", { options: { cacheKey: '1' } });
    t.match([vouched(), vouched()][1], { stderr: /^$/, runs: { length: 0 } });
  }
});

t.test("a module's own cacheKey is asked in every run", async (t) => {
  const key = `module.exports.cacheKey = String(require('child_process').execSync('cat data/word.txt'))`;
  const at = project({ ...FILES, 'words.js': `${appending('module.exports.cacheKey')}\n${key}` });
  built(at, "'./words.js'");
  t.match(built(at, "'./words.js'"), { stderr: /^$/, runs: { length: 0 } });
  edit(at);
  t.match(built(at, "'./words.js'").stdout, 'two');
});

t.test('printing, temporary files and the cache of a tool are no writes', async (t) => {
  const through = (dir) =>
    `((dir) => (fs.writeFileSync(dir + '/a', text), fs.readFileSync(dir + '/a'), fs.rmSync(dir, { recursive: true })))(${dir})`;
  for (const effect of [
    "fs.writeSync(1, '')",
    through("fs.mkdtempSync(require('os').tmpdir() + '/words-')"),
    through("fs.mkdtempSync('words-')"),
    "(fs.existsSync('node_modules/.cache/a'), fs.mkdirSync('node_modules/.cache', { recursive: true }), fs.appendFileSync('node_modules/.cache/a', '.'))",
  ]) {
    const at = project({ ...FILES, 'words.js': transformOf(`(${effect}, text)`) });
    built(at, "'./words.js'");
    t.match(built(at, "'./words.js'"), { stderr: /^$/, runs: { length: 0 } }, effect);
  }
});

t.test('the warning for a function gives the line to write', async (t) => {
  const at = project({
    ...FILES,
    ...installed('@babel'),
    'words.mjs': "import { PassThrough } from 'stream'; export default () => new PassThrough()",
    'build.mjs': `import mdeps from '${root}/dist/api/index.js'; import words from './words.mjs';
      mdeps('main.js', { cacheDir: 'kept', transform: words }).on('warning', ({ message }) => console.log(message)).resume()`,
  });
  const configured = `require(${JSON.stringify(require.resolve('babelify'))}).configure({})`;
  t.match(built(at, configured).stderr, "write transform: [['babelify', options]]");
  t.match(
    String(spawnSync(process.execPath, ['build.mjs'], { cwd: at.dir }).stdout),
    "write transform: ['./words.mjs']",
  );
});

t.test('what a function read in a walk without the cache is not stored for others', async (t) => {
  const at = project({
    ...FILES,
    'words.js': appending("(exports.word ??= fs.readFileSync(__dirname + '/data/word.txt'))"),
  });

  at.write({
    'twice.js': `const walk = (cacheDir) => require(${JSON.stringify(root)})('main.js', { transform: './words.js', cacheDir }).resume();
      walk().on('end', () => walk('kept'))`,
  });
  spawnSync(process.execPath, ['twice.js'], { cwd: at.dir });
  edit(at);
  t.match(built(at, "'./words.js'").stdout, 'two');
});

t.test("Node's objects are wrapped only while a walk with a cache runs a transform", async (t) => {
  const at = project({ ...FILES, 'words.js': transformOf('text') });
  const parts = () => [
    fs.statSync,
    Module._load,
    process.binding('fs').open,
    Object.getOwnPropertyDescriptor(process, 'env').get,
  ];
  const before = parts();
  const isAsBefore = () => parts().every((part, index) => part === before[index]);
  for (const cacheDir of [at('kept'), undefined]) {
    const stream = mdeps(at('main.js'), { transform: at('words.js'), cacheDir });
    const during = [];
    const warnings = record(
      stream.on('transform', () => during.push(isAsBefore())),
      'warning',
    );
    await collect(stream);
    t.same([during, isAsBefore(), warnings], [[!cacheDir, !cacheDir], true, []]);
  }
});
