import { sheetLanguage } from './stylesheet';

export const stylus = sheetLanguage('Stylus', ['.styl', '.stylus'], {
  preprocessed: true,
  indented: true,
  bareVariables: true,
  urlExpression: /^[$@][\w.-]+$|^\$|[\s+]\$|\s\+\s/,
  fileFunctions: ['embedurl', 'image-size'],
  rule: {
    extensions: ['.styl', '.css'],
    fields: ['stylus', 'style', 'main'],
    conditions: ['stylus', 'style'],
    computed: /\{[^{]*\}/,
    searches: 'importers',
    namesakeIndex: true,
    globs: true,
  },
});
