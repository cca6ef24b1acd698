import type { Definitions } from '../lower/define';
import type { Edition, Packer } from '../lower/types';
import type { Goal } from '../resolve/types';
import type { Edge, EdgeKind } from '../types';

/** What a walk is for. It is decided once, and holds every option that shapes a record. */
export interface Policy {
  goal: Goal;
  follow: ReadonlySet<EdgeKind>;
  /** The user chose the kinds, so the globs of packages and of URLs are followed too. */
  takesEveryGlob: boolean;
  details: boolean;
  /** The syntax of installed packages is checked too. */
  strict: boolean;
  /** A source that does not parse gives a guess at its edges. */
  tolerant: boolean;
  sourceMaps: boolean;
  /** The edition of JavaScript that lowered sources are brought down to. */
  edition?: Edition;
  definitions: Definitions;
  maxNesting: number;
  packer: Packer;
}

/** Whether an edge is walked. `own` says that it is in one of the user's own files. */
export function follows({ follow, goal, takesEveryGlob }: Policy, { kind, unusual, via }: Edge, own: boolean): boolean {
  if (!follow.has(kind) || (unusual && goal === 'list')) return false;
  // By default a bundle takes only the globs by which the user's own files load modules.
  return kind !== 'glob' || takesEveryGlob || (via !== 'url' && own);
}
