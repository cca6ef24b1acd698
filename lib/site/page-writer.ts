// Gives a page the tags and addresses of the build.
import path from 'node:path';
import { attributeText, type Attribute, type Tag } from '../detect/markup/tags';
import { readStylesheet } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { applySettled, type Edit } from '../edits';
import { placeIn } from '../errors';
import { assetsOf } from '../languages/markup';
import { knownLanguageOf } from '../languages/table';
import { decodePath, isLocalUrl, isTemplated, isUrl, splitUrl } from '../paths';
import { findAsset } from '../rows/attachments';
import { quotedUrl } from '../sheets/preprocess';
import type { SiteContext } from './context';
import type { Copies } from './copies';
import type { Outputs } from './outputs';
import type { Page, PageLink } from './page';
import { attribute, before, editedPage, withAttributes, withValue, without } from './page-text';

/** The names in the output of what a page links. */
export interface Built {
  /** The files of an entry, in the order of linking. */
  scriptsOf(entry: string): string[];
  classicOf(file: string): string;
  sheetOf(file: string): string;
  pageOf(file: string): string;
  isExternal(url: string): boolean;
}

/** The folder of the output that a page's addresses start from. */
function folderOf({ name, base }: Page): string {
  const own = path.posix.dirname(name);
  if (base === undefined) return own;
  const folder = decodePath(splitUrl(base).pathname).replace(/(?<=^|\/)(?!\.\.?$)[^/]*$/, '');
  // A base from the server's root says where the output is served, unless it is the page's own folder.
  if (folder.startsWith('/')) return folder.endsWith(`/${own}/`) ? own : '.';
  return path.posix.join(own, folder);
}

export class PageWriter {
  /** What it links, in order. */
  readonly scripts: string[] = [];
  readonly styles: string[] = [];
  private readonly edits: Edit[] = [];
  private readonly linked = new Map<string, 'deferred' | 'blocking'>();
  private readonly folder: string;

  constructor(
    private readonly page: Page,
    private readonly context: SiteContext,
    private readonly outputs: Outputs,
    private readonly copies: Copies,
    private readonly built: Built,
  ) {
    this.folder = folderOf(page);
  }

  /** `sheets` are the files with the stylesheets of its scripts. */
  write(sheets: string[]): Buffer {
    const { links, tags, bytes, text, base } = this.page;
    for (const link of links) this.rewrite(link);
    if (!isUrl(base ?? '')) for (const tag of tags) this.rewriteAssets(tag);
    const added = sheets.map((name) => `<link rel="stylesheet"${attribute('href', this.addressOf(name))}>`);
    this.styles.push(...sheets);
    return editedPage(
      bytes,
      text,
      added.length > 0 ? [before(text, this.placeOfSheets(), added), ...this.edits] : this.edits,
    );
  }

  private addressOf(name: string): string {
    return this.outputs.addressOf(name, this.folder);
  }

  /** Imported sheets run after those that the head has. */
  private placeOfSheets(): number {
    const { tags, links } = this.page;
    const head = tags.find(({ name }) => name === 'head');
    const end = head?.endTagStart ?? tags.find(({ name }) => name === 'body')?.start;
    if (end !== undefined) return end;
    const script = links.find((link) => 'entry' in link)?.tag.start ?? 0;
    const last = tags.findLast(
      (tag) =>
        (tag.name === 'style' || /\bstylesheet\b/.test(attributeText(tag, 'rel'))) &&
        !/^(?:noscript|template|svg)$/.test(tag.parent?.name ?? ''),
    );
    return Math.max(script, last?.end ?? 0);
  }

  private rewrite(link: PageLink): void {
    const { edits, built, page } = this;
    const { tag } = link;
    if (link.type === 'bundle') return this.rewriteBundle(link);
    if ('entry' in link && link.entry)
      this.linkBefore(tag, built.scriptsOf(link.entry), tag.attributes.has('defer') && link.type === 'classic');
    if (link.type === 'inline')
      edits.push(
        ...link.provider.edits.map((edit) => ({
          ...edit,
          start: edit.start + tag.textStart,
          end: edit.end + tag.textStart,
        })),
      );
    else if (link.type === 'classic') {
      this.scripts.push(built.classicOf(link.file));
      this.point(
        tag,
        tag.attributes.get('src') as Attribute,
        built.classicOf(link.file),
        link.classic.script !== undefined,
      );
      if (!/^(?:|\w+\/(?:x-)?(?:java|ecma)script)$/.test(attributeText(tag, 'type')))
        edits.push(...without(page.text, tag.attributes.get('type')));
    } else if (link.type === 'import') {
      const { rule, conditions } = link.found;
      const text = `@import ${[quotedUrl(this.addressOf(built.sheetOf(link.file))), conditions].join(' ').trim()};`;
      this.styles.push(built.sheetOf(link.file));
      edits.push({ start: rule.start + tag.textStart, end: rule.end + tag.textStart, text });
    } else if (link.type === 'frame') {
      const { query, fragment } = splitUrl(link.attribute.value.trim());
      edits.push(withValue(page.text, link.attribute, this.addressOf(built.pageOf(link.file)) + query + fragment));
    } else if (link.type === 'sheet') {
      const rel = tag.attributes.get('rel') as Attribute;
      if (/\bstylesheet\b/i.test(rel.value)) this.styles.push(built.sheetOf(link.file));
      if (/\/less/i.test(rel.value)) edits.push(withValue(page.text, rel, 'stylesheet'));
      if (attributeText(tag, 'type') !== 'text/css') edits.push(...without(page.text, tag.attributes.get('type')));
      this.point(tag, link.attribute, built.sheetOf(link.file), true);
    } else if (page.links.some((other) => other.type === 'classic' && other.file === link.file))
      this.point(tag, link.attribute, built.classicOf(link.file), true);
    // The module that it would fetch ahead is now a part of another file.
    else edits.push({ start: tag.start, end: tag.end, text: '' });
  }

  /** A module runs after the page is parsed, and so does a script with `defer`. */
  private rewriteBundle({ tag, entry, isDeferred }: Extract<PageLink, { type: 'bundle' }>): void {
    const { edits, page } = this;
    const { attributes } = tag;
    const names = this.built.scriptsOf(entry);
    const own = names[names.length - 1];
    if (isDeferred && this.linked.has(own)) return void edits.push({ start: tag.start, end: tag.end, text: '' });
    const defers = isDeferred || attributes.has('defer') || attributes.has('async');
    this.linkBefore(tag, names.slice(0, -1), defers);
    this.linked.set(own, 'deferred');
    this.scripts.push(own);
    const src = attributes.get('src');
    edits.push(
      withAttributes(
        tag,
        (defers && !attributes.has('defer') ? ' defer' : '') + (src ? '' : attribute('src', this.addressOf(own))),
      ),
      ...['type', 'async', 'lang'].flatMap((name) => without(page.text, attributes.get(name))),
    );
    if (src) this.point(tag, src, own, true);
    else edits.push({ start: tag.textStart, end: tag.textEnd, text: '' });
  }

  private linkBefore(tag: Tag, names: string[], defers: boolean): void {
    const needed = names.filter((name) => this.linked.get(name) !== 'blocking' && !(defers && this.linked.has(name)));
    const shared = ['nonce', 'crossorigin'].map((name) => {
      const { start = 0, end = 0 } = tag.attributes.get(name) ?? {};
      return end > 0 ? ` ${this.page.text.slice(start, end)}` : '';
    });
    // A tag that a browser may skip cannot provide for later ones.
    const maySkip = tag.attributes.has('nomodule') || tag.parent?.name === 'template';
    if (!maySkip) for (const name of needed) this.linked.set(name, defers ? 'deferred' : 'blocking');
    this.scripts.push(...needed);
    const tags = needed.map(
      (name) => `<script${defers ? ' defer' : ''}${attribute('src', this.addressOf(name))}${shared.join('')}></script>`,
    );
    this.edits.push(before(this.page.text, tag.start, tags));
  }

  private point(tag: Tag, address: Attribute, name: string, hasChanged: boolean): void {
    const { page } = this;
    const integrity = hasChanged ? tag.attributes.get('integrity') : undefined;
    if (integrity)
      page.warn(
        'INTEGRITY_DROPPED',
        integrity,
        'has the integrity of a file that the build changes, so it is left out; add it after the build',
      );
    this.edits.push(withValue(page.text, address, this.addressOf(name)), ...without(page.text, integrity));
  }

  private copyOf(url: string, offset: number, { optional = false, mayInline = true } = {}): string | undefined {
    const { file, text, base } = this.page;
    if (!isLocalUrl(url) || isTemplated(url) || this.built.isExternal(url)) return undefined;
    const found = findAsset(this.context.resolver, url, file, base);
    if (found) return this.copies.addressOf(this.copies.of(found, url, mayInline), this.folder);
    if (!optional) this.copies.reportMissing(url, { ...placeIn(file, text, offset), file });
    return undefined;
  }

  private editsInStyle(css: string, offset: number): Edit[] {
    return readStylesheet(css, PLAIN_SHEET).urls.flatMap(({ url, start, end }) => {
      const address = this.copyOf(url, offset + start);
      return address === undefined ? [] : { start, end, text: quotedUrl(address) };
    });
  }

  private rewriteAssets(tag: Tag): void {
    const { text, links } = this.page;
    if (tag.name === 'style')
      for (const edit of this.editsInStyle(text.slice(tag.textStart, tag.textEnd), tag.textStart))
        this.edits.push({ ...edit, start: edit.start + tag.textStart, end: edit.end + tag.textStart });
    const references = assetsOf(tag, knownLanguageOf);
    if (references.length === 0 || (tag.name === 'link' && links.some((link) => link.tag === tag))) return;
    // Browsers take a data URI for an image, and not for all else.
    const mayInline = /^(?:img|source|input|image|video)$/.test(tag.name);
    for (const [name, found] of tag.attributes) {
      const { value, offset: from, end: to } = found;
      const own = references.filter(({ offset }) => offset >= from && offset < to);
      const edits =
        name === 'style' && own.length > 0
          ? this.editsInStyle(value, from)
          : own.flatMap(({ url, offset, optional }) => {
              const address = this.copyOf(url, offset, { optional, mayInline });
              const start = value.indexOf(url, offset - from);
              return address === undefined ? [] : { start, end: start + url.length, text: address };
            });
      if (edits.length > 0) this.edits.push(withValue(text, found, applySettled(value, edits)));
    }
  }
}
