// Left to itself, Babel builds each helper anew for each file and takes it through every plugin. Here it is text.
import type * as Babel from '@babel/core';
import { remember } from '../../collections';

import { Helpers } from '../helpers';
import { renameVariables } from './names';
import { generate, helperNodes } from './plugins';

/** By the name that it has in a file. */
const known = new Map<string, { text: string; needs: string[] }>();

function build({ types: t }: typeof Babel, stem: string, helpers: Helpers): { text: string; needs: string[] } {
  const needs: string[] = [];
  const nameOf = (other: string): Babel.types.Identifier => (needs.push(other), t.identifier(helpers.name(other)));
  const program = t.program(helperNodes(stem, nameOf, helpers.name(stem)).nodes);
  // A few declare a second function.
  const others = program.body.flatMap((node) => Object.keys(t.getOuterBindingIdentifiers(node)));
  renameVariables(t, program, (name) =>
    name !== helpers.name(stem) && others.includes(name) ? helpers.name(`${stem}${name}`) : undefined,
  );
  return { text: generate(program, { minified: true }).code, needs };
}

/** It has to come after any plugin that wraps the script, so that the helpers stand outside. */
export function helpersAsText(api: typeof Babel): Babel.PluginObj<Babel.PluginPass & { texts: Map<string, string> }> {
  const { types: t } = api;
  return {
    visitor: {},
    pre(file) {
      const helpers = new Helpers(file.code);
      const texts = (this.texts = new Map());
      const use = (stem: string): Babel.types.Identifier => {
        const name = helpers.name(stem);
        if (!texts.has(name)) {
          const { text, needs } = remember(known, name, () => build(api, stem, helpers));
          texts.set(name, text);
          needs.forEach(use);
        }
        return t.identifier(name);
      };
      (file as unknown as Map<string, unknown>).set('helperGenerator', use);
    },
    post({ path }) {
      // A name is printed as it is.
      if (this.texts.size > 0)
        path.node.body.unshift(t.expressionStatement(t.identifier([...this.texts.values()].join(''))));
    },
  };
}
