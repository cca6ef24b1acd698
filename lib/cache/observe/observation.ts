// Tells which run of a transform the current code belongs to, and notes what it does.
import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Input } from '../inputs';
import { codeOfImports, codeOfLoaded, type ModuleTrace, type Touch, type Trace } from './trace';

/** One run of a transform. */
export interface Observation {
  trace: Trace;
  /** The paths that it has written, and whether each existed before. */
  writes: Map<string, boolean>;
  /** Set when it has ended. A timer or a queue that it started may go on, for any of the transform's files. */
  lateWrites?: Map<string, boolean>;
  /** Something else that it did, and that a cache would leave undone. */
  effect?: string;
  /** Is told of a write or a new process before it happens, and may throw. */
  guard?(file?: string): void;
  /** Is shown each view of the environment that is given out. */
  onEnvironment?(view: object): void;
}

export interface Caller {
  /** The nearest file on the stack that is neither Node's nor ours. */
  file?: string;
  /** Node's own modules above that. */
  through: string[];
}

/** A stack costs too much for a variable that is read in a loop. By then its readers are known. */
const MOST_STACKS = 50;

const storage = new AsyncLocalStorage<Observation | undefined>();
let isNoting = false;

/** Those that were given to `mkdtemp`. */
export const temporaryPrefixes = new Set<string>();

export function within<T>(observation: Observation | undefined, work: () => T): T {
  return storage.run(observation, work);
}

/** Carrying a context slows every promise. */
export function dropContexts(): void {
  storage.disable();
}

/** Calls back if a transform is running. What the callback touches is not noted. */
export function noting<T>(note: (observation: Observation) => T): T | undefined {
  const observation = isNoting ? undefined : storage.getStore();
  if (!observation) return undefined;
  return unnoted(() => note(observation));
}

export function unnoted<T>(work: () => T): T {
  const before = isNoting;
  isNoting = true;
  try {
    return work();
  } finally {
    isNoting = before;
  }
}

export function caller(): Caller {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { prepareStackTrace: (_error: Error, sites: unknown) => sites, stackTraceLimit: 30 });
  Error.captureStackTrace(holder);
  const names = (holder.stack ?? []).flatMap((site) => site.getFileName() || []).filter((name) => name !== __filename);
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const at = names.findIndex((name) => !name.startsWith('node:'));
  if (at < 0) return { through: names };
  return { file: names[at].startsWith('file:') ? fileURLToPath(names[at]) : names[at], through: names.slice(0, at) };
}

function moduleOf(file: string | undefined): ModuleTrace | undefined {
  if (file === undefined) return undefined;
  return (require.cache[file] ? codeOfLoaded(file) : codeOfImports.get(file))?.module;
}

export function noteTouch({ trace }: Observation, touch: Touch, by: string | undefined): void {
  trace.add(touch);
  moduleOf(by)?.add(touch);
}

export function noteInput(observation: Observation, input: Input, isIdle?: (by: Caller) => boolean): void {
  if (observation.trace.timesTouched(input) >= MOST_STACKS) return;
  const by = caller();
  if (!isIdle?.(by)) noteTouch(observation, observation.trace.touch(input), by.file);
}

export function noteWrite({ writes, lateWrites = writes, guard }: Observation, file: string): void {
  guard?.(file);
  if (lateWrites.has(file)) return;
  const isTemporary = [...temporaryPrefixes].some((prefix) => file.startsWith(prefix));
  lateWrites.set(file, writes.get(file) ?? (!isTemporary && existsSync(file)));
}

/** The transform gets an answer that we cannot check, and may remember it. */
export function noteDoubt({ trace }: Observation, doubt: string): void {
  trace.doubt ??= doubt;
  const module = moduleOf(caller().file);
  if (module) module.doubt ??= doubt;
}
