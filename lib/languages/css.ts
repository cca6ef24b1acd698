import { PLAIN_SHEET } from '../detect/style/syntax';
import type { Language } from './language';
import { scss } from './sass';
import { sheetLanguage } from './stylesheet';

export const css: Language = {
  ...sheetLanguage('CSS', ['.css', '.pcss', '.postcss'], PLAIN_SHEET),
  lenient: () => scss,
};
