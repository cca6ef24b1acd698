/** What a framework or tool takes for granted about a project. Globs and paths start at the package's folder. */
export interface Convention {
  name: string;
  /** Any of these in package.json switches it on. Without them, it always holds. */
  dependencies?: readonly string[];
  /** The files that it runs. */
  entries?: readonly string[];
  /** The files that it uses as they are, so that what they name does not count. */
  copies?: readonly string[];
  /** Files whose settings name more entries. */
  configs?: readonly string[];
  /** Files whose lines name more entries, as commands do. */
  commands?: readonly string[];
  /** The files that it may use. They are no entries, but `unused` does not list them. */
  mayUse?: readonly string[];
  /** The folders that the package's own name stands for. */
  ownFolders?: readonly string[];
  /** Matches the names of modules that come with it, and need not be declared. */
  provides?: RegExp;
  /** The first segments of specifiers, to the folders that they may stand for. */
  aliases?: Readonly<Record<string, readonly string[]>>;
  /** More extensions that a specifier may leave out. */
  extensions?: readonly string[];
  /** Matches the paths of modules that it generates. */
  generated?: RegExp;
}

export const SCRIPT = '{js,jsx,mjs,cjs,ts,tsx,mts,cts,coffee}';
