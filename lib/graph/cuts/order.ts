// Puts the files of a group in an order in which few edges point back. Without those edges there is no cycle.

export interface Edge {
  from: number;
  to: number;
}

const MOST_PASSES = 8;

export function listsOf<T extends Edge>(size: number, edges: Iterable<T>, end: keyof Edge = 'from'): T[][] {
  const lists = Array.from({ length: size }, (): T[] => []);
  for (const edge of edges) lists[edge[end]].push(edge);
  return lists;
}

/** Each node before all that it is the first to load. */
function byLoading(starts: number[], outgoing: Edge[][]): number[] {
  const next = new Map<number, number>();
  const finished: number[] = [];
  for (const start of starts) {
    const trail = next.has(start) ? [] : [start];
    for (let node; (node = trail.at(-1)) !== undefined;) {
      const index = next.get(node) ?? 0;
      const edge = outgoing[node][index] as Edge | undefined;
      next.set(node, index + 1);
      if (!edge) finished.push(trail.pop() as number);
      else if (!next.has(edge.to)) trail.push(edge.to);
    }
  }
  return finished.reverse();
}

/** Each step takes the node that waits for the smallest share of its importers. */
function byWaiting(nodes: number[], outgoing: Edge[][], incoming: Edge[][]): number[] {
  const waiting = incoming.map(({ length }) => length);
  const left = new Set(nodes);
  const order: number[] = [];
  const take = (first: number): void => {
    const ready = [first];
    for (const node of ready) {
      if (left.delete(node)) order.push(node);
      for (const { to } of outgoing[node]) if (left.has(to) && --waiting[to] === 0) ready.push(to);
    }
  };
  const share = (node: number): number => waiting[node] / (incoming[node].length + outgoing[node].length);
  while (left.size > 0) take([...left].reduce((best, node) => (share(node) < share(best) ? node : best)));
  return order;
}

/** The places of the nodes, after moving each to where the fewest of its edges point back. */
function sifted(order: number[], outgoing: Edge[][], incoming: Edge[][]): number[] {
  const places: number[] = [];
  order.forEach((node, place) => (places[node] = place));
  for (let pass = 0, hasMoved = true; hasMoved && pass < MOST_PASSES; pass++) {
    hasMoved = false;
    for (const node of [...order]) {
      // Moving past a file that it imports turns an edge back, and past an importer turns one forward.
      const turns = [
        ...outgoing[node].map(({ to }) => [places[to], 1]),
        ...incoming[node].map(({ from }) => [places[from], -1]),
      ]
        .filter(([place]) => place !== places[node])
        .sort((a, b) => a[0] - b[0] || b[1] - a[1]);
      let [cost, now, best, after] = [0, 0, 0, -1];
      for (const [place, change] of turns) {
        cost += change;
        if (place < places[node]) now = cost;
        if (cost < best) [best, after] = [cost, place];
      }
      if (best >= now) continue;
      const [old, next] = [places[node], after < places[node] ? after + 1 : after];
      order.splice(next, 0, ...order.splice(old, 1));
      for (let place = Math.min(old, next); place <= Math.max(old, next); place++) places[order[place]] = place;
      hasMoved = true;
    }
  }
  return places;
}

/** The edges that point back in the best of three orders, those that reach furthest first. */
export function backEdges<T extends Edge>(nodes: number[], size: number, edges: T[]): T[] {
  const [outgoing, incoming] = [listsOf(size, edges), listsOf(size, edges, 'to')];
  const balance = (node: number): number => incoming[node].length - outgoing[node].length;
  const byBalance = nodes.toSorted((a, b) => balance(a) - balance(b));
  const sets = [byLoading(byBalance, outgoing), byWaiting(nodes, outgoing, incoming), byBalance].map((order) => {
    const places = sifted(order, outgoing, incoming);
    const span = ({ from, to }: T): number => places[from] - places[to];
    return edges.filter((edge) => span(edge) >= 0).sort((a, b) => span(b) - span(a));
  });
  return sets.sort((a, b) => a.length - b.length)[0];
}
