// Decides which file each part goes into. Parts that are always loaded together share one.
import { HELPERS_CHUNK } from '../bundle/production/split';
import { compareText, remember } from '../collections';
import type { Modules, Part } from './modules';

/** The parts of one output file that is no entry's. */
export interface Chunk {
  parts: Part[];
  /** The target of `import()` that it is named for. */
  target?: string;
}

export interface EntryPlan {
  /** The parts that go into its own file. */
  own: Part[];
  /** What has to be linked before it. */
  shared: Chunk[];
  /** What each `import()` that it can reach has to fetch, by the target's file. */
  lazy: Map<string, Chunk[]>;
}

function byId(a: Part, b: Part): number {
  return compareText(a.id, b.id);
}

function closureOf(modules: Modules, ids: string[]): Set<Part> {
  const reached = new Set(ids.map((id) => modules.parts.get(id) as Part));
  for (const { needs } of reached) for (const id of needs) reached.add(modules.parts.get(id) as Part);
  return reached;
}

/** Every part that a script can come to need. */
export function allPartsOf(modules: Modules, file: string): Part[] {
  const reached = closureOf(modules, [modules.startOf(file)]);
  for (const part of reached)
    for (const id of [...part.needs, ...modules.fetchedBy(part).flatMap((target) => modules.partsServing(target))])
      reached.add(modules.parts.get(id) as Part);
  return [...reached].sort(byId);
}

export function split(modules: Modules, entries: string[]): Map<string, EntryPlan> {
  const lazyParts = new Map<string, Set<Part>>();
  const partsOf = (target: string): Set<Part> =>
    remember(lazyParts, target, () => closureOf(modules, modules.partsServing(target)));
  const users = new Map<Part, Set<string>>();
  const use = (part: Part, user: string): unknown => remember(users, part, () => new Set()).add(user);
  const reaches = entries.map((entry) => {
    const atStart = closureOf(modules, [modules.startOf(entry)]);
    const targets = new Set(allPartsOf(modules, entry).flatMap((part) => modules.fetchedBy(part)));
    for (const part of atStart) use(part, `entry ${entry}`);
    // What the entry has loaded already is no reason to split a file.
    for (const target of targets) for (const part of partsOf(target)) if (!atStart.has(part)) use(part, target);
    return { entry, atStart, targets };
  });
  const chunks = new Map<string, Chunk>();
  const chunkOf = new Map<Part, Chunk>();
  for (const [part, all] of [...users].sort(([a], [b]) => byId(a, b))) {
    const [first] = all;
    // A copy of the helpers in each entry costs less than a request for them.
    if (part.id === HELPERS_CHUNK || (all.size === 1 && first.startsWith('entry '))) continue;
    const chunk = remember(chunks, [...all].sort().join('\0'), (): Chunk => ({ parts: [] }));
    chunk.parts.push(part);
    if (all.size === 1) chunk.target = first;
    chunkOf.set(part, chunk);
  }
  const chunksOf = (parts: Iterable<Part>): Chunk[] =>
    [...new Set([...parts].flatMap((part) => chunkOf.get(part) ?? []))].sort((a, b) => byId(a.parts[0], b.parts[0]));
  return new Map(
    reaches.map(({ entry, atStart, targets }) => {
      const later = Array.from(targets, (target): [string, Part[]] => [
        target,
        [...partsOf(target)].filter((part) => !atStart.has(part)),
      ]);
      const all = new Set([...atStart, ...later.flatMap(([, parts]) => parts)]);
      const own = [...all].filter((part) => !chunkOf.has(part)).sort(byId);
      return [
        entry,
        { own, shared: chunksOf(atStart), lazy: new Map(later.map(([target, parts]) => [target, chunksOf(parts)])) },
      ];
    }),
  );
}
