import path from 'node:path';
import { remember } from '../collections';
import { findGuards } from '../detect/script/optional';
import { failure, inFile, placeIn } from '../errors';
import { html } from '../languages/html';
import { anyScript } from '../languages/javascript';
import type { Language } from '../languages/language';
import { Source } from '../languages/source';
import { scss } from '../languages/sass';
import { knownLanguageOf } from '../languages/table';
import { vue } from '../languages/vue';
import { isLocalUrl } from '../paths';
import { cureFor, didYouMean } from '../resolve/not-found';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { expandGlob } from '../resolve/style';
import type { Edge } from '../types';
import { resolveAsset, searchAsset, type Asset, type ResolveAsset } from './anna-assets';
import { inAnnaOrder } from './anna-order';

export interface BuiltInAnalyzer<Item> {
  kind: string;
  /** `run` stands for one call of `analyze`, and keys the caches that last that long. */
  analyze(
    sourceFile: string,
    sourceText: string,
    anna?: { resolveAsset?: ResolveAsset },
    run?: object,
  ): Promise<Item[]> & Item[];
}

export interface StyleOptions {
  /** More folders to search for stylesheets. */
  paths?: string[];
}

export interface AssetAnalyzerOptions {
  /** Takes the place of the built-in search. It gets the folder of the source. */
  resolveAsset?: ((assetUrl: string, dir: string) => Asset | PromiseLike<Asset>) | null;
}

type LanguageRule = (file: string) => Language;

const resolvers = new WeakMap<object, Map<string, Resolver>>();

const asScript: LanguageRule = (file) => {
  const language = knownLanguageOf(file);
  return language?.format === 'commonJS' ? language : anyScript;
};

const asStyle: LanguageRule = (file) => {
  const language = knownLanguageOf(file);
  return language?.sheet ? language : scss;
};

/** Callers may wait for a result or use it at once, so one that is ready is both the list and a promise of it. */
function promised<Item>(find: () => Item[] | Promise<Item[]>): Promise<Item[]> & Item[] {
  let found: ReturnType<typeof find>;
  try {
    found = find();
  } catch (error) {
    found = Promise.reject(error);
  }
  if (!Array.isArray(found)) return found as Promise<Item[]> & Item[];
  const promise = Promise.resolve([...found]);
  for (const method of ['then', 'catch', 'finally'] as const)
    Object.defineProperty(found, method, { value: promise[method].bind(promise) });
  return found as Promise<Item[]> & Item[];
}

function resolverFor(run: object, loadPaths: string[] = []): Resolver {
  const ofRun = resolvers.get(run) ?? new Map<string, Resolver>();
  resolvers.set(run, ofRun);
  return remember(ofRun, String(loadPaths), () => new Resolver(new Project({ loadPaths, browserField: false })));
}

function assetUrlsIn(file: string, source: string, language: Language): string[] {
  const read = new Source(source, language);
  const references = inFile(file, source, () => read.assets({ literals: true }));
  // A page's scripts and stylesheets have to be copied too, and have assets of their own.
  const linked = language.page ? read.detect().edges.filter(({ kind, id }) => kind === 'markup' && isLocalUrl(id)) : [];
  const all = [...references, ...linked.map(({ id, offset }) => ({ url: id, offset }))];
  return [...new Set(inAnnaOrder(all, source, language, true).map(({ url }) => url))];
}

function assetAnalyzer(languageOf: LanguageRule, options?: AssetAnalyzerOptions): BuiltInAnalyzer<Asset> {
  return {
    kind: 'assets',
    analyze: (file, source, anna, run = {}) =>
      promised(() => {
        const urls = assetUrlsIn(file, source, languageOf(file));
        const resolve = options?.resolveAsset ?? anna?.resolveAsset ?? resolveAsset;
        const dir = path.dirname(file);
        if (resolve !== resolveAsset) return Promise.all(urls.map((url) => resolve(url, dir)));
        return urls.map((url) => searchAsset(url, path.resolve(dir), resolverFor(run).project.tree));
      }),
  };
}

function resolveEdge(resolver: Resolver, edge: Edge, file: string, { text: source, script }: Source): string[] {
  const dir = path.dirname(file);
  const found = resolver.find(edge, { file, dir });
  if (!(found instanceof Error)) return found === 'types' ? [] : [typeof found === 'string' ? edge.id : found.file];

  const guarded = script && inFile(file, source, () => findGuards(script)).optional.has(edge.id);
  // Only `(optional)` excuses a stylesheet here: a plain CSS import that leads nowhere is unresolved.
  if (guarded || edge.declaredOptional) return [];
  throw failure(found.code, found.message + didYouMean(resolver.project, edge.id, dir), {
    ...placeIn(file, source, edge.offset),
    cure: found.cure ?? `${cureFor(edge.id)}.`,
  });
}

function dependencyAnalyzer(languageOf: LanguageRule, paths?: string[]): BuiltInAnalyzer<string> {
  return {
    kind: 'dependencies',
    analyze: (sourceFile, source, _anna, run = {}) =>
      promised(() => {
        const file = path.resolve(sourceFile);
        const language = languageOf(file);
        const read = new Source(source, language);
        const written = inFile(file, source, () => read.detect()).edges;
        const edges = inAnnaOrder(written, source, language).flatMap((edge) => expandGlob(edge, path.dirname(file)));
        return [...new Set(edges.flatMap((edge) => resolveEdge(resolverFor(run, paths), edge, file, read)))];
      }),
  };
}

export const Analyzers = {
  jsAssets: (options?: AssetAnalyzerOptions): BuiltInAnalyzer<Asset> => assetAnalyzer(asScript, options),
  cssAssets: (options?: AssetAnalyzerOptions): BuiltInAnalyzer<Asset> => assetAnalyzer(asStyle, options),
  htmlAssets: (options?: AssetAnalyzerOptions): BuiltInAnalyzer<Asset> => assetAnalyzer(() => html, options),
  vueAssets: (options?: AssetAnalyzerOptions): BuiltInAnalyzer<Asset> => assetAnalyzer(() => vue, options),
  jsDependencies: (): BuiltInAnalyzer<string> => dependencyAnalyzer(asScript),
  cssDependencies: (options?: StyleOptions): BuiltInAnalyzer<string> => dependencyAnalyzer(asStyle, options?.paths),
  vueDependencies: (options?: StyleOptions & { cssImportPaths?: string[] }): BuiltInAnalyzer<string> =>
    dependencyAnalyzer(() => vue, options?.cssImportPaths ?? options?.paths),
};
