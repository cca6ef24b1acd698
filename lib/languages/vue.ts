import { readTags } from '../detect/markup/tags';
import { MODULE_EXTENSIONS } from './javascript';
import type { Language } from './language';
import { linkAt, outlineOfTags } from './markup';

export const vue: Language = {
  name: 'Vue',
  extensions: ['.vue'],
  format: 'markup',
  lowering: 'needsTransform',
  lookup: { tries: [...MODULE_EXTENSIONS, '.vue', '.coffee'] },
  outline(source, languages) {
    const tags = readTags(source, { selfClosing: true });
    const outline = outlineOfTags(source, tags, languages);
    const templates = tags.flatMap((tag) => (tag.name === 'template' ? linkAt(tag.attributes.get('src')) : []));
    return { ...outline, edges: [...outline.edges, ...templates] };
  },
};
