import path from 'node:path';
import { getOwn, setOwn } from '../collections';
import { compilesAsCommonJs } from '../detect/script/edges';
import { applyEdits } from '../detect/script/edits';
import { failure, inFile, type DepstreamError } from '../errors';
import { asBuffer, decodeText, looksBinary } from '../files/decode';
import { borrowBytes, returnBytes, tooLarge } from '../files/read';
import { binary } from '../languages/data';
import { javascript } from '../languages/javascript';
import type { Detection } from '../languages/language';
import { languageAfterTransform } from '../languages/read';
import { knownLanguageOf, languageOf } from '../languages/table';
import { definitionEdits } from '../lower/define';
import { relativeSlashed } from '../paths';
import { languageInProject } from '../resolve/language';
import type { TransformSpec } from '../transform/types';
import type { EdgeKind } from '../types';
import type { WalkContext } from './context';
import {
  computedWarnings,
  edgesToFollow,
  findEdges,
  findEdgesAhead,
  isUnparsed,
  unplacedEdge,
  withAmdDetails,
} from './edges';
import { Lowerer } from './lowering';
import type { Content, Draft, Module } from './module';
import type { CacheCallback, CacheEntry, PersistentCache } from './options';
import { hookError } from './supervisor';
import type { Transformer } from './transformer';

type Given = string | Uint8Array | null | undefined;

/** Gets a module's source and edges: from a cache, or by reading, transforming and detecting. */
export class Loader {
  private readonly lowerer: Lowerer;

  constructor(
    private readonly context: WalkContext,
    private readonly transformer: Transformer,
  ) {
    this.lowerer = new Lowerer(context, transformer);
  }

  /** Whether `load` reads the file, as opposed to taking what the caller handed in. */
  reads({ file, input }: Module): boolean {
    return input?.source === undefined && !getOwn(this.context.options.cache, file);
  }

  /** Stays synchronous where it can, which is the whole of a CommonJS walk. */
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
    const { options, definitions } = this.context;
    if (transforms.length > 0 || options.commonjs || definitions.size > 0)
      return this.compile(module, draft, transforms);
    const finish = (found: Detection): Content => {
      const content = this.finish(module, draft, draft.source, found);
      content.fields = draft.fields;
      return content;
    };
    const found = findEdgesAhead(this.context, module, draft.source, draft.language);
    return found instanceof Promise ? found.then(finish) : finish(found);
  }

  private read({ file }: Module, given: Given): Draft {
    const { options, limits } = this.context;
    const callers = given ?? getOwn(options.fileCache, file);
    const raw = callers ?? borrowBytes(file, limits.maxFileSize);
    if (raw.length > limits.maxFileSize) throw tooLarge(file, limits.maxFileSize);
    const known = knownLanguageOf(file);
    const draft: Draft = { source: '', language: known ?? javascript, announced: [], warnings: [] };
    if (typeof raw === 'string') return this.withText(file, draft, raw);
    const bytes = Buffer.isBuffer(raw) ? raw : asBuffer(raw);
    if (known ? known.binary : looksBinary(bytes)) {
      return Object.assign(draft, { source: bytes.toString(), language: binary, bytes: Buffer.from(bytes) });
    }
    const source = decodeText(bytes, file, (warning) => draft.warnings.push(warning));
    draft.fields = this.context.extensions.fieldsFromBytes?.(bytes, source);
    if (raw !== callers) returnBytes(bytes);
    return this.withText(file, draft, source);
  }

  private withText(file: string, draft: Draft, source: string): Draft {
    draft.source = source;
    draft.language = languageInProject(this.context.project.tree, file, draft.language, source);
    return draft;
  }

  private async transform(module: Module, draft: Draft, specs: TransformSpec[]): Promise<void> {
    const { bytes, deps } = await this.transformer
      .run(module, specs, draft.bytes ?? Buffer.from(draft.source))
      .catch((error) => Promise.reject(withPostTransformAdvice(error, module.file, draft)));
    for (const id of deps) draft.announced.push(unplacedEdge(id));
    const source = bytes.toString();
    if (source === draft.source) return;
    const language = languageAfterTransform(source, draft.language, true);
    Object.assign(draft, { source, language, bytes: language.binary ? bytes : undefined });
  }

  private async compile(module: Module, draft: Draft, transforms: TransformSpec[]): Promise<Content> {
    const { context } = this;
    const { commonjs, debug } = context.options;
    const late = commonjs ? transforms.filter((spec) => context.extensions.lastStage?.isStage(spec)) : [];
    if (transforms.length > late.length) {
      await this.transform(
        module,
        draft,
        transforms.filter((spec) => !late.includes(spec)),
      );
      while (context.pace.due()) await context.pace.turn();
    }
    if (!commonjs) this.define(module, draft);
    const found = await findEdgesAhead(context, module, draft.source, draft.language);
    if (!commonjs) return this.finish(module, draft, draft.source, found);
    const { source, edges, linkage } = await this.lowerer.lower(module, draft, found, late);
    const content = this.finish(module, draft, source, found, edges);
    content.linkage = linkage;
    // browser-pack keeps a row's source map only if the row has this field.
    if (debug && !context.extensions.packer)
      content.fields = { sourceFile: relativeSlashed(context.project.basedir, module.file) };
    return content;
  }

  /** Lowering does this itself, after compiling. */
  private define(module: Module, draft: Draft): void {
    const { definitions, limits } = this.context;
    const {
      source,
      language: { dialect },
    } = draft;
    if (!dialect || isUnparsed(this.context, module)) return;
    draft.source = inFile(module.file, source, () =>
      applyEdits(source, definitionEdits({ source, dialect, maxNesting: limits.maxNesting }, definitions)),
    );
  }

  private finish(module: Module, written: Draft, source: string, found: Detection, edges = found.edges): Content {
    const { context } = this;
    const { language, announced, warnings } = written;
    const details = context.options.details
      ? withAmdDetails(context, module, written.source, language, { ...found, edges })
      : undefined;
    return {
      source,
      written: written.source,
      language,
      format: (details ?? found).format,
      edges: edgesToFollow(context, module, language, announced.length > 0 ? [...edges, ...announced] : edges),
      allEdges: details && [...details.edges, ...announced],
      requireConfigs: found.requireConfigs,
      importMap: found.importMap,
      failure: found.failure,
      warnings: found.computed ? [...warnings, ...computedWarnings(module.file, written.source, found)] : warnings,
    };
  }

  private fromCache(module: Module, { source, deps, kinds }: CacheEntry): Content {
    const { file } = module;
    const language = languageAfterTransform(
      source,
      languageInProject(this.context.project.tree, file, languageOf(file), source),
    );
    const edges = Object.keys(deps ?? {}).map((id) => unplacedEdge(id, getOwn(kinds, id)));
    const content: Content = { source, written: source, language, format: 'commonJS', edges, warnings: [] };
    if (!this.context.options.details && !this.context.follow.has('amd') && !language.page) return content;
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

/** Most transforms parse only CommonJS. */
function withPostTransformAdvice(error: DepstreamError, file: string, { source, language }: Draft): DepstreamError {
  const isOwnFailure = error.cure?.startsWith('The transform ');
  if (!isOwnFailure || !language.dialect || (language.dialect.plain && compilesAsCommonJs(source))) return error;
  const advice = `If it reads only plain JavaScript, which ${path.basename(file)} is not, run it after lowering: --commonjs --post-transform.`;
  return Object.assign(error, { cure: `${error.cure} ${advice}` });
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
