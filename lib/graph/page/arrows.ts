import type { PageFile } from './data';
import type { Item } from './folders';
import { isLazy, isTypeOnly } from './shown';

/** All the links from one item of a frame to another. The ends are indexes into the frame's items. */
export interface Arrow {
  from: number;
  to: number;
  count: number;
  /** One of the links is part of a cycle. */
  circular: boolean;
  /** Set if none of the links loads its file at once. */
  weakness?: 'type' | 'lazy';
  /** It points against the order of the layers. */
  backward: boolean;
  /** A longer path says as much, and the frame is too crowded for both. */
  implied: boolean;
}

const CROWDED = 20;

/** An order in which few links point backwards: each step takes what imports most and is imported least. */
function orderOf(size: number, arrows: Arrow[]): number[] {
  const left = new Set(Array.from({ length: size }, (_item, index) => index));
  const places: number[] = [];
  while (left.size > 0) {
    const [into, out] = [new Array<number>(size).fill(0), new Array<number>(size).fill(0)];
    for (const { from, to, count } of arrows.filter((arrow) => left.has(arrow.from) && left.has(arrow.to))) {
      into[to] += count;
      out[from] += count;
    }
    const share = (node: number): number => into[node] / (out[node] + 0.01);
    const next = [...left].reduce((best, node) => (share(node) < share(best) ? node : best));
    places[next] = size - left.size;
    left.delete(next);
  }
  return places;
}

export function arrowsBetween(items: Item[], files: PageFile[]): Arrow[] {
  const owners = new Map(items.flatMap(({ members }, owner) => members.map((index) => [index, owner] as const)));
  const found = new Map<number, Arrow>();
  for (const [index, from] of owners) {
    for (const link of files[index].links) {
      const [target, , , , circular] = link;
      const to = owners.get(target);
      if (to === undefined || to === from) continue;
      const key = from * items.length + to;
      const arrow = found.get(key) ?? { from, to, count: 0, circular: false, backward: false, implied: false };
      found.set(key, arrow);
      const weakness = isTypeOnly(link) ? 'type' : isLazy(link) ? 'lazy' : undefined;
      if (arrow.count === 0 || !weakness || arrow.weakness === 'type') arrow.weakness = weakness;
      arrow.count++;
      arrow.circular ||= Boolean(circular);
    }
  }
  const arrows = [...found.values()];
  const places = orderOf(items.length, arrows);
  const reaches = items.map(() => new Set<number>());
  const isCrowded = arrows.length > CROWDED;
  let backward = 0;
  for (const arrow of arrows.toSorted((a, b) => places[b.from] - places[a.from] || places[a.to] - places[b.to])) {
    const { from, to } = arrow;
    arrow.backward = places[from] > places[to];
    arrow.implied = isCrowded && (arrow.backward ? ++backward > CROWDED : reaches[from].has(to));
    if (!arrow.backward) for (const node of [to, ...reaches[to]]) reaches[from].add(node);
  }
  return arrows;
}
