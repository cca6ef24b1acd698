import path from 'node:path';
import { remember } from '../collections';
import { findGuards } from '../detect/script/optional';
import { inSourceOrder } from '../detect/script/tree-edges';
import { failure, inFile, placeIn } from '../errors';
import { html } from '../languages/html';
import { anyScript } from '../languages/javascript';
import type { Language } from '../languages/language';
import { detect, detectAssets } from '../languages/read';
import { scss } from '../languages/sass';
import { knownLanguageOf } from '../languages/table';
import { vue } from '../languages/vue';
import { DEFAULT_LIMITS } from '../limits';
import { isLocalUrl } from '../paths';
import { cureFor, didYouMean } from '../resolve/not-found';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { expandGlob } from '../resolve/style';
import type { Edge } from '../types';
import { searchAsset, type Asset } from './anna-assets';

export interface BuiltInAnalyzer<Item> {
  kind: string;
  /** `run` stands for one call of `analyze`, and keys the caches that last that long. */
  analyze(sourceFile: string, sourceText: string, anna?: unknown, run?: object): Item[];
}

export interface StyleOptions {
  /** More folders to search for stylesheets. */
  paths?: string[];
}

type LanguageRule = (file: string) => Language;

const { maxNesting } = DEFAULT_LIMITS;
const resolvers = new WeakMap<object, Map<string, Resolver>>();

const asScript: LanguageRule = (file) => {
  const language = knownLanguageOf(file);
  return language?.format === 'commonJS' ? language : anyScript;
};

const asStyle: LanguageRule = (file) => {
  const language = knownLanguageOf(file);
  return language?.sheet ? language : scss;
};

function resolverFor(run: object, loadPaths: string[] = []): Resolver {
  const ofRun = resolvers.get(run) ?? new Map<string, Resolver>();
  resolvers.set(run, ofRun);
  return remember(ofRun, String(loadPaths), () => new Resolver(new Project({ loadPaths, browserField: false })));
}

function assetAnalyzer(languageOf: LanguageRule): BuiltInAnalyzer<Asset> {
  return {
    kind: 'asset',
    analyze(file, source, _anna, run = {}) {
      const language = languageOf(file);
      const references = inFile(file, source, () => detectAssets(source, language, { literals: true, maxNesting }));
      // A page's scripts and stylesheets have to be copied too, and have assets of their own.
      const linked = language.page
        ? detect(source, language).edges.filter(({ kind, id }) => kind === 'markup' && isLocalUrl(id))
        : [];
      const urls = inSourceOrder([...references, ...linked.map(({ id, offset }) => ({ url: id, offset }))]).map(
        ({ url }) => url,
      );
      return [...new Set(urls)].map((url) => searchAsset(url, file, resolverFor(run).project.tree));
    },
  };
}

function resolveEdge(resolver: Resolver, edge: Edge, file: string, source: string, language: Language): string[] {
  const dir = path.dirname(file);
  const found = resolver.find(edge, { file, dir });
  if (!(found instanceof Error)) return found === 'types' ? [] : [typeof found === 'string' ? edge.id : found.file];
  const { dialect } = language;
  const guarded =
    dialect && inFile(file, source, () => findGuards({ source, dialect, maxNesting })).optional.has(edge.id);
  // Only `(optional)` excuses a stylesheet here: a plain CSS import that leads nowhere is unresolved.
  if (guarded || edge.declaredOptional) return [];
  throw failure(found.code, found.message + didYouMean(resolver.project, edge.id, dir), {
    ...placeIn(file, source, edge.offset),
    cure: found.cure ?? `${cureFor(edge.id)}.`,
  });
}

function dependencyAnalyzer(languageOf: LanguageRule, { paths }: StyleOptions = {}): BuiltInAnalyzer<string> {
  return {
    kind: 'dependency',
    analyze(sourceFile, source, _anna, run = {}) {
      const file = path.resolve(sourceFile);
      const language = languageOf(file);
      const edges = inFile(file, source, () => detect(source, language)).edges.flatMap((edge) =>
        expandGlob(edge, path.dirname(file)),
      );
      return [...new Set(edges.flatMap((edge) => resolveEdge(resolverFor(run, paths), edge, file, source, language)))];
    },
  };
}

export const Analyzers = {
  jsAssets: (): BuiltInAnalyzer<Asset> => assetAnalyzer(asScript),
  cssAssets: (): BuiltInAnalyzer<Asset> => assetAnalyzer(asStyle),
  htmlAssets: (): BuiltInAnalyzer<Asset> => assetAnalyzer(() => html),
  vueAssets: (): BuiltInAnalyzer<Asset> => assetAnalyzer(() => vue),
  jsDependencies: (): BuiltInAnalyzer<string> => dependencyAnalyzer(asScript),
  cssDependencies: (options?: StyleOptions): BuiltInAnalyzer<string> => dependencyAnalyzer(asStyle, options),
  vueDependencies: (options?: StyleOptions): BuiltInAnalyzer<string> => dependencyAnalyzer(() => vue, options),
};
