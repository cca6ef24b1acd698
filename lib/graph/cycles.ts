import { installedPackageOf, isInstalled } from '../paths';
import { ImportedNames, type Origin } from './cuts/names';
import { cutsOf } from './cuts/search';
import { graphOf, type GraphInput } from './graph';
import { isLazy, type Graph, type Link } from './model';
import { groupsOf } from './groups';
import { stepOf, type Arrival, type Step } from './reach';

export interface CycleOptions {
  /** Count type-only edges. */
  types?: boolean;
  /** Count `import()`, lazy globs, and a `require` inside a function. */
  dynamic?: boolean;
  /** Look inside installed packages. */
  packages?: boolean;
  /** Give each group its `cuts`. */
  cuts?: boolean;
}

/** An import to remove. */
export interface Cut extends Required<Omit<Step, 'reason'>> {
  /** The file that it leads to. */
  target: string;
  /** Every line with that import, where there are several. */
  lines?: number[];
  /** What it imports. `*` is the whole module. */
  names: string[];
  /** The files that really have those names, where the target only passes them on. */
  origins: Origin[];
  /** The size of the largest group that is left after this cut and those before it. */
  remaining: number;
}

export interface Cycle {
  /** The files that all depend on one another. */
  files: string[];
  /** A shortest loop among them; the last step leads back to the first. */
  loop: Step[];
  /** A small set of imports without which the group has no cycle. The one that helps most comes first. */
  cuts?: Cut[];
}

// Finding the very shortest loop is quadratic at worst. The search gets this many steps for each link, which keeps it linear.
const STEPS_PER_LINK = 500;

/** Tells the files among which cycles are looked for. The package of an entry counts as the user's own. */
export function searchedFiles({ files }: Graph, { packages }: CycleOptions): (file: string) => boolean {
  const homes = new Set(files.flatMap(({ file, entry }) => (entry ? [installedPackageOf(file)?.dir] : [])));
  return (file) => packages === true || !isInstalled(file) || homes.has(installedPackageOf(file)?.dir);
}

function countedLinks(graph: Graph, options: CycleOptions): Link[][] {
  const { files } = graph;
  const isSearched = searchedFiles(graph, options);
  const counts = (link: Link): boolean => {
    if (link.kind === 'type') return Boolean(options.types);
    return isLazy(link) ? Boolean(options.dynamic) : !['resolve', 'worker', 'asset', 'reference'].includes(link.kind);
  };
  return files.map(({ file, links }) => (isSearched(file) ? links.filter(counts) : []));
}

function shortestLoop(group: number[], links: Link[][]): Arrival[] {
  const candidates = new Set(group);
  let budget =
    Math.min(STEPS_PER_LINK, Math.ceil(2e6 / group.length)) * group.reduce((sum, node) => sum + links[node].length, 0);
  let best: Arrival[] | undefined;
  for (const start of group) {
    const reached = new Map<number, { arrival?: Arrival; length: number }>([[start, { length: 0 }]]);
    search: for (const [from, { length }] of reached) {
      if (best && length + 1 >= best.length) break;
      for (const link of links[from]) {
        budget--;
        if (link.to === start) {
          best = [];
          for (let step: Arrival | undefined = { from, link }; step; step = reached.get(step.from)?.arrival)
            best.push(step);
          break search;
        }
        if (candidates.has(link.to) && !reached.has(link.to))
          reached.set(link.to, { arrival: { from, link }, length: length + 1 });
      }
    }
    // Every loop through this file has been considered.
    candidates.delete(start);
    if (budget <= 0) break;
  }
  return (best ?? []).reverse();
}

/** For each file in a cycle, the number of its group; and whether a link lies inside one. */
export function cycleMarks(graph: Graph, options: CycleOptions): { groupOf: Map<number, number>; circular: Set<Link> } {
  const links = countedLinks(graph, options);
  const groupOf = new Map(
    groupsOf(links).flatMap((group, index) => group.map((node): [number, number] => [node, index])),
  );
  return {
    groupOf,
    circular: new Set(
      [...groupOf].flatMap(([node, group]) => links[node].filter(({ to }) => groupOf.get(to) === group)),
    ),
  };
}

function cutsIn(graph: Graph, group: number[], links: Link[][], imported: ImportedNames): Cut[] {
  const places = new Map(group.map((node, place) => [node, place]));
  const edges = group.flatMap((node, from) =>
    links[node].flatMap((link) => (places.has(link.to) ? { from, to: places.get(link.to) as number, link } : [])),
  );
  return cutsOf(group.length, edges).map(({ edge: { from, link }, remaining }) => {
    const { specifier, kind, line, column, to, others = [] } = link;
    const lines = [line, ...others.flatMap((other) => (other.kind === kind ? other.line : []))].sort((a, b) => a - b);
    const names = imported.of(group[from], specifier);
    const [file, target] = [group[from], to].map((index) => graph.files[index].file);
    return {
      file,
      specifier,
      kind,
      line,
      column,
      ...(lines.length > 1 && { lines }),
      target,
      names,
      origins: imported.originsOf(to, names),
      remaining,
    };
  });
}

/** Each group of mutually dependent files, once. */
export function cycles(input: GraphInput, options: CycleOptions = {}): Cycle[] {
  const graph = graphOf(input, { attachments: false });
  const links = countedLinks(graph, options);
  const imported = new ImportedNames(graph);
  return groupsOf(links).map((group) => ({
    files: group.map((node) => graph.files[node].file),
    loop: shortestLoop(group, links).map((arrival) => stepOf(graph, arrival)),
    ...(options.cuts && { cuts: cutsIn(graph, group, links, imported) }),
  }));
}
