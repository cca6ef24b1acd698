// What a page links: found before the walk, so that its scripts and stylesheets can be the walk's entries.
import path from 'node:path';
import { contentsOf } from '../describe/read';
import { attributeText, readTags, type Attribute, type Tag } from '../detect/markup/tags';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { Script } from '../detect/script/script';
import { readStylesheet, type StyleImport } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { inFile, placeIn, warningAt } from '../errors';
import { readBytes } from '../files/read';
import { isStyle } from '../languages/language';
import { languageIn, linksOf } from '../languages/markup';
import { Source } from '../languages/source';
import { knownLanguageOf, languageOf } from '../languages/table';
import { isUrl, relativeSlashed } from '../paths';
import { locator } from '../position';
import type { Edge } from '../types';
import { targetOf } from '../walk/linker';
import { classicScript, providerFor, type Classic, type Provider } from './classic';
import type { SiteContext } from './context';
import type { Copies } from './copies';
import type { Root } from './modules';
import { pageText } from './page-text';

export type PageLink = { tag: Tag } & (
  | { type: 'bundle'; entry: string; isDeferred: boolean }
  | { type: 'classic'; file: string; classic: Classic; entry?: string }
  | { type: 'inline'; provider: Provider; entry: string }
  | { type: 'sheet' | 'hint' | 'frame'; file: string; attribute: Attribute }
  | { type: 'import'; file: string; found: StyleImport }
);

/** What the pages of a build share. */
export interface PageHost {
  copies: Copies;
  /** Makes it an entry of the walk. `standsFor` is the file that messages should name for a root that we made up. */
  addRoot(root: Root, standsFor?: string): void;
  classicOf(file: string, make: () => Promise<Classic>): Promise<Classic>;
}

const AS_MODULE = '\n;export {};';

/** A browser runs the script of a module's tag strictly, even if nothing in it shows that it is a module. */
function asModule(file: string, source: Source): string | undefined {
  const { script, text } = source;
  if (!script || /\b(?:module|exports|sourceMappingURL)\b/.test(text)) return undefined;
  return inFile(file, text, () => script.edges().esm) ? undefined : text + AS_MODULE;
}

export class Page {
  readonly text: string;
  readonly tags: Tag[];
  readonly links: PageLink[] = [];
  /** Its `<base href>`. */
  readonly base?: string;
  readonly importMap: Root['importMap'];

  /** `name` is its path in the output. */
  constructor(
    readonly file: string,
    readonly name: string,
    readonly bytes: Buffer,
    private readonly context: SiteContext,
    private readonly host: PageHost,
  ) {
    const text = (this.text = pageText(bytes, file));
    const outline = inFile(file, text, () => new Source(text, languageOf(file), context.limits.maxNesting).outline);
    this.tags = readTags(text);
    this.base = outline?.base;
    this.importMap = outline?.importMap && { map: outline.importMap, page: file };
  }

  async read(): Promise<void> {
    // Every address of such a page is on another server.
    if (isUrl(this.base ?? '')) return;
    for (const tag of this.tags) {
      const language = languageIn(tag, knownLanguageOf);
      const edges = linksOf(tag, knownLanguageOf);
      const main = edges.find(({ amdMain, optional }) => amdMain && !optional);
      if (main)
        this.warn(
          'NOT_BUNDLED',
          main,
          'names modules for RequireJS, which are not bundled; copy them, or build them with browser-bundle-deps',
        );
      const edge = edges.find(({ amdMain }) => !amdMain);
      const file = edge && this.find(edge);
      if (tag.name === 'style') this.readStyle(tag);
      else if (tag.name !== 'script') this.readLink(tag, file);
      else if (file) await this.readScript(tag, file);
      else if (language && !tag.attributes.has('src')) this.readInline(tag, language.extensions[0]);
    }
  }

  warn(code: string, { offset }: { offset: number }, text: string): void {
    this.context.warn(warningAt(code, this.file, locator(this.text)(offset), text));
  }

  private find(edge: Edge): string | undefined {
    const { file, base, text, host } = this;
    if (host.copies.isExternal(edge.id)) return undefined;
    const found = this.context.resolver.find({ ...edge, base }, { file, dir: path.dirname(file) });
    if (found instanceof Error && !edge.optional)
      host.copies.reportMissing(edge.id, { ...placeIn(file, text, edge.offset), file });
    return targetOf(found)?.file;
  }

  private readLink(tag: Tag, file: string | undefined): void {
    const attribute = tag.attributes.get(tag.name === 'link' ? 'href' : 'src');
    if (!file || !attribute) return;
    const isSheet = /\bstylesheet\b/.test(attributeText(tag, 'rel')) || isStyle(knownLanguageOf(file));
    if (isSheet) this.host.addRoot({ file, isSheet });
    this.links.push({ type: tag.name !== 'link' ? 'frame' : isSheet ? 'sheet' : 'hint', tag, file, attribute });
  }

  private readStyle(tag: Tag): void {
    for (const found of readStylesheet(this.text.slice(tag.textStart, tag.textEnd), PLAIN_SHEET).imports) {
      const file = this.find({ ...found.edge, offset: found.edge.offset + tag.textStart });
      if (!file) continue;
      this.host.addRoot({ file, isSheet: true });
      this.links.push({ type: 'import', tag, file, found });
    }
  }

  private async readScript(tag: Tag, file: string): Promise<void> {
    const { context, host, importMap } = this;
    const { limits, resolver, announce } = context;
    const isDeferred = attributeText(tag, 'type') === 'module';
    const read = (): Source => {
      announce(file);
      return contentsOf(resolver.project.tree, file, readBytes(file, limits.maxFileSize), limits.maxNesting).source;
    };
    const classic = isDeferred ? undefined : await host.classicOf(file, () => classicScript(file, read(), context));
    if (!classic || classic.isModule) {
      host.addRoot({ file, importMap, source: isDeferred ? asModule(file, read()) : undefined });
      this.links.push({ type: 'bundle', tag, entry: file, isDeferred });
      return;
    }
    const entry = classic.provider && `${file}.modules.js`;
    if (entry) host.addRoot({ file: entry, source: classic.provider?.source, importMap }, file);
    this.links.push({ type: 'classic', tag, file, classic, entry });
  }

  private readInline(tag: Tag, extension: string): void {
    const { file, text, host, importMap, context } = this;
    const code = text.slice(tag.textStart, tag.textEnd);
    const count = this.links.filter(({ tag: other }) => other.name === 'script' && !other.attributes.has('src')).length;
    const entry = `${file}.${count + 1}${extension}`;
    if (attributeText(tag, 'type') === 'module') {
      // Each token stays at its line and column in the page.
      const padding = text
        .slice(0, tag.textStart)
        .replace(/^[^]*\n/, (lines) => lines.replace(/[^\n]/g, ''))
        .replace(/[^\n]/g, ' ');
      host.addRoot({ file: entry, source: padding + code + AS_MODULE, importMap }, file);
      this.links.push({ type: 'bundle', tag, entry, isDeferred: true });
      return;
    }
    let provider: Provider | undefined;
    try {
      const script = new Script(code, PLAIN_SCRIPT, context.limits.maxNesting);
      const edges = script.edges().edges.map((edge) => ({ ...edge, offset: edge.offset + tag.textStart }));
      provider = providerFor(script, edges, relativeSlashed(context.base, entry), text);
    } catch {
      // A server may have to fill it in first.
    }
    if (!provider) return;
    host.addRoot({ file: entry, source: provider.source, importMap }, file);
    this.links.push({ type: 'inline', tag, provider, entry });
  }
}
