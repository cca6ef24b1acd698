'use strict';
// Bundles of generated ES modules and CommonJS, against Node running the sources.
const { spawnSync } = require('node:child_process');
const acorn = require('acorn');
const { ALL_ROUTES } = require('../support/bundles');
const { project, logsOf } = require('../support/project');

// Every module logs as it runs, and leaves probes that are read twice: before and after all counters have moved.
const PRELUDE = `globalThis.probes = []; globalThis.bumps = [];
globalThis.show = (value) => typeof value === 'function' ? 'function' : Object(value) === value ? 'object ' + value.tag : String(value);`;
const FINISH =
  'for (const round of [1, 2]) { for (const probe of probes) console.log(probe()); for (const bump of bumps) bump(); }';

function commonJs({ chance }, name, later, changesExports) {
  return [
    chance(50) ? "Object.defineProperty(exports, '__esModule', { value: true });" : '',
    `console.log('run ${name}'); exports.tag = '${name}'; exports.v${name} = 0; exports.f${name} = () => '${name}';`,
    chance(50) ? `exports.default = 'default ${name}';` : '',
    changesExports ? `bumps.push(() => exports.v${name}++);` : '',
    ...later
      .filter(() => chance(40))
      .map((other) => `probes.push(((m) => () => m.v${other})(require('./${other}.cjs')));`),
  ].join('\n');
}

function esModule({ chance, pick, times }, name, files) {
  const lines = [
    `export let v${name} = 0; export function f${name}() { return '${name}'; } bumps.push(() => v${name}++);`,
    pick([`export default 'default ${name}';`, 'export default function () {}', `export { v${name} as default };`]),
    chance(25) ? `export const shared = '${name}';` : '',
    `console.log('run ${name}', typeof this, typeof module);`,
  ];
  let count = 0;
  const statements = times(4, () => {
    const file = pick(files);
    const [other, local, from] = [file[0], `x${count++}`, `from './${file}';`];
    const everyName = files.flatMap(([letter]) => [`v${letter}`, `r${letter}0`, 'shared']);
    return pick([
      () => `import { v${other} as ${local} } ${from} probes.push(() => show(${local}));`,
      () => `import ${local} ${from} probes.push(() => show(${local}));`,
      () =>
        `import * as ${local} ${from} probes.push(() => ${JSON.stringify(everyName)}.map((key) => show(${local}[key])).join());`,
      () =>
        `import { f${other} as ${local} } ${from} ${chance(30) ? `console.log(${local}());` : `probes.push(${local});`}`,
      () => `export * ${from}`,
      () => `export * ${from}`,
      () => `export { ${pick([`v${other}`, 'default'])} as r${name}${count - 1} } ${from}`,
      () => `export * as r${name}${count - 1} ${from}`,
      () => `import './${file}';`,
    ])();
  });
  return [...statements, ...lines].join('\n');
}

function generate(choose, changesExports) {
  const names = [...'abcdef'].slice(0, 2 + choose.below(5));
  const files = names.map((name, index) => `${name}.${index > 0 && choose.chance(25) ? 'cjs' : 'mjs'}`);
  const sources = files.map((file, index) => {
    const later = files.slice(index + 1).flatMap((other) => (other.endsWith('.cjs') ? other[0] : []));
    return [
      file,
      file.endsWith('.cjs') ? commonJs(choose, file[0], later, changesExports) : esModule(choose, file[0], files),
    ];
  });
  const imports = ['prelude.cjs', files[0], ...files.filter(() => choose.chance(30))].map(
    (file) => `import './${file}';`,
  );
  return { ...Object.fromEntries(sources), 'prelude.cjs': PRELUDE, 'main.mjs': `${imports.join('\n')}\n${FINISH}` };
}

/** Gives nothing for a graph that Node refuses. */
async function moduleGraph(choose, route, target) {
  // In a production build an import follows a later change to CommonJS exports, and in Node it does not.
  const input = generate(choose, !route.includes('production'));
  const at = project(input);
  const { status, stdout } = spawnSync(process.execPath, [at('main.mjs')], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  if (status !== 0) return undefined;
  const { code, warnings } = await ALL_ROUTES[route](at('main.mjs'), { target });
  if (target) acorn.parse(code, { ecmaVersion: Number(target.slice(2)) });
  const actual = await logsOf(code).catch(String);
  return { input, actual, expected: stdout.trimEnd().split('\n'), warned: warnings.length > 0 };
}

module.exports = { moduleGraph };
