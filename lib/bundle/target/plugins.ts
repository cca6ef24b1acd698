// The parts of Babel that write older editions.
import type { PluginItem, PluginObj, types } from '@babel/core';

export const generate: (node: types.Node, options: object) => { code: string } = require('@babel/generator').default;
export const helperNodes: (
  stem: string,
  nameOf: (stem: string) => types.Identifier,
  name: string,
) => { nodes: types.Statement[] } = require('@babel/helpers').get;
export const templateLiterals: (api: unknown, options: object) => PluginObj =
  require('@babel/plugin-transform-template-literals').default;

export const blockFunctions: typeof templateLiterals =
  require('@babel/plugin-transform-block-scoped-functions').default;

/** By the edition that brought the syntax. Within one, the order is that of preset-env. */
export const PLUGINS: Record<number, PluginItem[]> = {
  2025: [
    require('@babel/plugin-transform-regexp-modifiers'),
    require('@babel/plugin-transform-duplicate-named-capturing-groups-regex'),
  ],
  2024: [require('@babel/plugin-transform-unicode-sets-regex')],
  2022: [
    require('@babel/plugin-transform-class-static-block'),
    require('@babel/plugin-transform-private-property-in-object'),
    require('@babel/plugin-transform-class-properties'),
    require('@babel/plugin-transform-private-methods'),
  ],
  2021: [
    require('@babel/plugin-transform-numeric-separator'),
    require('@babel/plugin-transform-logical-assignment-operators'),
  ],
  2020: [
    require('@babel/plugin-transform-nullish-coalescing-operator'),
    require('@babel/plugin-transform-optional-chaining'),
  ],
  2019: [require('@babel/plugin-transform-json-strings'), require('@babel/plugin-transform-optional-catch-binding')],
  2018: [
    require('@babel/plugin-transform-async-generator-functions'),
    require('@babel/plugin-transform-object-rest-spread'),
    require('@babel/plugin-transform-dotall-regex'),
    require('@babel/plugin-transform-unicode-property-regex'),
    require('@babel/plugin-transform-named-capturing-groups-regex'),
  ],
  2017: [require('@babel/plugin-transform-async-to-generator')],
  2016: [require('@babel/plugin-transform-exponentiation-operator')],
  2015: [
    templateLiterals,
    require('@babel/plugin-transform-literals'),
    require('@babel/plugin-transform-function-name'),
    require('@babel/plugin-transform-arrow-functions'),

    require('@babel/plugin-transform-classes'),
    require('@babel/plugin-transform-object-super'),
    require('@babel/plugin-transform-shorthand-properties'),
    require('@babel/plugin-transform-duplicate-keys'),
    require('@babel/plugin-transform-computed-properties'),
    require('@babel/plugin-transform-for-of'),
    require('@babel/plugin-transform-unicode-escapes'),
    require('@babel/plugin-transform-unicode-regex'),
    require('@babel/plugin-transform-spread'),
    require('@babel/plugin-transform-parameters'),
    require('@babel/plugin-transform-destructuring'),
    require('@babel/plugin-transform-block-scoping'),
    require('@babel/plugin-transform-new-target'),
    require('@babel/plugin-transform-regenerator'),
  ],
};
