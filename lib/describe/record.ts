import type { SiteLinks } from '../bundle/site/links';
import type { Linkage, Shape } from '../bundle/types';
import type { DepstreamError } from '../errors';
import { Source } from '../languages/source';
import { languageNamed } from '../languages/table';
import type { Policy } from '../policy';
import type { ProjectQueries, Question } from '../resolve/queries';
import type { Sheets } from '../sheets/sheets';
import type { Edge, Format, ImportMap, Warning } from '../types';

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
}

/** All that the making of a record can see besides its file. No other record is in it, so it can run ahead or be kept. */
export interface Environment {
  policy: Policy;
  project: ProjectQueries;
  /** The caller's `detect` hook. */
  detect?(source: string): string[];
  sheets(): Sheets;
}

/** All that is learned from one file. Without `failure` and `facts` it is plain data. */
export interface FileRecord {
  /** The final text, with its source map. */
  source: string;
  /** The text that the offsets of edges point into: the source after transforms, and before lowering. */
  written: string;
  /** `written` with what has been learned of it, so that nobody reads it again. */
  facts?: Source;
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
  /** An AMD loader would take another branch of it. */
  umd?: boolean;
  importMap?: ImportMap;
  /** Set for a lowered ES module. */
  linkage?: Linkage;
  /** Set in a production build. */
  shape?: Shape;
  /** Set in a site. */
  site?: SiteLinks;
  /** What it is if the transforms after lowering leave `source` as it is. */
  unlessTransformed?: Pick<FileRecord, 'source' | 'shape' | 'linkage'>;
  /** The expressions that give an ES module the packer's globals. */
  provided?: Record<string, string>;
  /** Its uses of the globals that the packer provides. */
  globals?: string[];
  /** The source is known to be valid CommonJS. Set only for a packer that would check that. */
  checked?: boolean;
  /** It is lowered, and not yet finished. */
  awaitsPostTransforms?: boolean;
  warnings: Warning[];
  /** What was asked about the project. The record holds for as long as the answers do. */
  questions: Question[];
  /** The other files that went into its source. */
  inputs?: string[];
  /** More went into it than can be listed, so it is made anew each time. */
  unpredictable?: boolean;
  /** Why the edges are only a guess, in a walk that tolerates that. */
  failure?: DepstreamError;
}

/** The record of a source that was not looked into. */
export function bareRecord(source: string, language: string, format: Format, edges: Edge[] = []): FileRecord {
  return { source, written: source, language, format, edges, warnings: [], questions: [] };
}

export function writtenSourceOf(record: FileRecord, maxNesting: number): Source {
  return (record.facts ??= new Source(record.written, languageNamed(record.language), maxNesting));
}
