/** A file as the page gets it. Numbers are indexes into the list of all files. */
export interface PageFile {
  path: string;
  bytes: number;
  entry?: boolean;
  /** Files with the same number depend on one another. */
  cycle?: number;
  /** The file before this one on the shortest chain from an entry. */
  via?: number;
  links: [to: number, line: number, kind: string][];
}
