import { scriptAnnotations, type Annotation } from '../detect/script/annotations';
import { scriptAssets } from '../detect/script/assets';
import { Script } from '../detect/script/script';
import { inSourceOrder } from '../detect/script/tree-edges';
import { SourceError } from '../errors';
import { DEFAULT_LIMITS } from '../limits';
import { isLocalUrl, isUrl } from '../paths';
import type { AssetReference, Edge } from '../types';
import {
  namesModule,
  type AssetOptions,
  type Detection,
  type Language,
  type Outline,
  type ReadOptions,
} from './language';
import { scriptEdges } from './script-edges';
import { knownLanguageOf } from './table';

/** A piece of a file in one language, and where it starts. */
export interface Part {
  source: Source;
  offset: number;
}

function withBase<T extends { base?: string }>(items: T[], base: string | undefined): T[] {
  return base === undefined ? items : items.map((item) => ({ ...item, base }));
}

/** One version of a file: its text, its language, and what has been learned of them. */
export class Source {
  /** Set for the JavaScript family. */
  readonly script?: Script;
  private known?: { outline: Outline; parts: Part[] };

  constructor(
    readonly text: string,
    readonly language: Language,
    readonly maxNesting: number = DEFAULT_LIMITS.maxNesting,
  ) {
    this.script = language.dialect && new Script(text, language.dialect, maxNesting);
  }

  /** Set for a source that embeds other languages. */
  get outline(): Outline | undefined {
    if (this.known || !this.language.outline) return this.known?.outline;
    const outline = this.language.outline(this.text, knownLanguageOf);
    const parts = outline.blocks.map(({ source, language, offset }) => ({
      source: new Source(source, language, this.maxNesting),
      offset,
    }));
    return (this.known = { outline, parts }).outline;
  }

  /** The file as a whole, or the scripts and styles that it embeds. */
  get parts(): Part[] {
    return (this.outline && this.known?.parts) ?? [{ source: this, offset: 0 }];
  }

  /** Its edges, in source order. */
  detect(options: ReadOptions = {}): Detection {
    const { text, language, script, outline } = this;
    const { format } = language;
    if (script) return scriptEdges(script, options);
    if (!outline) return language.edges?.(text, options, knownLanguageOf) ?? { edges: [], format };
    // Pages are often templates, whose inline scripts are not valid until they are rendered.
    const inner = { ...options, validate: options.validate && !language.page };
    const computed: number[] = [];
    const requireConfigs: Record<string, unknown>[] = [];
    const inline = this.inParts(({ source, offset }) => {
      const found = source.detect(inner);
      for (const at of found.computed ?? []) computed.push(offset + at);
      requireConfigs.push(...(found.requireConfigs ?? []));
      return found.edges;
    });
    const edges = withBase(inSourceOrder([...outline.edges, ...inline]), outline.base);
    return { edges, format, computed, requireConfigs, importMap: outline.importMap };
  }

  /** The local images, fonts and media that it refers to, in source order. */
  assets(options: AssetOptions = {}): AssetReference[] {
    const { outline } = this;
    const references = [
      ...(outline?.assets() ?? []),
      ...this.inParts(({ source: { script, language, text } }) =>
        script
          ? scriptAssets(script, options, (id) => namesModule(id, knownLanguageOf))
          : language.assets?.(text, options, knownLanguageOf),
      ),
    ];
    const local = isUrl(outline?.base ?? '') ? [] : references.filter(({ url }) => isLocalUrl(url));
    return withBase(inSourceOrder(local), outline?.base);
  }

  annotations(packageName: string): Annotation[] {
    if (!this.text.includes(packageName)) return [];
    return this.inParts(({ source: { script, language, text } }) => {
      if (!text.includes(packageName)) return [];
      return script ? scriptAnnotations(script, packageName) : language.annotations?.(text, packageName);
    });
  }

  /** Runs a detector on each part, and moves what it finds or throws to the part's place in the file. */
  private inParts<T extends { offset: number }>(find: (part: Part) => T[] | undefined): T[] {
    return this.parts.flatMap((part) => {
      try {
        return find(part)?.map((item) => ({ ...item, offset: item.offset + part.offset })) ?? [];
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        throw new SourceError(error.message, error.offset + part.offset, error.code);
      }
    });
  }
}

const LIKELY_SPECIFIER = /\b(?:from|import|require)\s*\(?\s*(['"])([^'"\s]+)\1/g;

/** A guess at the edges of a source that does not parse, so that what it loads is not taken for unused. */
export function salvageEdges(source: string): Edge[] {
  return Array.from(source.matchAll(LIKELY_SPECIFIER), ({ 0: whole, 2: id, index }) => ({
    id,
    kind: /^(?:from|import\s*['"])/.test(whole) ? 'import' : whole.startsWith('import') ? 'dynamic' : 'require',
    offset: index + whole.length - id.length - 2,
    optional: true,
  }));
}
