import { attributeText, readTags, type Tag } from '../detect/markup/tags';
import { SourceError, messageOf } from '../errors';
import { isTemplated } from '../paths';
import type { ImportMap } from '../types';
import type { Language } from './language';
import { assetsOf, blockIn, languageIn, linksOf } from './markup';

/** Several maps add up, and the first to name a specifier wins. */
function importMapOf(source: string, tags: Tag[], base: string | undefined): ImportMap | undefined {
  let merged: ImportMap | undefined;
  for (const tag of tags) {
    const text = source.slice(tag.textStart, tag.name === 'script' ? tag.textEnd : tag.textStart);
    if (!/^importmap(?:-shim)?$/.test(attributeText(tag, 'type')) || text.trim() === '') continue;
    let map: Partial<ImportMap> | null;
    try {
      map = JSON.parse(text) as typeof map;
    } catch (error) {
      if (isTemplated(text)) continue;
      const at = Number(/at position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
      throw new SourceError('The import map is not valid JSON', tag.textStart + at);
    }
    merged = { imports: { ...map?.imports, ...merged?.imports }, scopes: { ...map?.scopes, ...merged?.scopes }, base };
  }
  return merged;
}

export const html: Language = {
  name: 'HTML',
  extensions: ['.html', '.htm', '.xhtml'],
  format: 'markup',
  lowering: 'string',
  page: true,
  outline(source, languages) {
    const tags = readTags(source);
    const href = tags
      .find((tag) => tag.name === 'base' && tag.attributes.has('href'))
      ?.attributes.get('href')
      ?.value.trim();
    const base = href && !isTemplated(href) ? href : undefined;
    return {
      blocks: tags.flatMap((tag) => blockIn(source, tag, languageIn(tag, languages))),
      edges: tags.flatMap((tag) => linksOf(tag, languages)),
      assets: () => tags.flatMap((tag) => assetsOf(tag, languages)),
      base,
      importMap: importMapOf(source, tags, base),
    };
  },
};
