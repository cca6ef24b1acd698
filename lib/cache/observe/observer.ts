// Node's objects are wrapped from the first run of a transform until the last walk with a cache has ended.
import { existsSync } from 'node:fs';
import { messageOf } from '../../errors';
import { filePatches } from './files';
import { modulePatches } from './modules';
import { dropContexts, within } from './observation';
import { processPatches, updateImports } from './process';
import { Trace } from './trace';

let users = 0;
let undos: (() => void)[] = [];
let failure: string | undefined;

function install(): void {
  try {
    for (const patch of [...filePatches(), ...modulePatches(), ...processPatches()]) undos.push(patch());
    updateImports();
    const trace = new Trace();

    within({ trace, writes: new Map() }, () => existsSync(__filename));
    if (trace.touches.size === 0) failure = 'its files cannot be seen';
  } catch (error) {
    failure = messageOf(error);
  }
}

/** Gives the reason if this version of Node, or its permissions, do not let transforms be observed. */
export function startObserving(): string | undefined {
  if (users++ === 0) install();
  return failure;
}

export function stopObserving(): void {
  if (--users > 0) return;
  for (const undo of undos.reverse()) undo();
  undos = [];
  updateImports();
  dropContexts();
}
