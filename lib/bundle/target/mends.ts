// Plugins for what Babel's own leave in the output, or get wrong.
import type * as Babel from '@babel/core';

import type { Edition } from '../../policy';
import { templateLiterals } from './plugins';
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

export function mendsFor(edition: Edition): Plugin[] {
  return [
    patternsAsCalls(edition),
    callsWithDefaults,
    ...(edition >= 2015 && edition < 2018 ? [templatesWithBadEscapes] : []),
  ];
}
