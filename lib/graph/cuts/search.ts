// Finds a few edges without which a group has no cycle. The smallest such set is NP-hard to find, so this is a search
// with a budget: the best single cut first, and for the rest the smallest of three plans.
import { groupsOf } from '../groups';
import { likelyBridges } from './bridges';
import { backEdges, listsOf, type Edge } from './order';
import { STEPS_OF_TRAFFIC, busiestOf } from './traffic';

/** In visited nodes and edges, which is about two seconds. */
const BUDGET = 5e7;
/** A later cut may be taken for its own sake if it takes this share off the largest group, and costs no more in cuts. */
const WORTHWHILE = 0.1;

class CutSearch<T extends Edge> {
  readonly cuts: T[] = [];
  private budget = BUDGET;
  /** The edges that are still inside a group. */
  private edges: T[] = [];
  private lists: T[][] = [];
  private groups: number[][] = [];

  constructor(
    private readonly size: number,
    private readonly all: T[],
  ) {
    this.keep(all);
    const first = this.bestOf(this.bridges());
    if (first) this.cut(first.edge);
    const left = this.edges;
    const [direct, busy, greedy] = [() => undefined, this.busiest(), () => this.worthwhile()].map((next) =>
      this.planOf(left, next),
    );
    const smallest = busy.length < direct.length ? busy : direct;
    const rest = new Set(greedy.length <= smallest.length * (1 + WORTHWHILE) ? greedy : smallest);
    this.keep(left);
    for (let best; this.budget > 0 && rest.size > 0; rest.delete(best)) {
      best = this.bestOf(this.bridges().filter((edge) => rest.has(edge)))?.edge ?? (rest.values().next().value as T);
      this.cut(best);
    }
    this.cuts = this.cuts.concat([...rest]);
  }

  /** For each cut, the size of the largest group that is left. It never grows, so a stretch with equal ends is skipped. */
  remaining(): number[] {
    const turns = new Map(this.cuts.map((edge, index) => [edge, index]));
    const sizes: number[] = [];
    const fill = (edges: T[], first: number, last: number, before: number, after: number): void => {
      if (first > last) return;
      if (before === after) return void sizes.fill(after, first, last + 1);
      const middle = (first + last) >> 1;
      this.keep(edges.filter((edge) => (turns.get(edge) ?? Infinity) > middle));
      const [size, left] = [(sizes[middle] = this.largest), this.edges];
      fill(edges, first, middle - 1, before, size);
      fill(left, middle + 1, last, size, after);
    };
    sizes.length = this.cuts.length;
    fill(this.all, 0, this.cuts.length - 1, this.size, 0);
    return sizes;
  }

  private get largest(): number {
    return this.groups[0]?.length ?? 0;
  }

  private keep(edges: T[]): void {
    this.groups = groupsOf(listsOf(this.size, edges)).sort((a, b) => b.length - a.length);
    const groupOf = new Int32Array(this.size);
    this.groups.forEach((group, index) => group.forEach((node) => (groupOf[node] = index + 1)));
    this.edges = edges.filter(({ from, to }) => groupOf[from] > 0 && groupOf[from] === groupOf[to]);
    this.lists = listsOf(this.size, this.edges);
  }

  private cut(edge: T): void {
    this.cuts.push(edge);
    this.keep(this.edges.filter((other) => other !== edge));
  }

  private bridges(): T[] {
    const [root] = this.groups[0] ?? [];
    if (root === undefined) return [];
    if (this.largest === 1) return this.lists[root];
    this.budget -= 20 * (this.size + this.edges.length);
    return likelyBridges(this.size, this.edges, root);
  }

  /** The edge that leaves the smallest groups. Gives nothing if none changes them. */
  private bestOf(candidates: T[]): { edge: T; largest: number } | undefined {
    const { lists } = this;
    const weightOf = (groups: number[][]): number => groups.reduce((sum, { length }) => sum + length * length, 0);
    let best: { edge?: T; largest: number; weight: number } = { largest: this.largest, weight: weightOf(this.groups) };
    for (const edge of candidates) {
      if (this.budget <= 0 || best.largest === 0) break;
      this.budget -= this.size + this.edges.length;
      const own = lists[edge.from];
      lists[edge.from] = own.filter((other) => other !== edge);
      const groups = groupsOf(lists);
      lists[edge.from] = own;
      const [largest, weight] = [groups.reduce((most, { length }) => Math.max(most, length), 0), weightOf(groups)];
      if ((largest - best.largest || weight - best.weight) < 0) best = { edge, largest, weight };
    }
    return best.edge && { edge: best.edge, largest: best.largest };
  }

  private worthwhile(): T | undefined {
    const best = this.bestOf(this.bridges());
    return best && best.largest <= this.largest * (1 - WORTHWHILE) ? best.edge : undefined;
  }

  private busiest(): () => T | undefined {
    let budget = BUDGET;
    return () =>
      (budget -= STEPS_OF_TRAFFIC * (this.size + this.edges.length)) > 0 ? busiestOf(this.size, this.edges) : undefined;
  }

  /** Takes the cuts that `next` gives and then those that are still needed. Puts back each that closes no loop. */
  private planOf(edges: T[], next: () => T | undefined): T[] {
    const given: T[] = [];
    this.keep(edges);
    for (let edge: T | undefined; this.largest > 0 && (edge = next()); given.push(edge))
      this.keep(this.edges.filter((other) => other !== edge));
    const cuts = [...given, ...backEdges(this.groups.flat(), this.size, this.edges)];
    const needed = new Set(cuts);
    const lists = listsOf(
      this.size,
      edges.filter((edge) => !needed.has(edge)),
    );
    let budget = BUDGET / 4;
    for (const edge of cuts.toReversed()) {
      if (budget <= 0) break;
      const reached = new Set([edge.to]);
      for (const node of reached) {
        if (reached.has(edge.from)) break;
        budget -= 1 + lists[node].length;
        for (const { to } of lists[node]) reached.add(to);
      }
      if (!reached.has(edge.from) && needed.delete(edge)) lists[edge.from].push(edge);
    }
    return [...needed];
  }
}

/** The nodes are numbered from 0 to `size`, and form one group. */
export function cutsOf<T extends Edge>(size: number, edges: T[]): { edge: T; remaining: number }[] {
  const search = new CutSearch(size, edges);
  const remaining = search.remaining();
  return search.cuts.map((edge, index) => ({ edge, remaining: remaining[index] }));
}
