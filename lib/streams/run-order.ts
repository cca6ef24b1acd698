import { compareText, remember } from '../collections';

import { followedDeps, rowFinder } from '../rows/fields';
import type { RowSource } from '../rows/source';
import type { EdgeKind, Row } from '../types';

export interface Runnable {
  id: string;
  file: string;
  entry: boolean;
  order?: number;
  /** Ids or files, in the order in which they run. */
  targets: string[];
}

// Imports are hoisted above the module's body; whatever loads later comes after it.
const PHASES: Partial<Record<EdgeKind, number>> = { import: 0, style: 0, markup: 0, amd: 0, require: 1 };

/** module-deps lists `deps` in the order in which lookups happened to finish, so the source has to tell. */
export function targetsInRunOrder(row: Row, { source, language }: RowSource): string[] {
  const deps = followedDeps(row);
  if (deps.length > 1 && source !== undefined) {
    const ranks = new Map<string, number>();
    try {
      const phase = (kind: EdgeKind): number => (language.page ? 0 : (PHASES[kind] ?? 2));
      const { edges } = source.detect({ amd: row.format === 'amd' });
      for (const { id } of edges.toSorted((a, b) => phase(a.kind) - phase(b.kind)))
        if (!ranks.has(id)) ranks.set(id, ranks.size);
    } catch {
      // A source that cannot be read keeps the order that its row gives.
    }
    // What the source does not show, such as an AMD dependency list, is loaded before its body.
    deps.sort(([a], [b]) => (ranks.get(a) ?? -1) - (ranks.get(b) ?? -1));
  }
  return deps.map(([, target]) => target);
}

/** The modules that lack a dependency, and all that depend on those. */
function incomplete<T extends Runnable>(modules: T[], find: (target: string) => T | undefined): Set<T> {
  const dependents = new Map<T, T[]>();
  const found = new Set<T>();
  for (const module of modules) {
    for (const dependency of module.targets.map(find)) {
      if (dependency) remember(dependents, dependency, (): T[] => []).push(module);
      else found.add(module);
    }
  }
  for (const module of found) for (const dependent of dependents.get(module) ?? []) found.add(dependent);
  return found;
}

/** Each module after those it requires. The result does not depend on the order of the argument. */
export function inRunOrder<T extends Runnable>(arrived: readonly T[]): T[] {
  const rank = (module: T): number => module.order ?? Number.MAX_SAFE_INTEGER;
  const modules = arrived.toSorted(
    (a, b) => rank(a) - rank(b) || compareText(a.id, b.id) || compareText(a.file, b.file),
  );
  const find = rowFinder(modules);
  const last = incomplete(modules, find);
  const ordered: T[] = [];
  const started = new Set<T>();
  for (const root of [
    ...modules.filter(({ entry }) => entry),
    ...modules.filter((module) => !last.has(module)),
    ...modules,
  ]) {
    if (started.has(root)) continue;
    started.add(root);
    const running = [{ module: root, next: 0 }];
    for (let frame; (frame = running.at(-1));) {
      if (frame.next === frame.module.targets.length) {
        ordered.push(frame.module);
        running.pop();
        continue;
      }
      const module = find(frame.module.targets[frame.next++]);
      if (!module || started.has(module)) continue;
      started.add(module);
      running.push({ module, next: 0 });
    }
  }
  return ordered;
}
