import { isTemplated } from '../../paths';
import type { AssetReference } from '../../types';
import { sheetAssets } from '../style/stylesheet';
import { PLAIN_SHEET } from '../style/syntax';
import { attributeText, type Attribute, type Tag } from './tags';

const URL_ATTRIBUTES = new Map(
  Object.entries({
    img: ['src'],
    source: ['src'],
    video: ['src', 'poster'],
    audio: ['src'],
    track: ['src'],
    embed: ['src'],
    input: ['src'],
    object: ['data'],
    iframe: ['src'],
    frame: ['src'],
    image: ['href', 'xlink:href'],
    use: ['href', 'xlink:href'],
  }),
);
const ASSET_RELATION = /icon\b|\b(?:manifest|preload|prefetch|apple-touch-startup-image)\b/;
const SRCSET_CANDIDATE = /([^\s,]\S*)([^,]*)/y;

/** A URL in `srcset` runs to the next space and may hold commas. */
function srcsetUrls({ value, offset }: Attribute): AssetReference[] {
  const references: AssetReference[] = [];
  for (let at = 0; at < value.length; at++) {
    if (/[\s,]/.test(value[at])) continue;
    SRCSET_CANDIDATE.lastIndex = at;
    const [candidate, url] = SRCSET_CANDIDATE.exec(value) ?? ['', ''];
    const endsCandidate = url.endsWith(',');
    references.push({ url: endsCandidate ? url.slice(0, -1) : url, offset: offset + at });
    at += endsCandidate ? url.length - 1 : candidate.length;
  }
  return references;
}

export function isFrame({ name }: Tag): boolean {
  return name === 'iframe' || name === 'frame';
}

/** The images, fonts and media that a tag names. */
export function tagAssets(tag: Tag): AssetReference[] {
  const isAssetLink =
    tag.name === 'link' &&
    ASSET_RELATION.test(attributeText(tag, 'rel')) &&
    !/^(?:script|style)$/.test(attributeText(tag, 'as'));
  // What is fetched ahead, or shown in a frame, may be a route of the server.
  const optional = isAssetLink
    ? /\bprefetch\b/.test(attributeText(tag, 'rel')) || /^(?:fetch|document)$/.test(attributeText(tag, 'as'))
    : isFrame(tag);
  const urlNames = isAssetLink ? ['href'] : (URL_ATTRIBUTES.get(tag.name) ?? []);
  return [...tag.attributes].flatMap(([name, attribute]) => {
    const { value, offset } = attribute;
    if (isTemplated(value)) return [];
    if (urlNames.includes(name)) return [{ url: value.trim(), offset, optional }];
    if (name === 'srcset' || name === 'imagesrcset') return srcsetUrls(attribute);
    if (name !== 'style') return [];
    return sheetAssets(value, PLAIN_SHEET).map((asset) => ({ ...asset, offset: offset + asset.offset }));
  });
}
