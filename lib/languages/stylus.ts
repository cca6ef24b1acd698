import { INTERPOLATION } from '../detect/style/syntax';
import { sheetLanguage } from './stylesheet';

export const stylus = sheetLanguage('Stylus', ['.styl', '.stylus'], {
  preprocessed: true,
  indented: true,
  bareVariables: true,
  rule: {
    extensions: ['.styl', '.css'],
    fields: ['stylus', 'style', 'main'],
    computed: INTERPOLATION,
    namesakeIndex: true,
    globs: true,
  },
});
