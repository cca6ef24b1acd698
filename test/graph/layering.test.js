'use strict';
// depstream on itself: no cycles, no unused files, and no import against the layers in docs/architecture.md.
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { globSync } = require('tinyglobby');
const ts = require('typescript');
const { LANGUAGES } = require('../../dist/languages/table');
const { root, run } = require('../support/project');

const LAYERS = [
  ['.'],
  ['files', 'conventions'],
  ['detect'],
  ['languages'],
  ['resolve'],
  ['transform', 'sheets', 'rows'],
  ['bundle'],
  ['describe'],
  ['cache'],
  ['walk'],
  ['streams', 'assets', 'graph'],
  ['analysis', 'site'],
  ['api'],
  ['cli'],
];
const bare = (name) => name.toLowerCase().replace(/^\./, '');
const inside = (dir) => fs.readdirSync(path.join(root, dir));
const entries = [
  ...inside('lib/api')
    .filter((name) => name !== 'callable.ts')
    .map((name) => `lib/api/${name}`),
  ...inside('bin').map((name) => `lib/cli/${path.parse(name).name}.ts`),
  'lib/bundle/target/worker.ts',
  ...['main.ts', 'page.html', 'style.css'].map((name) => `lib/graph/page/${name}`),
];

t.test('no cycles and no unused files', async (t) => {
  t.match(run('module-graph', ['cycles', '--types', ...entries], root), { status: 0, stdout: /^No cycles/ });
  t.match(run('module-graph', ['unused', 'lib', ...entries], root), { status: 0, stdout: /^No unused/ });
});

t.test('only lib/languages tells languages apart', async (t) => {
  const names = new Set(
    LANGUAGES.flatMap(({ name, extensions, format }) => (format === 'asset' ? [] : [name, ...extensions])).map(bare),
  );
  const descriptions = new Set(
    globSync('**/*.js', { cwd: path.join(root, 'dist/languages'), absolute: true }).flatMap((file) =>
      Object.entries(require(file)).flatMap(([name, value]) => (value?.lowering ? name : [])),
    ),
  );
  const isName = (node, other) =>
    /\blanguage\w*(?:\(.*\))?\??\.name$/i.test(node.getText()) ||
    (/language|syntax|dialect|extension|extname/i.test(other.getText()) &&
      (ts.isStringLiteralLike(node) ? names.has(bare(node.text)) : descriptions.has(node.getText())));
  const operandsOf = (node) => {
    if (ts.isBinaryExpression(node) && /^[!=]==?$/.test(node.operatorToken.getText())) return [node.left, node.right];
    if (ts.isCaseClause(node)) return [node.expression, node.parent.parent.expression];
    const isSearch = ts.isCallExpression(node) && node.expression.name?.text === 'includes';
    return isSearch ? [...(node.expression.expression.elements ?? []), ...node.arguments] : [];
  };
  const comparisonsIn = (node) => [
    ...(operandsOf(node).length > 1 &&
    operandsOf(node).some((operand, _at, all) => all.some((other) => other !== operand && isName(operand, other)))
      ? [node.getText()]
      : []),
    ...node.getChildren().flatMap(comparisonsIn),
  ];
  const comparisons = (text) => comparisonsIn(ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest, true));

  for (const planted of [
    "language === 'vue'",
    'languageOf(file) !== vue',
    'language.name === wanted',
    "switch (extensionOf(file)) { case '.coffee': }",
    "['less', 'sass'].includes(syntax)",
  ])
    t.equal(comparisons(planted).length, 1, planted);
  t.same(
    globSync(['**/*.ts', '!languages/**'], { cwd: path.join(root, 'lib'), absolute: true }).flatMap((file) =>
      comparisons(fs.readFileSync(file, 'utf8')).map((text) => `${path.relative(root, file)}: ${text}`),
    ),
    [],
  );
});

t.test('a folder imports only from those above it', async (t) => {
  const lib = path.join(root, 'lib');
  const folderOf = (file) => path.dirname(path.relative(lib, file)).split(path.sep)[0];
  const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
  const rows = JSON.parse(
    run('module-deps', ['--follow', 'import,require,dynamic,type', '--details', '--ignore-missing', ...entries], root)
      .stdout,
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

  // Whatever they import counts too, however far down. Of the libraries, they may use only parsers.
  const pure = new Set(rows.map(({ id }) => id).filter((id) => ['detect', 'languages'].includes(folderOf(id))));
  const byId = new Map(rows.map((row) => [row.id, row]));
  const valuesOf = (id) =>
    byId
      .get(id)
      .edges.filter(({ kind }) => kind !== 'type')
      .map((edge) => edge.id);
  const doors = [];
  for (const id of pure) {
    if (id === path.join(lib, 'libraries.ts')) continue;
    for (const specifier of valuesOf(id)) {
      const to = byId.get(id).deps[specifier];
      if (String(to).startsWith(lib)) pure.add(to);
      else if (!/^node:(?:path|url|vm)$/.test(specifier)) doors.push(`${path.relative(lib, id)}: ${specifier}`);
    }
    const libraries = /import \{([^}]*)\} from '[./]+libraries'/.exec(byId.get(id).source)?.[1] ?? '';
    doors.push(...(libraries.match(/\b(?:glob|browserResolve|nodeResolve|emptyModule|esbuild|imageSize)\b/g) ?? []));
  }
  t.same(doors, [], 'detectors and languages do no I/O');
});
