import type { Edge } from './order';

const ROUNDS = 8;

/** What `busiestOf` costs, for each node and edge. */
export const STEPS_OF_TRAFFIC = 2 * ROUNDS;

/** For each node, how much a random walk carries along each edge that leaves it. `from` says which way it goes. */
function trafficOf(size: number, edges: Edge[], from: keyof Edge, to: keyof Edge): Float64Array {
  const [starts, ends] = [from, to].map((end) => Int32Array.from(edges, (edge) => edge[end]));
  const degrees = new Int32Array(size);
  for (const start of starts) degrees[start]++;
  let weights = new Float64Array(size).fill(1);
  for (let round = 0; round < ROUNDS; round++) {
    const next = weights.slice();
    for (let index = 0; index < starts.length; index++)
      next[ends[index]] += weights[starts[index]] / degrees[starts[index]];
    weights = next;
  }
  return weights.map((weight, node) => weight / degrees[node]);
}

/** The edge that the most loops seem to share. In layered code, that is one of the few that point back up. */
export function busiestOf<T extends Edge>(size: number, edges: T[]): T {
  const [forward, backward] = [trafficOf(size, edges, 'from', 'to'), trafficOf(size, edges, 'to', 'from')];
  const scoreOf = ({ from, to }: T): number => forward[from] * backward[to];
  return edges.reduce((best, edge) => (scoreOf(edge) > scoreOf(best) ? edge : best));
}
