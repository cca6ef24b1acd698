import type { ImportMap, Package } from '../types';
import type { AmdModuleName } from './amd-config';

/** What the files that led to a module tell about its lookups. */
export interface Inherited {
  /** The import map of the page that loads it. */
  importMap?: { map: ImportMap; page: string };
  /** The folders of the stylesheets that led to it, the entry's first. */
  sheetDirs?: string[];
  /** The name by which an AMD module asked for it. */
  amd?: AmdModuleName;
}

/** The file that holds a specifier. */
export interface Origin extends Inherited {
  file: string;
  dir: string;
  /** Takes the place of the package.json on disk. */
  pkg?: Package;
}

export interface Found {
  file: string;
  /** The path by which the file was reached, when a symbolic link made it differ. */
  linkPath?: string;
  /** Set where the lookup knows better than the nearest package.json. */
  pkg?: Package;
  amd?: AmdModuleName;
  /** A loader plugin's resource, which is data whatever its name says. */
  leaf?: boolean;
  /** An empty module in place of one that has only types. */
  typesOnly?: boolean;
}

/** Why a specifier is `false`: a Node built-in, a URL or computed path, or a module that has only types. */
export type Skipped = 'builtin' | 'external' | 'types';

/** `undefined` when nothing was found. */
export type Resolution = Found | Skipped | undefined;

export function found(file: string | undefined): Found | undefined {
  return file === undefined ? undefined : { file };
}
