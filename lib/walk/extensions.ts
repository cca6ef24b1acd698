import type { DepstreamError } from '../errors';
import type { Packer } from '../lower/types';
import { Resolver } from '../resolve/resolver';
import type { TransformSpec } from '../transform/types';
import type { Edge, Format, ModuleRow } from '../types';

/** A short text that a transform treats as it would a whole source. */
export interface Sketch {
  text: string;
  /** Puts the source into what the transform has made of the text. */
  fill(output: string): string;
}

/** A transform of the packer's own, which can only read lowered code. */
export interface LastStage {
  isStage(spec: TransformSpec): boolean;
  /** Gives nothing for a source that the transform would leave as it is. */
  sketch(source: string): Sketch | undefined;
}

/** Where our own entries plug into a walk. They are no options: users cannot set them. */
export interface Extensions {
  /** Gives the row to emit in place of the usual one. */
  shapeRow?(row: ModuleRow, format: Format): ModuleRow;
  /** Gives more fields for the row of a file whose text is its bytes, decoded and unchanged. */
  fieldsFromBytes?(bytes: Buffer, text: string): object | undefined;
  /** Gets the walk's resolver before the first lookup. */
  useResolver?(resolver: Resolver): void;
  lastStage?: LastStage;
  /** Takes the failures that would end the walk, which then goes on. `edge` is set for a specifier that leads nowhere. */
  tolerate?(error: DepstreamError, edge?: Edge): void;
  /** A package of the same workspace is its sources, even where it is linked and built. */
  prefersSources?: boolean;
  /** An entry is its real file even under `preserveSymlinks`. */
  takesRealEntries?: boolean;
  /** What the stage after the walk does with lowered rows. */
  packer?: Packer;
}
