import path from 'node:path';
import { FileTree } from '../files/tree';
import { installedPackageOf } from '../paths';
import { graphOf, type Graph, type GraphInput, type Link, type LinkKind } from './graph';

/** A file, and unless it ends a chain, the place where it names the next one. */
export interface Step {
  file: string;
  specifier?: string;
  kind?: LinkKind;
  line?: number;
  column?: number;
}

export interface Dependents {
  /** Every file that depends on a changed one, directly or not. */
  files: string[];
  /** The entries among those and among the changed files. */
  entries: string[];
  /** The changed files that are not in the graph. */
  unknown: string[];
}

export interface Arrival {
  from: number;
  link: Link;
}

export function stepOf(graph: Graph, { from, link: { specifier, kind, line, column } }: Arrival): Step {
  return { file: graph.files[from].file, specifier, kind, line, column };
}

/** The files that the entries reach, nearest first, each with the link that reaches it soonest. */
export function arrivals(graph: Graph): Map<number, Arrival | undefined> {
  const reached = new Map<number, Arrival | undefined>();
  graph.files.forEach(({ entry }, index) => entry && reached.set(index, undefined));
  for (const from of reached.keys()) {
    for (const link of graph.files[from].links) if (!reached.has(link.to)) reached.set(link.to, { from, link });
  }
  return reached;
}

/** Finds files by a path that may be relative or lead through a link. */
function fileFinder(graph: Graph): (file: string) => number | undefined {
  const indexes = new Map(graph.files.map(({ file }, index) => [file, index]));
  const tree = new FileTree();
  return (file) => indexes.get(path.resolve(file)) ?? indexes.get(tree.realPath(path.resolve(file)));
}

/** The shortest chain from an entry to a file or into a package; nothing if there is none. */
export function why(input: GraphInput, target: string): Step[] | undefined {
  const graph = graphOf(input);
  const reached = arrivals(graph);
  const inPackage = (index: number): boolean => installedPackageOf(graph.files[index].file)?.name === target;
  // A workspace package is not under node_modules, and is known by the name that it is imported by.
  const byName = (index: number): boolean =>
    `${reached.get(index)?.link.specifier}/`.startsWith(`${target}/`) && !target.startsWith('.');
  const goal = fileFinder(graph)(target) ?? [...reached.keys()].find(inPackage) ?? [...reached.keys()].find(byName);
  if (goal === undefined || !reached.has(goal)) return undefined;
  const steps: Step[] = [{ file: graph.files[goal].file }];
  for (let arrival = reached.get(goal); arrival; arrival = reached.get(arrival.from))
    steps.push(stepOf(graph, arrival));
  return steps.reverse();
}

/** What a change to some files affects. */
export function dependents(input: GraphInput, changed: string | string[]): Dependents {
  const graph = graphOf(input);
  const importers = graph.files.map((): number[] => []);
  graph.files.forEach(({ links }, from) => links.forEach(({ to }) => importers[to].push(from)));
  const find = fileFinder(graph);
  const named = [changed].flat();
  const starts = new Set(named.flatMap((file) => find(file) ?? []));
  const affected = new Set(starts);
  for (const index of affected) for (const importer of importers[index]) affected.add(importer);
  const select = (keep: (index: number) => boolean): string[] =>
    graph.files.filter((_file, index) => affected.has(index) && keep(index)).map(({ file }) => file);
  return {
    files: select((index) => !starts.has(index)),
    entries: select((index) => graph.files[index].entry),
    unknown: named.filter((file) => find(file) === undefined).map((file) => path.resolve(file)),
  };
}
