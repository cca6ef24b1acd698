'use strict';
const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = typescript.config(
  { ignores: ['dist/', '.tap/', 'bench/corpus/', 'bench/apps/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['example/site/**', 'test/browser/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['lib/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // `export =` carries its types in a namespace.
      '@typescript-eslint/no-namespace': ['error', { allowDeclarations: true }],
      // Libraries load on first use.
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
);
