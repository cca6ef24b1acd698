import type { AssetStreamOptions } from '../assets/collector';
import type { Limits } from '../limits';
import type { Policy } from '../policy';
import type { Resolver } from '../resolve/resolver';
import type { Warn } from '../types';
import type { WalkOptions } from '../walk/options';

export interface BundleOptions extends WalkOptions, Pick<AssetStreamOptions, 'external' | 'literals'> {
  /** Name every file but the pages by its content. */
  hash?: boolean;
  /** Assets of at most this many bytes become data URIs. */
  inline?: number;
  /** The address of the output folder on the server. Without it, addresses are relative. */
  baseUrl?: string;
  /** The folder that names start from. Default: the entries' common folder, or in gulp their base. */
  basePath?: string;
  /** Join all imported stylesheets into one file of this name, and not into one for each entry. */
  css?: string;
}

/** What the stages of one build share. */
export interface SiteContext {
  options: BundleOptions;
  policy: Policy;
  limits: Limits;
  resolver: Resolver;
  /** The real path of the folder that names start from. */
  base: string;
  warn: Warn;
  /** Call before a file is read, so that a watcher hears of it even if that fails. */
  announce(file: string): void;
}
