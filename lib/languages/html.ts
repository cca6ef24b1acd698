import { readTags } from '../detect/markup/tags';
import type { Language } from './language';
import { outlineOfTags } from './markup';

export const html: Language = {
  name: 'HTML',
  extensions: ['.html', '.htm', '.xhtml'],
  format: 'markup',
  lowering: 'string',
  page: true,
  outline: (source, languages) => outlineOfTags(source, readTags(source), languages),
};
