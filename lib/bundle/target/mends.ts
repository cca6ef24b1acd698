// Plugins for what Babel's own leave in the output, or get wrong.
import type * as Babel from '@babel/core';

import { escaped } from '../../detect/script/names';
import type { Edition } from '../../policy';
import { blockFunctions, templateLiterals } from './plugins';
import { faultIn } from './syntax';

type Plugin = (api: typeof Babel) => Babel.PluginObj;

/** A pattern that still has newer syntax, such as a lookbehind, is left to the engine or a polyfill. */
function patternsAsCalls(edition: Edition): Plugin {
  return ({ types: t }) => ({
    visitor: {
      RegExpLiteral: {
        exit(path) {
          const { pattern, flags } = path.node;
          const parts = [pattern, flags].map((text) => t.stringLiteral(text));
          if (faultIn(`/${pattern}/${flags}`, edition))
            path.replaceWith(t.newExpression(t.identifier('RegExp'), parts));
        },
      },
    },
  });
}

/** Before ES2018, a tagged template may hold only valid escapes. Babel would rewrite either all templates or none. */
const templatesWithBadEscapes: Plugin = (api) => {
  const { visitor } = templateLiterals(api, {});
  const rewrite = visitor.TaggedTemplateExpression as (path: Babel.NodePath, state: Babel.PluginPass) => void;
  return {
    visitor: {
      TaggedTemplateExpression(path, state) {
        if (path.node.quasi.quasis.some(({ value }) => value.cooked == null)) rewrite.call(state, path, state);
      },
    },
  };
};

/** Babel adds its own variables to the parameters of a function that is called at once, after the defaults that use them. */
const callsWithDefaults: Plugin = ({ types: t }) => ({
  visitor: {
    CallExpression({ node }) {
      if (t.isFunction(node.callee) && !node.callee.params.every((param) => t.isIdentifier(param)))
        node.callee = t.sequenceExpression([t.numericLiteral(0), node.callee]);
    },
  },
});

/** Babel writes the letter for an escape in a name, which a page that is not UTF-8 would read as other letters. */
const escapesInNames: Plugin = ({ types: t }) => ({
  visitor: {},
  post({ code, path }) {
    const escape = (letter: string): string => (code.includes(letter) ? letter : escaped(letter, true));
    if (!code.includes('\\u')) return;
    t.traverseFast(path.node, (node) => {
      if (t.isIdentifier(node)) node.name = node.name.replace(/[^\0-\x7f]/gu, escape);
    });
  },
});

/** A function takes its name from the field or the default that holds it, and Babel rewrites those. */
function inferredNames(edition: Edition): Plugin {
  return ({ types: t }) => {
    const named = (
      value: Babel.types.Expression,
      key: Babel.types.Node,
      state: Babel.PluginPass,
    ): Babel.types.Expression => {
      const name = t.isPrivateName(key) ? `#${key.id.name}` : t.isIdentifier(key) ? key.name : undefined;
      const isNameless = (t.isFunction(value) || t.isClass(value)) && !('id' in value && value.id);
      // The helper does nothing in an engine that cannot set a name.
      return name && isNameless
        ? t.callExpression(Object(state).addHelper('setFunctionName'), [value, t.stringLiteral(name)])
        : value;
    };
    const visit = (node: Babel.types.Node, state: Babel.PluginPass): void => {
      if (t.isAssignmentPattern(node) && edition < 2015) node.right = named(node.right, node.left, state);
      if (!t.isProperty(node) || Object(node).computed || !t.isExpression(node.value)) return;
      const losesName = t.isObjectProperty(node)
        ? edition < 2015 && t.isIdentifier(node.key, { name: 'default' })
        : edition < 2022;
      if (losesName) node.value = named(node.value, node.key, state);
    };
    // Other plugins take a pattern apart before its parts are visited, so this goes first.
    return { visitor: { Program: ({ node }, state) => t.traverseFast(node, (inner) => visit(inner, state)) } };
  };
}

/** In sloppy code, a function in a block is also seen outside it, as in an ES5 engine. Babel would hide it. */
const functionsInBlocks: Plugin = (api) => {
  const { visitor } = blockFunctions(api, {});
  const kindOutside = ({ scope }: Babel.NodePath, name: string): string => {
    const outer = scope.parent.getBinding(name);
    return outer?.path.isFunctionDeclaration() ? '' : (outer?.kind ?? '');
  };
  const hidesLexical = (path: Babel.NodePath): boolean =>
    Object.entries(path.scope.bindings).some(
      ([name, { path: declaration }]) =>
        declaration.isFunctionDeclaration() && /^(?:let|const|param)$/.test(kindOutside(path, name)),
    );
  return {
    visitor: {
      'BlockStatement|SwitchCase'(path: Babel.NodePath) {
        if (path.isInStrictMode() || hidesLexical(path)) Object(visitor)[path.type](path);
      },
    } as Babel.Visitor,
  };
};

export function mendsFor(edition: Edition): Plugin[] {
  return [
    patternsAsCalls(edition),
    inferredNames(edition),
    callsWithDefaults,
    escapesInNames,
    ...(edition < 2015 ? [functionsInBlocks] : []),
    ...(edition >= 2015 && edition < 2018 ? [templatesWithBadEscapes] : []),
  ];
}
