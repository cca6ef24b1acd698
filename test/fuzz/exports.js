'use strict';
// `exports` and `imports` against Node's own resolver.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const { Project } = require('../../dist/resolve/project');
const { Resolver } = require('../../dist/resolve/resolver');
const { project } = require('../support/project');

const KEYS = ['', '/a', '/a.js', '/*', '/*.js', '/lib/*', '/lib/*.js', '/lib/a', '/l*', '/*/*'];
const TARGETS = [
  './a.js',
  './b.js',
  './*',
  './*.js',
  './lib/*',
  './lib/*.js',
  './gone.js',
  './a',
  'other',
  '../other/index.js',
  './lib/../a.js',
  './lib\\a.js',
  './a.js?v=1',
  './b.js#top',
  './%61.js',
  './lib%2Fa.js',
  './\ta.js ',
  './.\t./other/index.js',
  './*?.js',
  null,
  7,
];
const SUBPATHS = [
  '',
  '/a',
  '/b',
  '/a.js',
  '/lib/a',
  '/lib/a.js',
  '/lib/b',
  '/lib/../a',
  '/none',
  '/a.js?x',
  '/lib\\a.js',
  '/%61.js',
];
const FILES = ['a.js', 'b.js', 'lib/a.js', 'lib/b.js', '../other/index.js'];

function packageExports({ pick, times, chance }) {
  const target = (depth) => {
    if (depth === 0 || chance(50)) return pick(TARGETS);
    if (chance(30)) return times(2, () => target(depth - 1));
    return Object.fromEntries(
      times(3, () => [pick(['node', 'require', 'import', 'browser', 'default']), target(depth - 1)]),
    );
  };
  const table = (prefix) =>
    Object.fromEntries([pick(KEYS), ...times(4, () => pick(KEYS))].map((key) => [prefix + key, target(2)]));
  const manifest = { exports: chance(80) ? table('.') : { default: target(2) }, imports: table('#p') };
  const at = project({
    'node_modules/p/package.json': manifest,
    ...Object.fromEntries(FILES.map((name) => [`node_modules/p/${name}`, ''])),
  });
  const resolver = new Resolver(new Project({ conditions: ['node'] }));
  const questions = SUBPATHS.flatMap((subpath) => [
    [`p${subpath}`, ''],
    [`#p${subpath}`, 'node_modules/p'],
  ]);
  const answers = (resolve) =>
    Object.fromEntries(
      questions.map(([id, dir]) => {
        try {
          return [id, at.relative(resolve(id, { file: at(dir, 'from.js'), dir: at(dir) })) ?? 'none'];
        } catch (error) {
          return [id, /NOT_(?:EXPORTED|DEFINED)$/.test(error.code) ? error.code : 'none'];
        }
      }),
    );
  const expected = answers((id, { file }) => createRequire(file).resolve(id));
  const actual = answers((id, origin) => resolver.resolve({ id, kind: 'require' }, origin)?.file);
  fs.rmSync(at.dir, { recursive: true });
  return {
    input: JSON.stringify(manifest),
    actual,
    expected,
    telling: Object.values(expected).some((answer) => answer.endsWith('.js')),
  };
}

module.exports = { packageExports };
