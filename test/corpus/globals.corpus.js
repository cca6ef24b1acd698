'use strict';
// Node's globals by way of a stand-in, against the transform of browserify's that is given the whole file.
const fs = require('node:fs');
const t = require('tap');
const { globalUsesIn } = require('../../dist/bundle/packer-globals');
const { NodeGlobals } = require('../../dist/streams/browserify/globals');
const { corpus } = require('../support/corpus');
const { collect } = require('../support/project');

const insertGlobals = require(require.resolve('insert-module-globals', { paths: [require.resolve('browserify')] }));
const SIGN = /\b(?:process|Buffer|global|__dirname|__filename|(?:set|clear)Immediate)\b/;
const through = async (file, text, options) =>
  (await collect(insertGlobals(file, options), Buffer.from(text))).join('');
const namesIn = (output) => /^\(function \(([^)]*)\)\{\(function \(\)\{\n/.exec(output)?.[1].split(',') ?? [];

t.test('each real file that names a global comes out the same, or gains one that the original misses', async (t) => {
  const names = fs.readdirSync(corpus('node_modules'), { recursive: true }).filter((name) => /\.c?js$/.test(name));
  const [different, gained] = [[], []];
  let compared = 0;
  for (const name of names.sort()) {
    const file = corpus('node_modules', name);
    const stats = fs.statSync(file);
    const source = stats.isFile() && stats.size < 300_000 ? fs.readFileSync(file, 'utf8') : '';
    const options = { debug: compared % 2 === 1, basedir: corpus() };
    // It cannot parse ES modules or the newest syntax.
    const expected = SIGN.test(source) && (await through(file, source, options).catch(() => undefined));
    if (!expected) continue;
    compared++;
    const globals = new NodeGlobals(options);
    const standIn = globals.standInFor(source, globalUsesIn(source, globals.names));
    const actual = standIn ? standIn.fill(await through(file, standIn.text, options)) : source;
    if (actual !== expected) (namesIn(actual).length > namesIn(expected).length ? gained : different).push(name);
  }
  t.same(different, []);
  t.ok(compared > 500 && gained.length < compared / 100, `${compared} files; a name was added in: ${gained}`);
});
