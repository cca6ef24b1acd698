import { getOwn } from '../collections';
import { tagAssets } from '../detect/markup/assets';
import { attributeText, type Attribute, type Tag } from '../detect/markup/tags';
import type { Edge } from '../types';
import { css } from './css';
import { javascript } from './javascript';
import { isCode, isStyle, type Language, type Languages, type Outline } from './language';

const SCRIPT_TYPE = /^(?:|module|(?:text|application)\/(?:x-)?(?:javascript|ecmascript|babel|jsx))$/;
const LONG_NAMES: Record<string, string> = { typescript: 'ts', coffeescript: 'coffee' };

/** The language inside a `script` or `style` tag; nothing for data blocks and templates. */
export function languageIn(tag: Tag, languages: Languages): Language | undefined {
  if (tag.name !== 'script' && tag.name !== 'style') return undefined;
  const type = attributeText(tag, 'type');
  const named = attributeText(tag, 'lang') || type.replace(/^\w+\/(?:x-)?/, '');
  const language = languages(`block.${getOwn(LONG_NAMES, named) ?? named}`);
  if (tag.name === 'style') return isStyle(language) ? language : css;
  return isCode(language) ? language : SCRIPT_TYPE.test(type) ? javascript : undefined;
}

export function linkAt(attribute: Attribute | undefined): Edge[] {
  const id = attribute?.value.trim();
  return attribute && id ? [{ id, kind: 'markup', offset: attribute.offset }] : [];
}

function linkedFile(tag: Tag, languages: Languages): Attribute | undefined {
  if (tag.name !== 'link') return languageIn(tag, languages) && tag.attributes.get('src');
  const relations = attributeText(tag, 'rel').split(/\s+/);
  const loadsCode = relations.some((relation) => /^(?:stylesheet(?:\/less)?|modulepreload)$/.test(relation));
  return loadsCode ? tag.attributes.get('href') : undefined;
}

/** What pages and components share: scripts and styles, inline or linked, and the assets of tags. */
export function outlineOfTags(source: string, tags: Tag[], languages: Languages): Outline {
  return {
    blocks: tags.flatMap((tag) => {
      const language = languageIn(tag, languages);
      if (!language || tag.attributes.has('src')) return [];
      return { source: source.slice(tag.textStart, tag.textEnd), language, offset: tag.textStart };
    }),
    edges: tags.flatMap((tag) => linkAt(linkedFile(tag, languages))),
    assets: () => tags.flatMap(tagAssets),
  };
}
