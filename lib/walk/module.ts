import type { FileRecord } from '../describe/record';
import type { Found, Inherited } from '../resolve/types';
import type { CacheEntry } from './options';

export interface FileRow {
  file?: string;
  id?: string;
  source?: string | Uint8Array;
  entry?: boolean;
  expose?: string | boolean;
  noparse?: boolean;
  basedir?: string;
  [field: string]: unknown;
}

/** A file in the graph, as the edge or input row that claimed it saw it. */
export interface Module extends Found {
  /** The specifier that reached it. */
  request: string;
  parent?: Module;
  input?: FileRow;
  inherited?: Inherited;
  /** Reached through an installed package or a shim, so the caller's transforms do not apply. */
  foreign: boolean;
  /** What its dependencies inherit as `parent.inNodeModules`. */
  inNodeModules: boolean;
  /** A path that is only known at run time lies on the way to it. */
  computed: boolean;
  /** The round of the walk in which it is opened. */
  round: number;
  /** Set once it is opened. */
  children?: Module[];
}

export interface Loaded extends FileRecord {
  /** Answers of an earlier walk, from `opts.cache`. */
  knownDeps?: CacheEntry['deps'];
}

/** The files from the entry down to a module. */
export function chainOf(module: Module): string[] {
  const chain: string[] = [];
  for (let step: Module | undefined = module; step; step = step.parent) chain.push(step.file);
  return chain.reverse();
}
