import { PLUGIN_RULE } from '../detect/style/syntax';
import { sheetLanguage } from './stylesheet';

const computed = /[@$]\{/;

export const less = sheetLanguage('Less', ['.less'], {
  rule: {
    extensions: ['.less', '.css'],
    fields: ['less', 'style', 'main'],
    conditions: ['less', 'style'],
    computed,
    searches: 'entry',
  },
  preprocessed: true,
  followsUrls: true,
  urlExpression: /^(?:@@?|\$)[\w-]+(?:\[.*\])?$/,
  directives: { '@plugin': { rule: { ...PLUGIN_RULE, computed, searches: 'entry', packagePrefix: 'less-plugin-' } } },
  fileFunctions: ['data-uri', 'image-size', 'image-width', 'image-height'],
});
