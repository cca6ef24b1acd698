import type { DepstreamError } from '../errors';
import type { Packer } from '../lower/types';
import { Resolver } from '../resolve/resolver';
import type { TransformSpec } from '../transform/types';
import type { Edge, Format, ModuleRow } from '../types';

/** Where our own entries plug into a walk. They are no options: users cannot set them. */
export interface Extensions {
  /** Gives the row to emit in place of the usual one. */
  shapeRow?(row: ModuleRow, format: Format): ModuleRow;
  /** Gives more fields for the row of a file whose text is its bytes, decoded and unchanged. */
  fieldsFromBytes?(bytes: Buffer, text: string): object | undefined;
  /** Gets the walk's resolver before the first lookup. */
  useResolver?(resolver: Resolver): void;
  /** Whether a transform can only read lowered code. */
  runsAfterLowering?(spec: TransformSpec): boolean;
  /** Takes the failures that would end the walk, which then goes on. `edge` is set for a specifier that leads nowhere. */
  tolerate?(error: DepstreamError, edge?: Edge): void;
  /** A package of the same workspace is its sources, even where it is linked and built. */
  prefersSources?: boolean;
  /** An entry is its real file even under `preserveSymlinks`. */
  takesRealEntries?: boolean;
  /** What the stage after the walk does with lowered rows. */
  packer?: Packer;
}
