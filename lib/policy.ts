import type { Edge, EdgeKind } from './types';

/**
 * What a walk is for.
 * - `list` gives the files as module-deps does.
 * - `survey` tells all that a project uses, so an inline loader's file counts although no bundle could run it.
 * - `bundle` lowers the files, so `require` follows today's rules where module-deps's differ.
 */
export type Goal = 'list' | 'survey' | 'bundle';

/** An edition of JavaScript: 5, or a year from 2015 on. */
export type Edition = number;

/** `define` after checking: dotted names to the text that takes their place. */
export type Definitions = ReadonlyMap<string, string>;

/** What the program that packs lowered rows can do itself. */
export interface Packer {
  definesProcess: boolean;
  wrapsJson: boolean;
  stripsShebang: boolean;
  /** It wants the syntax of every row checked. */
  checksSyntax: boolean;
  /** It parses the rows, and no target was given. Its parser knows ES2019, BigInt and `import()`. */
  parsesRows?: boolean;
  /** The global names that it provides, and whose uses it has to be told. */
  globals?: readonly string[];
}

export const PLAIN_PACKER: Packer = {
  definesProcess: false,
  wrapsJson: false,
  stripsShebang: false,
  checksSyntax: false,
};

/** Every option that shapes a record. It is decided once, at the start of a walk. */
export interface Policy {
  goal: Goal;
  /** The files of a bundle are merged and minified. */
  production: boolean;
  keepNames: boolean;
  /** The bundle is split into the files of a site, whose loader serves `import()` and addresses. */
  site: boolean;
  follow: ReadonlySet<EdgeKind>;
  /** The user chose the kinds, so the globs of packages and of URLs are followed too. */
  takesEveryGlob: boolean;
  details: boolean;
  /** The syntax of installed packages is checked too. */
  strict: boolean;
  /** A source that does not parse gives a guess at its edges. */
  tolerant: boolean;
  sourceMaps: boolean;
  /** The edition that lowered sources are brought down to. */
  edition?: Edition;
  definitions: Definitions;
  /** Transforms run after lowering. */
  postTransforms: boolean;
  maxNesting: number;
  packer: Packer;
}

/** Whether an edge is walked. `own` says that it is in one of the user's own files. */
export function follows({ follow, goal, takesEveryGlob }: Policy, { kind, unusual, via }: Edge, own: boolean): boolean {
  if (!follow.has(kind) || (unusual && goal === 'list')) return false;
  // By default a bundle takes only the globs by which the user's own files load modules.
  return kind !== 'glob' || takesEveryGlob || (via !== 'url' && own);
}

export function unplacedEdge(id: string, kind: EdgeKind = 'require'): Edge {
  return { id, kind, offset: -1 };
}
