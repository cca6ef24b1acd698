import type { DepstreamError } from '../errors';
import type { Language } from '../languages/language';
import type { Linkage } from '../lower/types';
import type { Found, Inherited } from '../resolve/types';
import type { Edge, Format, ImportMap, Warning } from '../types';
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

/** A file in the graph, as the first edge or input row that reached it saw it. */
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
}

/** A source on its way through transforms. */
export interface Draft {
  source: string;
  language: Language;
  /** The bytes of a binary file, which do not survive as text. */
  bytes?: Buffer;
  /** From `fieldsFromBytes`. */
  fields?: object;
  /** Edges that transforms announced. */
  announced: Edge[];
  warnings: Warning[];
}

/** A module's final source and what it depends on. */
export interface Content {
  source: string;
  /** More fields for the row. */
  fields?: object;
  /** The text that the offsets of edges point into: the source before lowering. */
  written: string;
  language: Language;
  format: Format;
  /** The edges to follow. */
  edges: Edge[];
  /** With `details`, the edges of every kind. */
  allEdges?: Edge[];
  requireConfigs?: Record<string, unknown>[];
  importMap?: ImportMap;
  /** A failure that the walk tolerates. */
  failure?: DepstreamError;
  /** Set for a lowered ES module. */
  linkage?: Linkage;
  warnings: Warning[];
  /** Answers of an earlier walk, from `opts.cache`. */
  knownDeps?: CacheEntry['deps'];
}

/** The files from the entry down to a module. */
export function chainOf(module: Module): string[] {
  const chain: string[] = [];
  for (let step: Module | undefined = module; step; step = step.parent) chain.push(step.file);
  return chain.reverse();
}
