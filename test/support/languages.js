'use strict';
const ts = require('typescript');
const { Source } = require('../../dist/languages/source');
const { languageOf } = require('../../dist/languages/table');

/** The description of a language, by an extension without its dot. */
const language = (extension) => languageOf(`source.${extension}`);

const distinct = (ids) => [...new Set(ids)].sort();

/** The specifiers that we find in a source. */
const specifiersOf = (source, extension) =>
  distinct(
    new Source(source, language(extension)).detect({ validate: true, thorough: true }).edges.map(({ id }) => id),
  );

/** The relative specifiers that TypeScript finds in a compiler's output. */
function localImportsIn(code) {
  const specifiers = (node) => [
    ...(ts.isCallExpression(node) && node.expression.getText() === 'import' ? [node.arguments[0].text] : []),
    ...(node.moduleSpecifier ? [node.moduleSpecifier.text] : []),
    ...node
      .getChildren()
      .filter((child) => !ts.isJSDoc(child))
      .flatMap(specifiers),
  ];
  return distinct(specifiers(ts.createSourceFile('a.ts', code, 99, true)).filter((id) => id?.startsWith('.')));
}

module.exports = { language, specifiersOf, localImportsIn };
