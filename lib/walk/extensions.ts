import type { GlobalsTransform } from '../bundle/packer-globals';
import type { FileRecord } from '../describe/record';
import type { DepstreamError } from '../errors';
import type { Packer } from '../policy';
import type { Project } from '../resolve/project';
import type { Resolver } from '../resolve/resolver';
import type { Inherited, Origin } from '../resolve/types';
import type { Deps, Edge, ModuleRow } from '../types';

export interface SiteHooks {
  /** The folder that its names start from. */
  base: string;
  /** Gets each file, also where the rows merge them. */
  note(file: string, record: FileRecord, deps: Deps): void;
  /** Gets each entry with the file that was taken for it, and gives what that has from its page. */
  admit(request: string, file: string): Inherited | undefined;
}

/** Where our own entries plug into a walk. They are no options: users cannot set them. */
export interface Extensions {
  /** Gives the row to emit in place of the usual one. */
  shapeRow?(row: ModuleRow, record: FileRecord): ModuleRow;
  /** May settle options, once the inputs have ended. */
  beforeWalk?(): void;
  /** The project to walk, where the caller has more to ask of it. */
  project?: Project;
  /** Gets the walk's resolver before the first lookup. */
  useResolver?(resolver: Resolver): void;
  /** The packer's own transform, which can only read lowered code. */
  globalsTransform?: GlobalsTransform;
  /** Takes the failures that would end the walk, which then goes on. `edge` is set for a specifier that leads nowhere. */
  tolerate?(error: DepstreamError, edge?: Edge): void;
  /** Tells a specifier whose absence is no news, which spares the parse that would tell whether it is guarded. */
  expectsMissing?(id: string, file: string): boolean;
  /** Tells an edge that is to be followed although the `filter` option refuses its specifier. */
  overrulesFilter?(edge: Edge, origin: Origin): boolean;
  /** Tells a file that another bundle has. */
  leavesOut?(from: string, id: string, file: string): boolean;
  /** A package of the same workspace is its sources, even where it is linked and built. */
  prefersSources?: boolean;
  /** An entry is its real file even under `preserveSymlinks`. */
  takesRealEntries?: boolean;
  /** What the stage after the walk does with lowered rows. */
  packer?: Packer;
  /** Set when the rows are for a site. */
  site?: SiteHooks;
}
