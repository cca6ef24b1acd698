import { compareText } from '../../collections';
import { groupsOf } from '../groups';

export interface Candidate {
  file: string;
  /** How many of the files it reaches, itself among them. */
  reaches: number;
}

// Counting for every file would be quadratic, so only the likeliest are counted in full.
const MOST_COUNTED = 20;

function reach(start: number, links: { to: number }[][], seen: Set<number>): number {
  const queue = [start];
  seen.add(start);
  for (const from of queue) for (const { to } of links[from]) if (seen.size < seen.add(to).size) queue.push(to);
  return queue.length;
}

/** Of some unreached files, those that no other loads, by how many they reach. */
export function likeliestEntries(files: string[], loadsOf: (file: string) => string[]): Candidate[] {
  const indexes = new Map(files.map((file, index) => [file, index]));
  const links = files.map((file) =>
    loadsOf(file)
      .flatMap((target) => indexes.get(target) ?? [])
      .map((to) => ({ to })),
  );
  // One file speaks for its cycle.
  const heads = files.map((_file, index) => index);
  for (const group of groupsOf(links)) for (const member of group) heads[member] = group[0];
  const loaded = new Set(
    links.flatMap((list, from) => list.flatMap(({ to }) => (heads[to] === heads[from] ? [] : heads[to]))),
  );
  const taken = new Set<number>();
  return [...new Set(heads)]
    .filter((index) => !loaded.has(index))
    .map((index) => ({ index, guess: reach(index, links, taken) + links[index].length }))
    .sort((a, b) => b.guess - a.guess)
    .slice(0, MOST_COUNTED)
    .map(({ index }) => ({ file: files[index], reaches: reach(index, links, new Set()) }))
    .sort((a, b) => b.reaches - a.reaches || compareText(a.file, b.file));
}
