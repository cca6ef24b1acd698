import type { Baseline } from '../graph/baseline';
import type { DiagramOptions } from '../graph/diagrams';
import type { Graph } from '../graph/model';
import type { Broken } from '../graph/problems';
import { firstFew } from '../messages';
import { relativeSlashed } from '../paths';
import type { Warn } from '../types';

export interface Answer {
  /** Lines to read, or a finished document. */
  text: string[] | string;
  json?: unknown;
  /** Something that should fail a CI job was found. */
  finding?: boolean;
  /** For standard error. */
  notes?: string[];
  warnings?: string[];
}

/** What a question is asked with, besides the graph. */
export interface Inquiry {
  subjects: string[];
  options: DiagramOptions & { possiblyUsed?: unknown; output?: unknown; baseline?: unknown };
  /** Tells the files that `--exclude` leaves out. */
  excludes(file: string): boolean;
  broken: Broken[];
  /** How many imports could not be followed. */
  unfollowed: number;
  warn: Warn;
  baseline?: Baseline;
  /** The baseline is about to be written, and so admits everything. */
  updates: boolean;
  /** The last operand was taken for the entry, as a person would type it. */
  typed: boolean;
}

export interface Question {
  /** What must follow the question's name. */
  subject?: string;
  /** Its answer does not depend on what is inside installed packages. */
  ownFiles?: boolean;
  /** It follows edges through excluded files, and leaves them out of its answer itself. */
  passesExcluded?: boolean;
  answer(graph: Graph, inquiry: Inquiry): Answer;
}

export function relative(file: string): string {
  return relativeSlashed('.', file);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function staleWarnings(stale: string[]): string[] {
  return stale.length > 0
    ? [`no longer applies: ${firstFew(stale)}; drop it from the baseline with --update-baseline`]
    : [];
}
