'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const t = require('tap');
const { parseSync, visitorKeys } = require('oxc-parser');
const { parse } = require('../../dist/detect/script/parse');
const { root } = require('../support/project');
const { language } = require('../support/languages');

const RARE = `@a export class A<T = 1> extends B<T> implements C { @d accessor e: T = 1n; constructor(@f private g = /h/dg) {} }
  const { i = [, 0x10n], ...j }: K = <l.m<N> {...o} p:q="r">{\`s\${t}\` satisfies U}<></></l.m>;
  import v = require('v'); import w from 'w' with { type: 'json' }; type X = { [Y in Z as \`a\${Y}\`]?: import('x').Y };`;

const childrenFirst = (node) =>
  node ? [...visitorKeys[node.type].flatMap((key) => node[key]).flatMap(childrenFirst), node] : [];

function agrees(source, lang) {
  const { program } = parseSync('source', source, { lang, sourceType: 'module', preserveParens: false });
  const tree = parse({ source, dialect: language(lang).dialect, maxNesting: 1000 });
  const places = (nodes) => nodes.map(({ type, start }) => `${type} ${start}`);
  const visited = [];
  tree.walk((node) => visited.push(node));
  return isDeepStrictEqual([tree.program, places(visited)], [program, places(childrenFirst(program))]);
}

t.test("a tree and the order of its walk are those of oxc's own reader", async (t) => {
  t.ok(agrees(RARE, 'tsx'));
  const folder = path.join(root, 'lib');
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  t.ok(names.length > 100);
  t.same(
    names.filter((name) => !agrees(fs.readFileSync(path.join(folder, name), 'utf8'), 'ts')),
    [],
  );
});
