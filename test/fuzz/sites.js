'use strict';
// Generated graphs, split into a site, against the same entries in one bundle.
const mdeps = require('depstream');
const { project, collect, pack } = require('../support/project');
const { siteOf, fakePage } = require('../support/site');

const STRICTNESS = '(function () { return !this; })()';

function moduleText({ chance, pick, times }, name, files) {
  const later = times(1, () => pick(files)).map(
    (other) => `later.push(() => import('./${other}').then((m) => console.log('got', m.id)));`,
  );
  if (name.endsWith('.cjs')) {
    const others = files.filter((other) => other.endsWith('.cjs') && chance(20));
    return [
      chance(50) ? "'use strict';" : '',
      `console.log('start ${name}', ${STRICTNESS}); exports.id = '${name}'; exports.say = () => '${name}';`,
      ...others.map((other) => `console.log(require('./${other}').id);`),
      ...later,
    ].join('\n');
  }
  const imports = times(3, (index) => {
    const from = `'./${pick(files)}';`;
    return pick([
      `import ${from}`,
      `import { say as s${index} } from ${from} later.push(() => console.log(s${index}()));`,
      `import * as n${index} from ${from} later.push(() => console.log(n${index}.id));`,
    ]);
  });
  const effect = chance(80) ? `console.log('run ${name}', ${STRICTNESS});` : '';
  const exported = `let count = 0; export const id = '${name}'; export function say() { return id + ++count; }`;
  return [...imports, exported, effect, ...later].join('\n');
}

async function logsAfter(page, scripts) {
  page.run('', 'var later = [];');
  for (const [name, code] of scripts) page.run(name, code);
  await page.run('', '(async () => { while (later.length > 0) await later.shift()(); })()');
  return page.logs;
}

async function splitSite(choose, options) {
  const files = Array.from(
    { length: 4 + choose.below(9) },
    (_, index) => `m${index}.${choose.chance(30) ? 'cjs' : 'js'}`,
  );
  const input = Object.fromEntries(files.map((name) => [name, moduleText(choose, name, files)]));
  const at = project(input);
  const entries = choose.shuffle(files).slice(0, 2 + choose.below(3));
  const { texts, manifest } = await siteOf(at, entries, options);
  const [actual, expected] = [[], []];
  for (const linked of [...entries.map((entry) => [entry]), choose.shuffle(entries)]) {
    const names = new Set(linked.flatMap((entry) => manifest.entries[entry].scripts));
    actual.push(
      await logsAfter(
        fakePage(texts),
        [...names].map((name) => [name]),
      ),
    );
    const rows = await collect(mdeps({ commonjs: true }), ...linked.map((name, order) => ({ file: at(name), order })));
    expected.push(await logsAfter(fakePage({}), [['whole.js', await pack(rows)]]));
  }
  const copies = (name) => Object.values(texts).filter((text) => new RegExp(`(?:start|run) ${name}`).test(text)).length;
  return { input, actual, expected, texts, repeated: files.filter((name) => copies(name) > 1) };
}

module.exports = { splitSite };
