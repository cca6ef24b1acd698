// Gives a page the tags and addresses of the build.
import path from 'node:path';
import { attributeText, type Attribute, type Tag } from '../detect/markup/tags';
import { shifted, type Edit } from '../edits';
import { decodePath, folderOfBase, splitUrl } from '../paths';
import { quotedUrl } from '../sheets/preprocess';
import type { Copies } from './copies';
import type { Outputs } from './outputs';
import type { Page, PageLink } from './page';
import { assetEdits } from './page-assets';
import { attribute, before, editedPage, withAttributes, withValue, without } from './page-text';

/** The names in the output of what a page links. */
export interface Built {
  /** The files of an entry, in the order of linking. */
  scriptsOf(entry: string): string[];
  classicOf(file: string): string;
  sheetOf(file: string): string;
  pageOf(file: string): string;
}

/** The folder of the output that a page's addresses start from. */
function folderOf({ name, base }: Page): string {
  const own = path.posix.dirname(name);
  if (base === undefined) return own;
  const folder = decodePath(folderOfBase(base));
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

    private readonly outputs: Outputs,
    private readonly copies: Copies,
    private readonly built: Built,
  ) {
    this.folder = folderOf(page);
  }

  /** `sheets` are the files with the stylesheets of its scripts. */
  write(sheets: string[]): Buffer {
    const { links, bytes, text } = this.page;
    for (const link of links) this.rewrite(link);
    const edits = [...this.edits, ...assetEdits(this.page, this.copies, this.folder)];
    const added = sheets.map((name) => `<link rel="stylesheet"${attribute('href', this.addressOf(name))}>`);
    this.styles.push(...sheets);
    return editedPage(bytes, text, added.length > 0 ? [before(text, this.placeOfSheets(), added), ...edits] : edits);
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
    switch (link.type) {
      case 'bundle':
        return this.rewriteBundle(link);
      case 'classic':
        return this.rewriteClassic(link);
      case 'sheet':
        return this.rewriteSheet(tag, link.attribute, built.sheetOf(link.file));
      case 'inline':
        this.linkBefore(tag, built.scriptsOf(link.entry), false);
        edits.push(...shifted(link.provider.edits, tag.textStart));
        break;
      case 'import': {
        const { rule, conditions } = link.found;
        const text = `@import ${[quotedUrl(this.addressOf(built.sheetOf(link.file))), conditions].join(' ').trim()};`;
        this.styles.push(built.sheetOf(link.file));
        edits.push(...shifted([{ ...rule, text }], tag.textStart));
        break;
      }
      case 'frame': {
        const { query, fragment } = splitUrl(link.attribute.value.trim());
        edits.push(withValue(page.text, link.attribute, this.addressOf(built.pageOf(link.file)) + query + fragment));
        break;
      }
      case 'hint':
        if (page.links.some((other) => other.type === 'classic' && other.file === link.file))
          this.point(tag, link.attribute, built.classicOf(link.file), true);
        // The module that it would fetch ahead is now a part of another file.
        else edits.push({ start: tag.start, end: tag.end, text: '' });
    }
  }

  private rewriteClassic({ tag, file, entry, classic }: Extract<PageLink, { type: 'classic' }>): void {
    const { attributes } = tag;
    const name = this.built.classicOf(file);
    if (entry) this.linkBefore(tag, this.built.scriptsOf(entry), attributes.has('defer') && !attributes.has('async'));
    this.scripts.push(name);
    this.point(tag, attributes.get('src') as Attribute, name, classic.script !== undefined);
    if (!/^(?:|\w+\/(?:x-)?(?:java|ecma)script)$/.test(attributeText(tag, 'type')))
      this.edits.push(...without(this.page.text, attributes.get('type')));
  }

  private rewriteSheet(tag: Tag, href: Attribute, name: string): void {
    const { text } = this.page;
    const rel = tag.attributes.get('rel') as Attribute;
    if (/\bstylesheet\b/i.test(rel.value)) this.styles.push(name);
    if (/\/less/i.test(rel.value)) this.edits.push(withValue(text, rel, 'stylesheet'));
    if (attributeText(tag, 'type') !== 'text/css') this.edits.push(...without(text, tag.attributes.get('type')));
    this.point(tag, href, name, true);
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
}
