import { isUtf8 } from 'node:buffer';
import { getOwn, setOwn } from '../collections';
import { detect, languageAfterTransform, type Detection } from '../detect/detect';
import { isScript, knownLanguageOf, languageOf, type Language } from '../detect/language';
import { failure } from '../errors';
import { asBuffer, decodeText, looksBinary } from '../files/decode';
import { borrowBytes, tooLarge } from '../files/read';
import { lower } from '../transform/lower';
import type { TransformSpec } from '../transform/types';
import type { Edge, EdgeKind, Warning } from '../types';
import type { WalkContext } from './context';
import { edgesAfterLowering, edgesToFollow, findEdges, isUnparsed, unplacedEdge, withAmdDetails } from './edges';
import type { Content, Module } from './module';
import type { CacheCallback, CacheEntry, PersistentCache } from './options';
import { hookError } from './supervisor';
import type { Transformer } from './transformer';

type Given = string | Uint8Array | null | undefined;

/** A source on its way through transforms. */
interface Draft {
  source: string;
  language: Language;
  /** The bytes of a binary file, which do not survive as text. */
  bytes?: Buffer;
  utf8?: string;
  /** Edges that transforms announced. */
  announced: Edge[];
  warnings: Warning[];
}

/** Gets a module's source and edges: from a cache, or by reading, transforming and detecting. */
export class Loader {
  constructor(
    private readonly context: WalkContext,
    private readonly transformer: Transformer,
  ) {}

  /** Whether `load` reads the file, as opposed to taking what the caller handed in. */
  reads({ file, input }: Module): boolean {
    return input?.source === undefined && !getOwn(this.context.options.cache, file);
  }

  /** Stays synchronous where it can, which is the whole of a plain walk. */
  load(module: Module): Content | Promise<Content> {
    const { cache, persistentCache } = this.context.options;
    if (module.input?.source !== undefined) return this.build(module, module.input.source);
    const cached = getOwn(cache, module.file);
    if (cached) return { ...this.fromCache(module, cached), knownDeps: cached.deps };
    return persistentCache ? this.throughPersistentCache(module, persistentCache) : this.build(module);
  }

  private build(module: Module, given?: Given): Content | Promise<Content> {
    const draft = this.read(module, given);
    const transforms = this.transformer.choose(module);
    if (transforms.length > 0 || this.context.options.commonjs) return this.compile(module, draft, transforms);
    const content = this.finish(
      module,
      draft,
      draft.source,
      findEdges(this.context, module, draft.source, draft.language),
    );
    content.utf8 = draft.utf8;
    return content;
  }

  private read({ file }: Module, given: Given): Draft {
    const { options, limits } = this.context;
    const raw = given ?? getOwn(options.fileCache, file) ?? borrowBytes(file, limits.maxFileSize);
    if (raw.length > limits.maxFileSize) throw tooLarge(file, limits.maxFileSize);
    const known = knownLanguageOf(file);
    const draft: Draft = { source: '', language: known ?? 'js', announced: [], warnings: [] };
    if (typeof raw === 'string') return Object.assign(draft, { source: raw });
    const bytes = Buffer.isBuffer(raw) ? raw : asBuffer(raw);
    if (known === 'binary' || (!known && looksBinary(bytes))) {
      return Object.assign(draft, { source: bytes.toString(), language: 'binary', bytes: Buffer.from(bytes) });
    }
    draft.source = decodeText(bytes, file, (warning) => draft.warnings.push(warning));
    if (this.context.flavour.printed && draft.source.length < bytes.length && isUtf8(bytes))
      draft.utf8 = bytes.toString('latin1');
    return draft;
  }

  private async transform(module: Module, draft: Draft, specs: TransformSpec[]): Promise<void> {
    if (specs.length === 0) return;
    const { bytes, deps } = await this.transformer.run(module, specs, draft.bytes ?? Buffer.from(draft.source));
    for (const id of deps) draft.announced.push(unplacedEdge(id));
    const source = bytes.toString();
    if (source === draft.source) return;
    const language = languageAfterTransform(source, draft.language);
    Object.assign(draft, { source, language, bytes: language === 'binary' ? bytes : undefined });
  }

  private async compile(module: Module, draft: Draft, transforms: TransformSpec[]): Promise<Content> {
    const { context } = this;
    const isLate = context.options.commonjs ? context.flavour.browserify?.runsAfterLowering : undefined;
    await this.transform(
      module,
      draft,
      transforms.filter((spec) => !isLate?.(spec)),
    );
    while (context.pace.due()) await context.pace.turn();
    const written = { ...draft };
    const found = findEdges(context, module, draft.source, draft.language);
    if (!context.options.commonjs) return this.finish(module, draft, draft.source, found);

    const edges = await this.lowerDraft(module, draft, found);
    const lowered = draft.source;
    await this.transform(
      module,
      draft,
      transforms.filter((spec) => isLate?.(spec)),
    );
    if (draft.source !== lowered) {
      const known = new Set(edges.map(({ id }) => id));
      for (const { id } of this.requiresIn(module, draft.source)) if (!known.has(id)) edges.push(unplacedEdge(id));
    }
    return this.finish(module, written, draft.source, { ...found, edges });
  }

  /** Lowers the draft in place and gives the edges that are left. */
  private async lowerDraft(module: Module, draft: Draft, written: Detection): Promise<Edge[]> {
    const { project, options, follow, flavour } = this.context;
    const { file } = module;
    const { source, language } = draft;
    // browserify wraps JSON itself, and a file in noParse is promised to be ready as it is.
    if (language === 'json' ? flavour.browserify : language === 'js' && isUnparsed(this.context, module))
      return [...written.edges];
    const bytes = draft.bytes;
    draft.source = await lower(
      {
        file,
        source,
        language,
        written,
        bytes: () => bytes ?? Buffer.from(source),
        compilerOptions: () => project.tsconfigs.optionsFor(file),
      },
      {
        // browserify's own parser stops at ES2020.
        target: flavour.browserify ? 'es2020' : 'es2022',
        definesProcess: Boolean(flavour.browserify),
        sourceMaps: Boolean(options.debug),
        bundlesDynamic: follow.has('dynamic'),
        warn: (warning) => draft.warnings.push(warning),
      },
    );
    Object.assign(draft, { language: 'js', bytes: undefined });
    if (draft.source === source || !isScript(language)) return [...written.edges];
    return edgesAfterLowering(written.edges, this.requiresIn(module, draft.source));
  }

  private requiresIn(module: Module, generated: string): Edge[] {
    return isUnparsed(this.context, module)
      ? []
      : detect(generated, 'js', { maxNesting: this.context.limits.maxNesting }).edges;
  }

  private finish(module: Module, written: Draft, source: string, found: Detection): Content {
    const { context } = this;
    const { language, announced, warnings } = written;
    const details = context.options.details
      ? withAmdDetails(context, module, written.source, language, found)
      : undefined;
    return {
      source,
      written: written.source,
      language,
      format: (details ?? found).format,
      edges: edgesToFollow(context, module, announced.length > 0 ? [...found.edges, ...announced] : found.edges),
      allEdges: details && [...details.edges, ...announced],
      requireConfigs: found.requireConfigs,
      warnings,
    };
  }

  private fromCache(module: Module, { source, deps, kinds }: CacheEntry): Content {
    const language = languageAfterTransform(source, languageOf(module.file));
    const edges = Object.keys(deps ?? {}).map((id) => unplacedEdge(id, getOwn(kinds, id)));
    const content: Content = { source, written: source, language, format: 'commonJS', edges, warnings: [] };
    if (!this.context.options.details && !this.context.follow.has('amd')) return content;
    const draft = { source, language, announced: [], warnings: [] };
    return { ...this.finish(module, draft, source, findEdges(this.context, module, source, language)), edges };
  }

  private async throughPersistentCache(module: Module, persistentCache: PersistentCache): Promise<Content> {
    const { file, request, pkg } = module;
    let fresh: { content: Content; entry: CacheEntry } | undefined;
    const fallback = (given: Given, callback: CacheCallback): void => {
      const build = async (): Promise<CacheEntry> => {
        const content = await this.build(module, given || undefined);
        fresh = { content, entry: cacheEntryOf(content, module) };
        return fresh.entry;
      };
      build()
        .then((entry) => callback(null, entry), callback)
        .catch((thrown) => this.context.host.abort(hookError(thrown, 'persistentCache', file)));
    };
    const [error, entry] = await this.context.supervisor.callHook<Parameters<CacheCallback>>(
      'persistentCache',
      file,
      (callback) => persistentCache(file, request, pkg, fallback, callback),
    );
    if (error) throw hookError(error, 'persistentCache', file);
    if (typeof entry?.source !== 'string') {
      throw failure('HOOK_FAILED', `The persistentCache hook gave no source for ${file}`, {
        file,
        cure: 'Call back with { source, package, deps }.',
      });
    }
    const untouched =
      fresh?.content.source === entry.source && Object.keys(entry.deps).length === fresh.content.edges.length;
    return fresh && untouched ? fresh.content : this.fromCache(module, entry);
  }
}

function cacheEntryOf({ source, edges }: Content, { pkg }: Module): CacheEntry {
  const deps: CacheEntry['deps'] = {};
  const kinds: Record<string, EdgeKind> = {};
  for (const { id, kind } of edges) {
    setOwn(deps, id, true);
    if (kind !== 'require') setOwn(kinds, id, kind);
  }
  return { source, package: pkg, deps, ...(Object.keys(kinds).length > 0 && { kinds }) };
}
