'use strict';
// The reader that builds no tree, against acorn and eslint-scope.
const acorn = require('acorn');
const { ancestor } = require('acorn-walk');
const { analyze } = require('eslint-scope');
const { readCode } = require('../../dist/detect/reader/read');
const { generate, soup, NAMES } = require('./scripts');

const VARIABLES = ['a', 'b', 'c', 'of', 'async', 'get'];

/** Programs in which the same few names are declared and used in every way. */
function scopes({ pick, chance, times }) {
  const name = () => pick(VARIABLES);
  const any = (...makers) => pick(makers)();
  const pattern = (depth) =>
    depth <= 0 || chance(50)
      ? name()
      : any(
          () => `{ ${name()} }`,
          () => `{ ${name()}: ${pattern(depth - 1)} = ${value(depth - 1)}, ...${name()} }`,
          () => `{ [${value(depth - 1)}]: ${pattern(depth - 1)} }`,
          () => `{ ${name()} = ${value(depth - 1)} }`,
          () => `[, ${pattern(depth - 1)}]`,
        );
  const list = (depth) => `(${times(2, () => pattern(depth) + (chance(25) ? ` = ${value(depth - 1)}` : ''))})`;
  const block = (depth) => `{ ${times(2, () => statement(depth - 1)).join('')} }`;
  const key = (depth) => any(name, name, () => `[${value(depth - 1)}]`);
  const method = (depth) => `${pick(['', 'async ', '*', 'async *'])}${key(depth)}${list(depth - 1)} ${block(depth)}`;
  const member = (depth) =>
    any(
      () => method(depth),
      () => `${pick(['', 'static '])}${key(depth)}${chance(70) ? ` = ${value(depth - 1)}` : ''}${pick([';', '\n'])}`,
      () => `static ${block(depth)}`,
      () => `get ${key(depth)}() ${block(depth)}`,
    );
  const classBody = (depth) =>
    `${chance(40) ? `extends ${name()}` : ''} { ${times(2, () => member(depth)).join(' ')} }`;
  const value = (depth) => {
    const inner = () => value(depth - 1);
    if (depth <= 0) return name();
    return any(
      name,
      () => `${name()}${pick(['.', '?.'])}${name()}`,
      () => `${name()}${pick(['', '?.'])}(${inner()})`,
      () => `(${name()})(${inner()})`,
      () => `new ${name()}(${inner()})`,
      () => `${name()}\`\${${inner()}}\``,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${name()} ${pick(['=', '+=', '??=', '/', 'in'])} ${inner()})`,
      () => `({ ${name()}, ${key(depth)}: ${inner()}, ${method(depth)} })`,
      () => `(${pick(['', 'async '])}${any(name, () => list(depth - 1))} => ${any(inner, () => block(depth))})`,
      () => `(function ${chance(50) ? name() : ''}${list(depth - 1)} ${block(depth)})`,
      () => `(class ${chance(50) ? name() : ''} ${classBody(depth)})`,
      () => `(${pick(['typeof', 'await', '-'])} ${inner()})`,
      () => `import(${inner()})`,
    );
  };
  const declaration = (depth) => `${pick(['var', 'let', 'const'])} ${pattern(depth - 1)}`;
  const statement = (depth) => {
    const inner = () => value(depth);
    const end = pick([';', ';', '\n']);
    if (depth <= 0) return inner() + end;
    return any(
      () => inner() + end,
      () => inner() + end,
      () => `${declaration(depth)} = ${inner()}${end}`,
      () => block(depth),
      () => `function ${name()}${list(depth - 1)} ${block(depth)}`,
      () => `class ${name()} ${classBody(depth)}`,
      () => `for (${declaration(depth)} ${pick(['of', 'in'])} ${inner()}) ${block(depth)}`,
      () => `for (${declaration(depth)} = ${inner()}; ${inner()};) ${block(depth)}`,
      () => `try ${block(depth)} catch (${pattern(depth - 1)}) ${block(depth)}`,
      () => `switch (${inner()}) { case ${inner()}: ${statement(depth - 1)} }`,
      () => `a: { ${statement(depth - 1)} break a; }`,
    );
  };
  const imports = pick(['', "import a, { x as b } from 'm';", "import * as c from 'm';"]);
  const last = any(
    () => '',
    () => `export default ${value(2)};`,
  );
  const body = `${chance(50) ? block(4) : statement(3)}\n${last}`;
  return chance(80) ? imports + body : `${body}\n${imports}`;
}

const inFunction = (ancestors) => ancestors.some(({ type }) => /Function/.test(type));

function byAuthority(source, watched) {
  const tree = acorn.parse(source, { ecmaVersion: 'latest', sourceType: 'module', ranges: true });
  const called = new Set();
  const keywords = [];
  let awaits = false;
  ancestor(tree, {
    CallExpression: ({ callee }) => called.add(callee),
    // The reader takes `new async()` for a call, which is rewritten to the same effect.
    NewExpression: ({ callee, end }) => callee.name === 'async' && end > callee.end && called.add(callee),
    TaggedTemplateExpression: ({ tag }) => called.add(tag),
    ImportExpression: ({ start }) => keywords.push(start),
    MetaProperty: ({ meta, start }) => meta.name === 'import' && keywords.push(start),
    AwaitExpression: (_node, _state, ancestors) => (awaits ||= !inFunction(ancestors)),
    ForOfStatement: (node, _state, ancestors) => (awaits ||= node.await && !inFunction(ancestors)),
  });
  const listed = new Set(
    tree.body.flatMap((node) =>
      node.type === 'ExportNamedDeclaration' ? node.specifiers.map(({ local }) => local) : [],
    ),
  );
  const isWanted = ({ identifier, resolved }) =>
    !listed.has(identifier) &&
    (resolved ? resolved.defs[0]?.type === 'ImportBinding' : watched.includes(identifier.name));
  const all = analyze(tree, { ecmaVersion: 2025, sourceType: 'module', ignoreEval: true }).scopes;
  const uses = new Set(
    all.flatMap(({ references }) => references.filter(isWanted).map(({ identifier }) => identifier)),
  );
  return {
    uses: [...uses].map((node) => `${node.start}-${node.end} ${node.name} ${called.has(node)}`).sort(),
    keywords: keywords.sort(),
    ids: tree.body.flatMap((node) => node.source?.value ?? []),
    declared: all[1].variables.map(({ name }) => name).sort(),
    awaits,
  };
}

function byReader(source, watched) {
  const code = readCode(source, true, watched);
  return {
    uses: code.references.map(({ start, end, name, called }) => `${start}-${end} ${name} ${called}`).sort(),
    keywords: code.importKeywords.map(({ start }) => start).sort(),
    ids: code.statements.flatMap(({ id }) => id ?? []),
    declared: [...code.declared.keys()].sort(),
    awaits: code.awaitsAt !== undefined,
  };
}

/** Gives nothing when the source is no valid module. */
function compareReading(source, watched) {
  let expected;
  try {
    expected = byAuthority(source, watched);
  } catch {
    return undefined;
  }
  try {
    return { actual: byReader(source, watched), expected };
  } catch (error) {
    return { actual: error.message, expected };
  }
}

function reader(choose) {
  const input = choose.pick([scopes, scopes, soup, () => generate(choose, 'js')])(choose);
  // V8 refuses this in a module, and so do we.
  const result = !input.includes('<!--') && compareReading(input, [...VARIABLES, ...NAMES]);
  return result ? { input, ...result, telling: result.expected.uses.length > 0 } : undefined;
}

module.exports = { reader, compareReading };
