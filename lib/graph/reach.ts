import path from 'node:path';
import { declaresPackageOf } from '../conventions/table';
import { FileTree } from '../files/tree';
import { installedPackageOf } from '../paths';
import { graphOf, type GraphInput } from './graph';
import { backgroundOf, type Cause, type Graph, type Link, type LinkKind } from './model';

/** A file, and unless it ends a chain, the place where it names the next one. */
export interface Step {
  file: string;
  specifier?: string;
  kind?: LinkKind;
  line?: number;
  column?: number;
  /** Set where the chain comes to this file by no edge: it says why the file is possibly used. */
  reason?: string;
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

/** Adds some files and what they reach, nearest first, each with the link that reaches it soonest. */
function spread(graph: Graph, starts: number[], reached: Map<number, Arrival | undefined>): void {
  for (const start of starts) reached.set(start, undefined);
  const queue = [...starts];
  for (const from of queue) {
    for (const link of graph.files[from].links) {
      if (reached.has(link.to)) continue;
      reached.set(link.to, { from, link });
      queue.push(link.to);
    }
  }
}

/** The files that the entries reach. */
export function arrivals(graph: Graph): Map<number, Arrival | undefined> {
  const reached = new Map<number, Arrival | undefined>();
  spread(
    graph,
    graph.files.flatMap(({ entry }, index) => (entry ? index : [])),
    reached,
  );
  return reached;
}

/** Finds files by a path that may be relative or lead through a link. */
function fileFinder(graph: Graph): (file: string) => number | undefined {
  const indexes = new Map(graph.files.map(({ file }, index) => [file, index]));
  const tree = new FileTree();
  return (file) => indexes.get(path.resolve(file)) ?? indexes.get(tree.realPath(path.resolve(file)));
}

/** The chains to all files, as the last steps of each: first by edges alone, and then through possibly used files. */
class Chains {
  readonly reached: Map<number, Arrival | undefined>;
  private readonly indexes: Map<string, number>;
  private readonly causes = new Map<number, Cause>();

  constructor(private readonly graph: Graph) {
    const { possible } = backgroundOf(graph);
    const reached = (this.reached = arrivals(graph));
    const indexes = (this.indexes = new Map(graph.files.map(({ file }, index) => [file, index])));
    // The first cause of each comes from a file that was known to be used before.
    for (const [file, [cause]] of possible) {
      const start = indexes.get(file);
      if (start === undefined || reached.has(start)) continue;
      this.causes.set(start, cause);
      spread(graph, [start], reached);
    }
  }

  /** `last` is the step at the file itself. */
  to(goal: number, last: Step): Step[] {
    const steps = [last];
    for (let index: number | undefined = goal; index !== undefined;) {
      const arrival = this.reached.get(index);
      const { reason, from, line, column }: Partial<Cause> = this.causes.get(index) ?? {};
      if (reason) steps[steps.length - 1].reason = reason;
      if (arrival) steps.push(stepOf(this.graph, arrival));
      else if (from) steps.push({ file: from, line, column });
      index = arrival ? arrival.from : this.indexes.get(from ?? '');
    }
    return steps.reverse();
  }
}

/** The chain to the nearest import of a package that is declared, and not installed. */
function chainToUninstalled(graph: Graph, chains: Chains, name: string): Step[] | undefined {
  const { project, unfollowed } = backgroundOf(graph);
  for (const from of chains.reached.keys()) {
    const { file } = graph.files[from];
    const link = unfollowed.get(file)?.find(({ specifier }) => `${specifier}/`.startsWith(`${name}/`));
    const dir = path.dirname(file);
    if (link && declaresPackageOf(project.packages.above(dir), name) && !project.installed(name, dir))
      return chains.to(from, stepOf(graph, { from, link: { ...link, to: from } }));
  }
  return undefined;
}

/** The shortest chain from an entry to a file or into a package; nothing if there is none. */
export function why(input: GraphInput, target: string): Step[] | undefined {
  const graph = graphOf(input);
  const chains = new Chains(graph);
  const { reached } = chains;
  const inPackage = (index: number): boolean => installedPackageOf(graph.files[index].file)?.name === target;
  // A workspace package is not under node_modules, and is known by the name that it is imported by.
  const byName = (index: number): boolean =>
    `${reached.get(index)?.link.specifier}/`.startsWith(`${target}/`) && !target.startsWith('.');
  const goal = fileFinder(graph)(target) ?? [...reached.keys()].find(inPackage) ?? [...reached.keys()].find(byName);
  if (goal === undefined) return chainToUninstalled(graph, chains, target);
  return reached.has(goal) ? chains.to(goal, { file: graph.files[goal].file }) : undefined;
}

/** What a change to some files affects. */
export function dependents(input: GraphInput, changed: string | string[]): Dependents {
  const graph = graphOf(input);
  const importers = graph.files.map((): number[] => []);
  graph.files.forEach(({ links }, from) => links.forEach(({ to }) => importers[to].push(from)));
  const find = fileFinder(graph);
  const { possible, setUps } = backgroundOf(graph);
  const addUsers = (file: string, users: Iterable<string | undefined>): void => {
    const used = importers[find(file) ?? -1] as number[] | undefined;
    for (const index of Array.from(users, (user) => (user ? find(user) : undefined)))
      if (index !== undefined) used?.push(index);
  };
  for (const [file, causes] of possible)
    addUsers(
      file,
      causes.map(({ from }) => from),
    );
  for (const [file, tests] of setUps) addUsers(file, tests);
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
