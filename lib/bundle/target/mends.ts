// Plugins for what Babel's own leave in the output, or get wrong.
import type * as Babel from '@babel/core';
import { acorn, babel } from '../../libraries';
import type { Edition } from '../../policy';

type Plugin = (api: typeof Babel) => Babel.PluginObj;

/** A pattern that still has newer syntax, such as a lookbehind, is left to the engine or a polyfill. */
function patternsAsCalls(edition: Edition): Plugin {
  const isOfEdition = ({ pattern, flags }: Babel.types.RegExpLiteral): boolean => {
    try {
      return Boolean(acorn().parse(`/${pattern}/${flags}`, { ecmaVersion: edition as 5 }));
    } catch {
      return false;
    }
  };
  return ({ types: t }) => ({
    visitor: {
      RegExpLiteral: {
        exit(path) {
          const parts = [path.node.pattern, path.node.flags].map((text) => t.stringLiteral(text));
          if (!isOfEdition(path.node)) path.replaceWith(t.newExpression(t.identifier('RegExp'), parts));
        },
      },
    },
  });
}

/** Before ES2018, a tagged template may hold only valid escapes. Babel would rewrite either all templates or none. */
const templatesWithBadEscapes: Plugin = (api) => {
  const { visitor } = babel().templateLiterals(api, {});
  const rewrite = visitor.TaggedTemplateExpression as (path: Babel.NodePath, state: Babel.PluginPass) => void;
  return {
    visitor: {
      TaggedTemplateExpression(path, state) {
        if (path.node.quasi.quasis.some(({ value }) => value.cooked == null)) rewrite.call(state, path, state);
      },
    },
  };
};

export function mendsFor(edition: Edition): Plugin[] {
  return [patternsAsCalls(edition), ...(edition >= 2015 && edition < 2018 ? [templatesWithBadEscapes] : [])];
}
