import { listsOf, type Edge } from './order';

/** The edges of a tree from the root, each with the number of nodes behind it. `end` says which way it grows. */
function treeOf<T extends Edge>(lists: T[][], root: number, end: keyof Edge, avoided?: Map<T, number>): Map<T, number> {
  const arrivals = new Map<number, T | undefined>([[root, undefined]]);
  const waiting: T[] = [];
  const takes = (edge: T): boolean => !arrivals.has(edge[end]) && Boolean(arrivals.set(edge[end], edge));
  const grow = (node: number): void => {
    for (const queue = [node]; queue.length > 0;)
      for (const edge of lists[queue.pop() as number])
        if (avoided?.has(edge)) waiting.push(edge);
        else if (takes(edge)) queue.push(edge[end]);
  };
  grow(root);
  for (const edge of waiting) if (takes(edge)) grow(edge[end]);
  const behind = new Map<number, number>();
  const tree = new Map<T, number>();
  for (const [node, edge] of [...arrivals].reverse()) {
    if (!edge) continue;
    const [parent, count] = [edge[end === 'to' ? 'from' : 'to'], (behind.get(node) ?? 0) + 1];
    behind.set(parent, (behind.get(parent) ?? 0) + count);
    tree.set(edge, count);
  }
  return tree;
}

/** The edges that may split the group of `root`, the likeliest first. Any other is missing from some spanning tree. */
export function likelyBridges<T extends Edge>(size: number, edges: T[], root: number): T[] {
  const found = (['to', 'from'] as const).flatMap((end) => {
    const lists = listsOf(size, edges, end === 'to' ? 'from' : 'to');
    const first = treeOf(lists, root, end);
    const second = treeOf(lists, root, end, first);
    return [...first].flatMap(([edge, count]) =>
      second.has(edge) ? { edge, count: Math.min(count, second.get(edge) ?? 0) } : [],
    );
  });
  return [...new Set(found.sort((a, b) => b.count - a.count).map(({ edge }) => edge))];
}
