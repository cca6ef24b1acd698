'use strict';
// The stylesheet tokenizer against postcss.
const postcss = require('postcss');
const postcssScss = require('postcss-scss');
const parseValue = require('postcss-value-parser');
const { readStylesheet } = require('../../dist/detect/style/stylesheet');
const { language } = require('../support/languages');

function generate({ pick, times, below, chance }, scss) {
  const space = () =>
    pick([
      ' ',
      ' ',
      '\n',
      '\r\n',
      '\t',
      ' /* url(c.png) " */ ',
      " /* @import 'c'; */ ",
      ...(scss ? [" // it's url(l.png)\n"] : []),
    ]);
  const name = () => pick(['a', './b', '//cdn/c', 'd/*e*/f', 'é', 'g;h', 'i,j', 'k@2x']) + below(9);
  const string = () => pick([`"${name()}"`, `'${name()}'`, `"${name()} (')"`]);
  const url = () => `${pick(['url', 'url', 'URL'])}(${pick(['', ' '])}${pick([name, string])()}${pick(['', ' '])})`;
  const value = () =>
    pick([
      url,
      url,
      string,
      () => '"url(s.png)"',
      () => '1px',
      () => `f(${url()},${space()}2)`,
      () => 'myurl(x)',
      () => `${pick(['', '-webkit-'])}image-set(${string()} 1x, ${url()} 2x type("image/png"))`,
    ])();
  const declaration = () =>
    `${pick(['color', 'src', '--x'])}:${pick(['', ' '])}${[value(), ...times(2, value)].join(pick([' ', ', ']))}`;
  const importRule = () =>
    scss && chance(50)
      ? pick([`@use ${string()} as n;`, `@forward ${string()};`, `@import ${string()},${space()}${string()};`])
      : `${pick(['@import', '@IMPORT'])}${space()}${pick([string, url])()}${pick(['', ' screen', ' layer(a) supports(display: grid) (min-width: 1px), print'])};`;
  const rule = (depth) =>
    pick([
      importRule,
      () =>
        `${pick(['a', '.b\\"c', 'a[href="@import \'q\';"]', 'a:not(.url)'])}{${space()}${times(3, declaration).join(`;${space()}`)}}`,
      () => (depth > 0 ? `@media screen{${rule(depth - 1)}${space()}}` : ''),
      () => '@namespace svg url(ns);',
    ])();
  return [rule(2), ...times(4, () => rule(2))].join(space());
}

function postcssAnswer(source, scss) {
  const imports = [];
  const urls = [];
  const isUrl = (node) => node.type === 'function' && node.value.toLowerCase() === 'url';
  (scss ? postcssScss : postcss).parse(source).walk((node) => {
    if (node.type === 'atrule' && /^(?:import|use|forward)$/i.test(node.name)) {
      const parts = parseValue(node.params).nodes.filter(({ type }) => type !== 'space' && type !== 'comment');
      for (let at = 0; parts[at]?.type === 'string' || (parts[at] && isUrl(parts[at])); at += 2) {
        imports.push(isUrl(parts[at]) ? parts[at].nodes[0].value : parts[at].value);
        if (parts[at + 1]?.value !== ',') break;
      }
    } else if (node.type === 'decl') {
      const visit = (part, parent) => {
        if (isUrl(part)) urls.push(part.nodes[0].value);
        else if (part.type === 'string' && parent?.value.endsWith('image-set')) urls.push(part.value);
        else part.nodes?.forEach((child) => visit(child, part));
      };
      parseValue(node.raws.value?.raw ?? node.value).nodes.forEach((part) => visit(part));
    }
  });
  return { imports, urls };
}

/** postcss knows `url(` only in lower case. */
function compareStyle(source, syntax) {
  const { imports, urls } = readStylesheet(source, language(syntax).sheet);
  return {
    actual: { imports: imports.map(({ edge }) => edge.id), urls: urls.map(({ url }) => url) },
    expected: postcssAnswer(source.replaceAll('URL(', 'url('), syntax === 'scss'),
  };
}

function styles(choose) {
  const syntax = choose.pick(['css', 'scss']);
  const generated = generate(choose, syntax === 'scss');
  // postcss takes what looks like a comment for one in `url( a/*b*/ )`, against the CSS standard.
  const input = generated.replace(
    /(url\( )([^"')]+)/gi,
    (_url, open, name) => open + name.replace(/\/[/*]|\*\//g, '/'),
  );
  const result = compareStyle(input, syntax);
  return { input, ...result, telling: result.expected.imports.length + result.expected.urls.length > 0 };
}

module.exports = { styles, compareStyle };
