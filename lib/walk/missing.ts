import path from 'node:path';
import { cannotLower } from '../bundle/failures';
import { writtenSourceOf } from '../describe/record';
import { findGuards, type Guards } from '../detect/script/optional';
import { adopt, placeIn, type DepstreamError, type ErrorDetails } from '../errors';

import { isInstalled } from '../paths';
import { adviceFor, cureFor, replacementOf } from '../resolve/not-found';
import type { Edge } from '../types';
import type { WalkContext } from './context';
import type { Loaded, Module } from './module';

const guardsByRecord = new WeakMap<Loaded, Guards>();

/** Parses the source, so it is called only after a lookup has failed. */
function guardsOf(record: Loaded, maxNesting: number): Guards {
  let guards = guardsByRecord.get(record);
  if (guards) return guards;
  guards = { optional: new Set(), firstUnguarded: new Map() };
  for (const {
    source: { script },
    offset,
  } of writtenSourceOf(record, maxNesting).parts) {
    if (!script) continue;
    try {
      const inBlock = findGuards(script);
      for (const id of inBlock.optional) guards.optional.add(id);
      for (const [id, at] of inBlock.firstUnguarded) guards.firstUnguarded.set(id, offset + at);
    } catch {
      // Nothing can be shown to be guarded in a source that does not parse.
    }
  }
  guardsByRecord.set(record, guards);
  return guards;
}

/** Whether the program does without a specifier that leads nowhere. */
export function isDispensable({ limits }: WalkContext, module: Module, record: Loaded, edge: Edge): boolean {
  // Packages are often published without the files that only their type checker saw.
  if (edge.optional || (edge.kind === 'type' && isInstalled(module.file))) return true;
  const { optional, firstUnguarded } = guardsOf(record, limits.maxNesting);
  return optional.has(edge.id) && !firstUnguarded.has(edge.id);
}

export function placeOfMissing({ limits }: WalkContext, module: Module, record: Loaded, edge: Edge): ErrorDetails {
  const offset = guardsOf(record, limits.maxNesting).firstUnguarded.get(edge.id) ?? edge.offset;
  return placeIn(module.file, record.written, offset);
}

/** Words a failed lookup as module-deps does, with advice after it where there is any. */
export function cannotWalk(
  { project }: WalkContext,
  error: DepstreamError,
  id: string,
  from: string,
  place: ErrorDetails,
): DepstreamError {
  const advice = adviceFor(project, id, path.dirname(from)).replace(/^; /, '\n    ');
  error.message = `Can't walk dependency graph: ${error.message}\n    required by ${from}${advice}`;
  return adopt(error, 'MODULE_NOT_FOUND', {
    ...place,
    cure: `${cureFor(replacementOf(project, id, path.dirname(from)) ?? id)}; ignoreMissing (--ignore-missing) skips it.`,
  });
}

/** A declaration file gives no code, so a const enum or other value from it would be undefined. */
export function refuseValueOfTypes({ file }: Module, { linkage, written }: Loaded, { id, offset }: Edge): void {
  const use = linkage?.uses.find(({ from, read }) => from === id && read !== 'never');
  if (!use) return;
  throw cannotLower(file, `'${use.name}' is used as a value, but '${id}' has only type declarations`, {
    ...placeIn(file, written, offset),
    cure: 'Move the value, such as a const enum, from the .d.ts file to a .ts file.',
  });
}
