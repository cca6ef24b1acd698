import path from 'node:path';
import { listOf, setOwn } from '../collections';
import { isComputedPath } from '../detect/style/syntax';
import { failure, placeIn } from '../errors';
import { textOf } from '../files/decode';
import { readText } from '../files/read';
import { isStyle } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { isInstalled, isPathSpecifier, isUrl, packageNameOf } from '../paths';
import { FileLookup } from '../resolve/file-lookup';
import { didYouMean } from '../resolve/not-found';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import type { Edge } from '../types';
import { edgesOfFile, sourceTypeOf, type SourceType } from './specifiers';

type DefaultResolve = (dep: string, currFile: string) => string;

export interface AnalyzeOptions {
  /** How many files deep to go, counting the entry as 1 and each file by its shortest path. */
  depth?: number;
  /** Rewrites a specifier; a result that starts with `.`, or is absolute, is a file. */
  depResolve?: (dep: string, currFile: string, defaultResolve: DefaultResolve) => string;
  filter?: (dep: string, currFile: string) => unknown;
}

export type AnalyzeEntry = string | { file: string; content?: string | Uint8Array };

export interface Dependency {
  parent: string;
  type: SourceType | undefined;
  raw: string;
  name: string;
  module: string | null;
  file: string | null;
}

export interface Analysis {
  deps: Dependency[];
  relatives: string[];
  modules: string[];
}

function defaultResolve(dep: string, currFile: string): string {
  if (dep.startsWith('~')) return dep.slice(1);
  return isStyle(knownLanguageOf(currFile)) && !dep.startsWith('.') && !isUrl(dep) ? `./${dep}` : dep;
}

class Analyzer {
  private readonly project = new Project({ preserveSymlinks: true, browserField: false, tsconfig: false });
  private readonly resolver = new Resolver(this.project);
  /** Where dependency-analyze finds a file, that stays the answer. */
  private readonly plainFiles = new FileLookup(this.project.tree, this.project.packages, {
    extensions: ['.js', '.jsx'],
    mainFields: [],
    browser: false,
  });

  constructor(private readonly options: AnalyzeOptions) {}

  analyzeFile(file: string, content?: string | Uint8Array): Analysis {
    const { filter } = this.options;
    const edges = (edgesOfFile(file, content) ?? []).filter(({ id }) => !filter || filter(id, file));
    const deps = edges.map((edge) => this.describe(edge, file, content));
    const distinct = (field: 'file' | 'module'): string[] => [...new Set(deps.flatMap((dep) => dep[field] ?? []))];
    return { deps, relatives: distinct('file'), modules: distinct('module') };
  }

  private describe(edge: Edge, parent: string, content?: string | Uint8Array): Dependency {
    const raw = edge.id;
    const name = (this.options.depResolve ?? defaultResolve)(raw, parent, defaultResolve);
    if (typeof name !== 'string')
      throw failure('HOOK_FAILED', `depResolve returned no string for "${raw}" in ${parent}`, { file: parent });
    const dependency = { parent, type: sourceTypeOf(raw) ?? sourceTypeOf(parent), raw, name, module: null, file: null };
    if ((isUrl(name) && !name.startsWith('node:')) || isComputedPath(edge.rule, raw)) return dependency;
    if (!name.startsWith('.') && !path.isAbsolute(name)) return { ...dependency, module: packageNameOf(name) };

    const found = this.find(edge, name, parent);
    // Paths stay relative when the entry was.
    if (found) return { ...dependency, file: path.isAbsolute(parent) ? found : path.relative('.', found) };
    if (found === false || edge.optional) return dependency;
    if (edge.rule && !isPathSpecifier(raw) && isInstalled(this.find(edge, raw, parent) || '')) {
      return { ...dependency, name: raw, module: packageNameOf(raw) };
    }
    const advice = didYouMean(this.project, name, path.resolve(path.dirname(parent)));
    const source = content == null ? readText(parent) : textOf(content, parent);
    throw failure('MODULE_NOT_FOUND', `Can not resolve "${name}" from ${parent}${advice}`, {
      ...placeIn(parent, source, edge.offset),
      cure: 'Correct the path, or leave it out with the filter option.',
    });
  }

  /** `false` for a module that has only types. */
  private find({ kind, rule }: Edge, id: string, parent: string): string | false | undefined {
    const file = path.resolve(parent);
    const dir = path.dirname(file);
    const plain = /\.jsx?$/.test(parent) ? this.plainFiles.find(dir, id) : undefined;
    const found = plain
      ? { file: plain }
      : this.resolver.resolve({ id, kind: kind === 'style' ? kind : 'import', rule }, { file, dir });
    return typeof found === 'string' ? false : found?.file;
  }
}

/** Follows relative dependencies from the entries, and lists the packages that each file uses. */
export function analyze(entry: AnalyzeEntry | AnalyzeEntry[], options?: AnalyzeOptions): Record<string, Analysis> {
  const analyzer = new Analyzer(options ?? {});
  const depth = typeof options?.depth === 'number' ? options.depth : Infinity;
  const entries = listOf(entry).map((item) => (typeof item === 'string' ? { file: item } : item));
  const analyses = new Map<string, Analysis>();
  // Breadth first, so that a file's depth is that of its shortest path.
  const queue = entries.map((item) => ({ ...item, level: 1 }));
  for (const { file, content, level } of queue) {
    if (level > depth || analyses.has(file)) continue;
    const analysis = analyzer.analyzeFile(file, content);
    analyses.set(file, analysis);
    for (const relative of analysis.relatives) queue.push({ file: relative, level: level + 1 });
  }
  // The keys come depth first, as dependency-analyze has them.
  const result: Record<string, Analysis> = {};
  const stack = entries.map(({ file }) => file).reverse();
  for (let file; (file = stack.pop()) !== undefined;) {
    const analysis = analyses.get(file);
    if (!analysis || Object.hasOwn(result, file)) continue;
    setOwn(result, file, analysis);
    for (const relative of analysis.relatives.toReversed()) stack.push(relative);
  }
  return result;
}
