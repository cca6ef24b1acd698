import type { FileRecord } from '../describe/record';
import type { DepstreamError } from '../errors';
import type { Packer } from '../lower/types';
import type { Project } from '../resolve/project';
import type { Resolver } from '../resolve/resolver';
import type { TransformSpec } from '../transform/types';
import type { Edge, ModuleRow } from '../types';

/** A short text that a transform treats as it would a whole source. */
export interface Sketch {
  text: string;
  /** Puts the source into what the transform has made of the text. */
  fill(output: string): string;
}

/** A transform of the packer's own, which can only read lowered code. */
export interface LastStage {
  /** Stands for the settings that `usesIn` heeds. */
  identity: unknown;
  isStage(spec: TransformSpec): boolean;
  /** What the transform looks for in a source. It goes into the record. */
  usesIn(source: string): string[];
  /** Gives nothing for a source that the transform would leave as it is. */
  sketch(source: string, uses: string[]): Sketch | undefined;
}

/** Where our own entries plug into a walk. They are no options: users cannot set them. */
export interface Extensions {
  /** Gives the row to emit in place of the usual one. */
  shapeRow?(row: ModuleRow, record: FileRecord): ModuleRow;
  /** The project to walk, where the caller has more to ask of it. */
  project?: Project;
  /** Gets the walk's resolver before the first lookup. */
  useResolver?(resolver: Resolver): void;
  lastStage?: LastStage;
  /** Takes the failures that would end the walk, which then goes on. `edge` is set for a specifier that leads nowhere. */
  tolerate?(error: DepstreamError, edge?: Edge): void;
  /** Tells a specifier whose absence is no news, which spares the parse that would tell whether it is guarded. */
  foregoes?(id: string, file: string): boolean;
  /** A package of the same workspace is its sources, even where it is linked and built. */
  prefersSources?: boolean;
  /** An entry is its real file even under `preserveSymlinks`. */
  takesRealEntries?: boolean;
  /** What the stage after the walk does with lowered rows. */
  packer?: Packer;
}
