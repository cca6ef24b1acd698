'use strict';
// depstream on itself: no cycles, no unused files, and no import against the layers in docs/architecture.md.
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { root, run } = require('../support/project');

const LAYERS = [
  ['.'],
  ['files'],
  ['detect'],
  ['languages'],
  ['resolve'],
  ['transform'],
  ['walk'],
  ['streams', 'assets', 'graph'],
  ['analysis'],
  ['api'],
  ['cli'],
];
const inside = (dir) => fs.readdirSync(path.join(root, dir));
const entries = [
  ...inside('lib/api')
    .filter((name) => name !== 'callable.ts')
    .map((name) => `lib/api/${name}`),
  ...inside('bin').map((name) => `lib/cli/${path.parse(name).name}.ts`),
  ...['main.ts', 'page.html', 'style.css'].map((name) => `lib/graph/page/${name}`),
];

t.test('no cycles and no unused files', async (t) => {
  t.match(run('module-graph', ['cycles', ...entries], root), { status: 0, stdout: /^No cycles/ });
  t.match(run('module-graph', ['unused', 'lib', ...entries], root), { status: 0, stdout: /^No unused/ });
});

t.test('a folder imports only from those above it', async (t) => {
  const lib = path.join(root, 'lib');
  const folderOf = (file) => path.dirname(path.relative(lib, file)).split(path.sep)[0];
  const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
  const rows = JSON.parse(
    run('module-deps', ['--follow', 'import,type', '--ignore-missing', ...entries], root).stdout,
  ).filter(({ id }) => id.startsWith(lib));
  const imports = rows.flatMap(({ id, deps }) =>
    Object.values(deps)
      .filter((to) => String(to).startsWith(lib))
      .map((to) => [id, to]),
  );
  t.ok(imports.length > 200);
  t.same(
    imports.filter(
      ([from, to]) => folderOf(from) !== folderOf(to) && !(layerOf(to) >= 0 && layerOf(to) < layerOf(from)),
    ),
    [],
  );
  t.same(
    rows.filter(({ id, deps }) => ['detect', 'languages'].includes(folderOf(id)) && 'node:fs' in deps),
    [],
    'detectors and languages do no I/O',
  );
});
