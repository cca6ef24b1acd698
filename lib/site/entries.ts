// Sorts a build's entries into pages, scripts and stylesheets, and gathers the roots of its walk.
import { isDeepStrictEqual } from 'node:util';
import { outputName } from '../assets/publish';
import { compareText, remember } from '../collections';
import { failure } from '../errors';
import { readBytes } from '../files/read';
import { parentOf } from '../files/tree';
import { isAsset, isStyle } from '../languages/language';
import { languageOf } from '../languages/table';
import { throughImportMap } from '../resolve/import-map';
import type { Classic } from './classic';
import type { SiteContext } from './context';
import type { Copies } from './copies';
import type { Root } from './modules';
import { withExtension } from './outputs';
import { Page, type PageHost } from './page';

export interface Entry {
  file: string;
  /** Its output keeps its path below this folder. */
  base: string;
  /** Default: those on disk. */
  contents?: Buffer;
}

/** A script or a stylesheet that the user has named. */
export interface Named {
  file: string;
  name: string;
  isSheet: boolean;
}

export class Entries implements PageHost {
  readonly pages = new Map<string, Page>();
  readonly named: Named[] = [];
  readonly roots = new Map<string, Root>();
  readonly classics = new Map<string, Promise<Classic>>();
  /** The roots that we made up, each with the user's file that it comes from. */
  readonly madeUp = new Map<string, string>();

  constructor(
    private readonly context: SiteContext,
    readonly copies: Copies,
  ) {}

  /** The result does not depend on their order. */
  async read(entries: Entry[]): Promise<void> {
    const { resolver, base } = this.context;
    for (const entry of entries.toSorted((a, b) => compareText(a.file, b.file)))
      this.add(resolver.realFile(entry.file), outputName(entry.base, entry.file), entry.contents);
    // The map grows as pages show others in frames.
    for (const page of this.pages.values()) {
      await page.read();
      for (const link of page.links)
        if (link.type === 'frame' && !this.pages.has(link.file)) this.add(link.file, outputName(base, link.file));
    }
    this.compareImportMaps();
  }

  addRoot(root: Root, standsFor?: string): void {
    remember(this.roots, root.file, () => root).importMap ??= root.importMap;
    if (standsFor) this.madeUp.set(root.file, standsFor);
  }

  classicOf(file: string, make: () => Promise<Classic>): Promise<Classic> {
    return remember(this.classics, file, make);
  }

  private add(file: string, name: string, contents?: Buffer): void {
    const { limits, announce } = this.context;
    const language = languageOf(file);
    if (isAsset(language))
      throw failure('INVALID_ENTRY', `${file} is no page, script or stylesheet`, {
        file,
        cure: 'Leave it out of the entries. What they use is copied for them.',
      });
    announce(file);
    const bytes = contents ?? readBytes(file, limits.maxFileSize);
    if (language.page) {
      // Two links to one page are two pages of the site.
      const key = this.pages.has(file) && this.pages.get(file)?.name !== name ? `${file}\0${name}` : file;
      this.pages.set(key, new Page(file, name, bytes, this.context, this));
      return;
    }
    const isSheet = isStyle(language);
    this.addRoot({ file, source: bytes, isSheet });
    if (!this.named.some((other) => other.file === file))
      this.named.push({ file, name: withExtension(name, isSheet ? '.css' : '.js'), isSheet });
  }

  /** A module is bundled once, so it can follow only one page's map. */
  private compareImportMaps(): void {
    const { resolver, warn } = this.context;
    const first = new Map<string, { page: string; answer: unknown }>();
    for (const { file, importMap } of this.pages.values()) {
      for (const id of Object.keys(importMap?.map.imports ?? {})) {
        const answer = throughImportMap(resolver.project, id, { file, dir: parentOf(file), importMap });
        const other = remember(first, id, () => ({ page: file, answer }));
        const message = `The import maps of ${other.page} and ${file} send '${id}' to different files; a module that both pages use follows only one of them`;
        if (!isDeepStrictEqual(other.answer, answer)) warn({ code: 'IMPORT_MAPS_DIFFER', file, message });
      }
    }
  }
}
