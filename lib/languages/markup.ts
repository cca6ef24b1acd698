import { getOwn } from '../collections';
import { isFrame, tagAssets } from '../detect/markup/assets';
import { attributeText, type Attribute, type Tag } from '../detect/markup/tags';
import { splitUrl } from '../paths';
import type { AssetReference, Edge } from '../types';
import { css } from './css';
import { javascript } from './javascript';
import { isAsset, isCode, isStyle, type Block, type Language, type Languages } from './language';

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

export function linkAt(attribute: Attribute | undefined, details?: Partial<Edge>): Edge[] {
  const id = attribute?.value.trim();
  return attribute && id ? [{ id, kind: 'markup', offset: attribute.offset, ...details }] : [];
}

function languageAt(attribute: Attribute | undefined, languages: Languages): Language | undefined {
  return attribute && languages(splitUrl(attribute.value.trim()).pathname);
}

/** The scripts, stylesheets and pages that a tag links to. */
export function linksOf(tag: Tag, languages: Languages): Edge[] {
  const src = tag.attributes.get('src');
  // Any other address of a frame is a route, or an asset.
  if (isFrame(tag)) return languageAt(src, languages)?.page ? linkAt(src, { optional: true }) : [];
  if (tag.name !== 'link') {
    if (!languageIn(tag, languages)) return [];
    return [
      ...linkAt(src),
      ...linkAt(tag.attributes.get('data-main'), { amdMain: true, optional: !/require/i.test(src?.value ?? '') }),
    ];
  }
  const href = tag.attributes.get('href');
  const relations = attributeText(tag, 'rel').split(/\s+/);
  if (relations.some((relation) => /^(?:stylesheet(?:\/less)?|modulepreload)$/.test(relation))) return linkAt(href);
  if (relations.includes('preload') && /^(?:script|style|worker)$/.test(attributeText(tag, 'as'))) return linkAt(href);
  const target = relations.includes('prefetch') ? languageAt(href, languages) : undefined;
  return isCode(target) || isStyle(target) ? linkAt(href, { optional: true }) : [];
}

/** The inline script or style in a tag. */
export function blockIn(source: string, tag: Tag, language: Language | undefined): Block[] {
  if (!language || tag.attributes.has('src')) return [];
  return [{ source: source.slice(tag.textStart, tag.textEnd), language, offset: tag.textStart }];
}

export function assetsOf(tag: Tag, languages: Languages): AssetReference[] {
  return isFrame(tag) && !isAsset(languageAt(tag.attributes.get('src'), languages)) ? [] : tagAssets(tag);
}
