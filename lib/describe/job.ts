import type { Sheet } from '../sheets/sheets';
import type { TransformSpec } from '../transform/types';
import type { Policy } from './policy';
import type { Draft } from './read';
import type { Subject } from './record';
import type { Surroundings } from './surroundings';

export interface Transformed {
  bytes: Buffer;
  /** Specifiers from `dep` events. */
  deps: string[];
}

/** What a walk lends to the making of its records. */
export interface Tools {
  /** The caller's `detect` hook. */
  detect?(source: string): string[];
  cssModule(file: string, source: string): Promise<Sheet>;
  /** Finds the uses of the globals that the packer provides. */
  globalsOf?(source: string): string[];
}

/** All that the making of one record can see. No other file's record is in it, so it can run ahead or be kept. */
export interface Job {
  subject: Subject;
  policy: Policy;
  draft: Draft;
  around: Surroundings;
  tools: Tools;
  transform(specs: TransformSpec[], input: Buffer): Promise<Transformed>;
}
