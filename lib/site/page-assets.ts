// The addresses of a page's images, fonts and media.
import type { Tag } from '../detect/markup/tags';
import { readStylesheet } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { applySettled, shifted, type Edit } from '../edits';
import { placeIn } from '../errors';
import { assetsOf } from '../languages/markup';
import { knownLanguageOf } from '../languages/table';
import { isLocalUrl, isTemplated, isUrl } from '../paths';
import { quotedUrl } from '../sheets/preprocess';
import type { AssetReference } from '../types';
import type { Copies } from './copies';
import type { Page } from './page';
import { withValue } from './page-text';

/** Browsers take a data URI for an image, and not for all else. */
const TAKES_DATA_URI = /^(?:img|source|input|image|video)$/;

function scriptInSvg({ name, attributes }: Tag): AssetReference[] {
  const href = name === 'script' ? (attributes.get('href') ?? attributes.get('xlink:href')) : undefined;
  return href ? [{ url: href.value.trim(), offset: href.offset }] : [];
}

/** Copies what the page names. `folder` is where its addresses start from. */
export function assetEdits(page: Page, copies: Copies, folder: string): Edit[] {
  const { file, text, base, tags, links } = page;
  const addressOf = ({ url, offset, optional }: AssetReference, mayInline: boolean): string | undefined => {
    if (!isLocalUrl(url) || isTemplated(url) || copies.isExternal(url)) return undefined;
    const found = copies.find(url, file, base);
    if (found) return copies.addressOf(copies.of(found, url, mayInline), folder);
    if (!optional) copies.reportMissing(url, { ...placeIn(file, text, offset), file });
    return undefined;
  };
  const inStyle = (css: string, offset: number): Edit[] =>
    readStylesheet(css, PLAIN_SHEET).urls.flatMap(({ url, start, end }) => {
      const address = addressOf({ url, offset: offset + start }, true);
      return address === undefined ? [] : { start, end, text: quotedUrl(address) };
    });
  const inAttributes = (tag: Tag): Edit[] => {
    const references = [...assetsOf(tag, knownLanguageOf), ...scriptInSvg(tag)];
    if (references.length === 0 || (tag.name === 'link' && links.some((link) => link.tag === tag))) return [];
    return [...tag.attributes].flatMap(([name, attribute]) => {
      const { value, offset, end } = attribute;
      const own = references.filter((reference) => reference.offset >= offset && reference.offset < end);
      const inValue = (reference: AssetReference): Edit | [] => {
        const address = addressOf(reference, TAKES_DATA_URI.test(tag.name));
        const start = value.indexOf(reference.url, reference.offset - offset);
        return address === undefined ? [] : { start, end: start + reference.url.length, text: address };
      };
      const edits = name === 'style' && own.length > 0 ? inStyle(value, offset) : own.flatMap(inValue);
      return edits.length > 0 ? withValue(text, attribute, applySettled(value, edits)) : [];
    });
  };
  return (isUrl(base ?? '') ? [] : tags).flatMap((tag) =>
    tag.name === 'style'
      ? shifted(inStyle(text.slice(tag.textStart, tag.textEnd), tag.textStart), tag.textStart)
      : inAttributes(tag),
  );
}
