import { INTERPOLATION, type SheetSyntax } from '../detect/style/syntax';
import { sheetLanguage } from './stylesheet';

const syntax: SheetSyntax = {
  preprocessed: true,
  rule: {
    extensions: ['.scss', '.sass', '.css'],
    fields: ['sass', 'scss', 'style', 'main'],
    computed: INTERPOLATION,
    partials: true,
  },
};

export const scss = sheetLanguage('SCSS', ['.scss'], syntax);

export const sass = sheetLanguage('Sass', ['.sass'], { ...syntax, indented: true, indentedComments: true });
