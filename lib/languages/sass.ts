import type { SheetSyntax } from '../detect/style/syntax';
import type { StyleRule } from '../types';
import { sheetLanguage } from './stylesheet';

const rule: StyleRule = {
  extensions: ['.scss', '.sass', '.css'],
  fields: ['sass', 'scss', 'style', 'main'],
  conditions: ['sass', 'style'],
  // Text with no file name is read as SCSS, and may be Less.
  computed: /[#@]\{/,
  partials: true,
};

const syntax: SheetSyntax = {
  rule,
  importRule: { ...rule, infix: '.import' },
  preprocessed: true,
  interpolation: /#\{/,
  urlExpression: /(?:^|[\s+.])\$/,
  leavesConditions: true,
  loadingMixin: { module: 'sass:meta', name: 'load-css' },
};

export const scss = sheetLanguage('SCSS', ['.scss'], syntax);

export const sass = sheetLanguage('Sass', ['.sass'], { ...syntax, indented: true, indentedComments: true });
