// A module that the build script has loaded may have read anything by then. Another process loads it again, to see what.

import { nodeChildProcess, reloaderFile } from '../../libraries';
import { isContent, pathOf, statsOf, type Input } from '../inputs';
import type { Touch, Trace } from './trace';

export interface ReloadRequest {
  argv: string[];
  homes: string[];
  /** The modules of each transform. */
  groups: { file: string; isImported: boolean }[][];
}

export interface Reloaded {
  inputs: [input: Input, state: string][];
  doubt?: string;
}

const TIMEOUT_MS = 60_000;
/** A file is made, and then written. */
const FIRST_WRITE_MS = 100;

/** The time of loading is not known. But a file that was never edited has had no other content. */
function mayHaveChanged({ input }: Touch, firstUse: number): boolean {
  const stats = isContent(input) ? statsOf(pathOf(input) as string) : undefined;
  if (!stats || stats.ctimeMs < performance.timeOrigin) return false;
  return Math.floor(stats.ctimeMs) > firstUse || stats.ctimeMs - stats.birthtimeMs > FIRST_WRITE_MS;
}

function reload(request: ReloadRequest): Reloaded[] | undefined {
  const { status, output } = nodeChildProcess().spawnSync(process.execPath, ['--expose-gc', reloaderFile], {
    input: JSON.stringify(request),
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    timeout: TIMEOUT_MS,
    maxBuffer: Infinity,
  });
  return status === 0 && output[3]?.length ? (JSON.parse(String(output[3])) as Reloaded[]) : undefined;
}

/** Adds to each trace what its preloaded modules touch as they load. The map has the time of each one's first use. */
export function observePreloaded(traces: Map<Trace, number>, homes: string[]): void {
  const due = Array.from(traces, ([trace, firstUse]) => ({
    trace,
    firstUse,
    modules: [...trace.modules].filter((module) => module.isPreloaded && !module.doubt && !trace.reloaded.has(module)),
  })).filter(({ modules }) => modules.length > 0);
  if (due.length === 0) return;
  const groups = due.map(({ modules }) => modules.map(({ file, loaded }) => ({ file, isImported: !loaded })));
  const answers = reload({ argv: process.argv, homes, groups });
  due.forEach(({ trace, firstUse, modules }, index) => {
    const { inputs, doubt } = answers?.[index] ?? {
      inputs: [],
      doubt: 'was loaded before the build, and cannot be loaded again',
    };
    trace.doubt ??= doubt;
    for (const module of modules) trace.reloaded.add(module);
    for (const [input, state] of inputs) {
      const touch = { input, state };
      trace.add(touch);
      if (mayHaveChanged(touch, firstUse)) trace.outdated ??= touch;
    }
  });
}
