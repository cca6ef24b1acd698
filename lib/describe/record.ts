import type { DepstreamError } from '../errors';
import type { Linkage } from '../lower/types';
import type { TransformSpec } from '../transform/types';
import type { Edge, Format, ImportMap, Warning } from '../types';
import type { Question } from './surroundings';

/** A file, and all that its place in the walk has to say about it. */
export interface Subject {
  file: string;
  /** It is the user's own, and not installed. */
  own: boolean;
  /** Its edges are not looked for. */
  unparsed: boolean;
  /** It is only asked for as text or by its address. */
  leaf: boolean;
  loadedByAmd: boolean;
  transforms: TransformSpec[];
  postTransforms: TransformSpec[];
}

/** All that is learned from one file. Without `failure` it is plain data. */
export interface FileRecord {
  /** The final text, with its source map. */
  source: string;
  /** The text that the offsets of edges point into: the source after transforms, and before lowering. */
  written: string;
  /** The name of the language that `written` is in. */
  language: string;
  format: Format;
  /** The edges to follow, one for each specifier. */
  edges: Edge[];
  /** With `details`, the edges of every kind. */
  allEdges?: Edge[];
  requireConfigs?: Record<string, unknown>[];
  /** The AMD modules that it defines by name. */
  amdNames?: string[];
  importMap?: ImportMap;
  /** Set for a lowered ES module. */
  linkage?: Linkage;
  /** Its uses of the globals that the packer provides. */
  globals?: string[];
  /** The source is known to be valid CommonJS. Set only for a packer that would check that. */
  checked?: boolean;
  warnings: Warning[];
  /** What was asked about the project. The record holds for as long as the answers do. */
  questions: Question[];
  /** More went into it than can be listed, so it is made anew each time. */
  unpredictable?: boolean;
  /** Why the edges are only a guess, in a walk that tolerates that. */
  failure?: DepstreamError;
}

/** The record of a source that was not looked into. */
export function bareRecord(source: string, language: string, format: Format, edges: Edge[] = []): FileRecord {
  return { source, written: source, language, format, edges, warnings: [], questions: [] };
}
