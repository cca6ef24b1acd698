// What each transform has touched in this process. It may remember any of that, so all counts for all its files.
import path from 'node:path';
import { remember } from '../../collections';
import { inputOf, isContent, pathOf, stateOf, statsOf, type Input } from '../inputs';

/** An input, as it was when it was first touched. */
export interface Touch {
  input: Input;
  state: string;
  /** When a file had last changed by then. */
  changedAt?: number;
  /** Set if the file was loaded as a module. */
  module?: ModuleTrace;
}

/** Within this time, a second write may leave a file's times as they were. */
const CLOCK_STEP_MS = 2000;

function changeTimeOf(input: Input): number | undefined {
  return isContent(input) ? statsOf(pathOf(input) as string)?.ctimeMs : undefined;
}

export function touchOf(input: Input): Touch {
  return { input, changedAt: changeTimeOf(input), state: stateOf(input) };
}

/** A file that changed during the walk may have been read in a state that it no longer has. */
export function hasHeld({ input, state, changedAt }: Touch, walkStart: number): boolean {
  const now = changedAt === undefined ? undefined : changeTimeOf(input);
  if (now !== undefined && now !== changedAt && now >= walkStart - 1) return false;
  return (now !== undefined && now === changedAt && now < walkStart - CLOCK_STEP_MS) || stateOf(input) === state;
}

/** What the code of one module has touched. It counts for every transform that shares the module. */
export class ModuleTrace {
  readonly touches = new Set<Touch>();
  readonly users = new Set<Trace>();
  /** Why its results cannot be known. */
  doubt?: string;

  constructor(
    readonly file: string,
    /** It was loaded while nothing was observed. */
    readonly isPreloaded: boolean,
    public loaded?: NodeJS.Module,
  ) {}

  add(touch: Touch): void {
    if (this.touches.has(touch)) return;
    this.touches.add(touch);
    for (const trace of this.users) trace.add(touch);
  }
}

type Code = Touch & { module: ModuleTrace };

const codeOfModules = new Map<string, Code>();

/** The files that `import` has led to. Node tells nothing of their children, so each counts as preloaded. */
export const codeOfImports = new Map<string, Code>();

export function touchOfCode(file: string, isPreloaded: boolean): Code {
  return { ...touchOf(inputOf('content', file)), module: new ModuleTrace(file, isPreloaded) };
}

/** Call before a module is loaded. */
export function loadingOf(file: string, isPreloaded = false): Code {
  const code = touchOfCode(file, isPreloaded);
  codeOfModules.set(file, code);
  return code;
}

/** For a module that is in Node's cache. */
export function codeOfLoaded(file: string): Code {
  const loaded = require.cache[file];
  const known = codeOfModules.get(file);
  if (known && (known.module.loaded ??= loaded) === loaded) return known;
  const code = loadingOf(file, true);
  code.module.loaded = loaded;
  // Loading the build script again would start another build.
  if (!loaded?.loaded || loaded === require.main) code.module.doubt = `loads ${file}, which is still running`;
  else for (const { filename } of loaded.children) if (require.cache[filename]) code.module.add(codeOfLoaded(filename));
  return code;
}

export function isKnownModule(file: string): boolean {
  return codeOfModules.has(file);
}

export class Trace {
  readonly touches = new Set<Touch>();
  readonly modules = new Set<ModuleTrace>();
  /** The preloaded modules whose loading has been observed after all, here or in another process. */
  readonly reloaded = new Set<ModuleTrace>();
  /** Why its results cannot be known. */
  doubt?: string;
  /** An input is no longer what the transform may remember of it. */
  outdated?: Touch;
  /** The transform has given a stream. */
  isLoaded = false;
  private readonly first = new Map<Input, Touch>();
  private readonly counts = new Map<Input, number>();

  get anyDoubt(): string | undefined {
    return (this.doubt ??= [...this.modules].find(({ doubt }) => doubt)?.doubt);
  }

  add(touch: Touch): void {
    if (this.touches.has(touch)) return;
    this.touches.add(touch);
    if (!this.first.has(touch.input)) this.first.set(touch.input, touch);
    if (touch.module) this.join(touch.module);
  }

  /** Gives the first touch of the input. */
  touch(input: Input): Touch {
    const touch = remember(this.first, input, touchOf);
    this.counts.set(input, this.timesTouched(input) + 1);
    this.add(touch);
    return touch;
  }

  timesTouched(input: Input): number {
    return this.counts.get(input) ?? 0;
  }

  private join(module: ModuleTrace): void {
    if (this.modules.has(module)) return;
    this.modules.add(module);
    module.users.add(this);
    for (const touch of module.touches) this.add(touch);
  }
}

const byName = new Map<string, Trace>();
const byFunction = new WeakMap<object, Trace>();

/** A module that has left Node's cache will be loaded anew, and remember nothing. */
export function traceOf(transform: string | object): Trace {
  if (typeof transform !== 'string') {
    if (!byFunction.has(transform)) byFunction.set(transform, new Trace());
    return byFunction.get(transform) as Trace;
  }
  if (path.isAbsolute(transform) && !require.cache[transform] && byName.get(transform)?.isLoaded)
    byName.delete(transform);
  return remember(byName, transform, () => new Trace());
}
