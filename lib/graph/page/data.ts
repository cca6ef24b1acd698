/** `circular` marks a link that is part of a cycle. */
export type PageLink = [to: number, line: number, kind: string, specifier: string, circular?: 0 | 1, lazy?: 1];

/** A file as the page gets it. Numbers are indexes into the list of all files. */
export interface PageFile {
  path: string;
  bytes: number;
  entry?: boolean;
  /** It becomes an entry if the switches hide all its importers. */
  main?: boolean;
  /** Files with the same number depend on one another. It is an index into `loops`. */
  cycle?: number;
  /** Set by the page: the file before this one on the shortest chain from an entry. */
  via?: number;
  /** The length of that chain. */
  distance?: number;
  /** An index into `packages`. */
  pkg?: number;
  /** A test or a story. */
  test?: boolean;
  /** It only stands for a package that the walk did not enter. */
  unentered?: boolean;
  /** Set by the page's switches. */
  hidden?: boolean;
  links: PageLink[];
}

export interface PagePackage {
  name: string;
  version: string | null;
  dir: string;
  duplicate: boolean;
  unentered?: boolean;
}

/** An import to remove, as `cycles` gives it. */
export interface PageCut {
  from: number;
  to: number;
  lines: number[];
  specifier: string;
  names: string[];
  origins: { index: number; names: string[] }[];
  remaining: number;
}

export interface PageData {
  files: PageFile[];
  packages: PagePackage[];
  /** For each cycle, the files of a shortest loop. */
  loops: number[][];
  cuts: PageCut[][];
}
