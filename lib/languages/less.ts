import { INTERPOLATION } from '../detect/style/syntax';
import { sheetLanguage } from './stylesheet';

export const less = sheetLanguage('Less', ['.less'], {
  preprocessed: true,
  followsUrls: true,
  rule: { extensions: ['.less', '.css'], fields: ['less', 'style', 'main'], computed: INTERPOLATION },
});
