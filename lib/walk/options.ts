import { badOption, failure } from '../errors';
import { limitsFrom, type Limits } from '../limits';
import { definitionsFrom } from '../bundle/define';
import { editionNamed } from '../bundle/target/edition';
import type { Edition } from '../policy';
import { commaList, type ResolveOptions } from '../resolve/project';
import { transformList } from '../transform/choose';
import type { TransformSpec } from '../transform/types';
import { EDGE_KINDS, type Deps, type EdgeKind, type Package } from '../types';

export type Order = 'entry-first' | 'deps-first';

/** The file that holds a specifier, as browser-resolve expects it. */
export interface Parent {
  id: string;
  filename: string;
  basedir: string;
  paths: string[];
  inNodeModules?: boolean;
  /** The kind of edge being resolved. */
  kind?: EdgeKind;
  extensions?: string[];
  modules?: Record<string, string | undefined>;
  package?: undefined;
  packageFilter?: (pkg: Record<string, unknown>, packageFile: string) => Package;
}

export type ResolveCallback = (
  error?: Error | null,
  file?: string | null | false,
  pkg?: object | null,
  fakePath?: string,
) => void;
export type ResolveHook = (id: string, parent: Parent, callback: ResolveCallback) => void;

export interface CacheEntry {
  source: string;
  deps: Record<string, Deps[string] | true>;
  package?: Package;
  /** The kinds of the edges that are not `require`. */
  kinds?: Record<string, EdgeKind>;
  /** All else that is known of the file, in a format of our own. */
  record?: string;
  /** It is for a production build, and its source is no row's. */
  merged?: boolean;
}

export type CacheCallback = (error?: Error | null, entry?: CacheEntry) => void;
export type PersistentCache = (
  file: string,
  id: string,
  pkg: Package | undefined,
  fallback: (source: string | Uint8Array | null | undefined, callback: CacheCallback) => void,
  callback: CacheCallback,
) => void;

export interface WalkOptions extends ResolveOptions, Partial<Limits> {
  order?: Order;
  /** The kinds of edge to walk. Default: `require` and `import`. */
  follow?: EdgeKind | EdgeKind[] | 'all';
  /** Walk every kind of edge. */
  all?: boolean;
  /** Add `format` and `edges` to each row. */
  details?: boolean;
  /** Lower every source to CommonJS. */
  commonjs?: boolean;
  /** Lower, drop unused code and minify. Files are merged into a few rows. */
  production?: boolean;
  /** With `production`, functions and classes keep their names. */
  keepNames?: boolean;
  /** With `commonjs`, add inline source maps. */
  debug?: boolean;
  /** With `commonjs`, the edition of JavaScript that every row comes out in: `es5`, or `es2015` and later. */
  target?: unknown;
  /** Check the syntax of installed packages too. */
  strict?: boolean;
  transform?: TransformSpec | TransformSpec[];
  globalTransform?: TransformSpec | TransformSpec[];
  /** With `commonjs`, transforms that run on every file after lowering. */
  postTransform?: TransformSpec | TransformSpec[];
  /** Global names, such as `process.env.NODE_ENV`, to the JSON or the other name that takes their place. */
  define?: Record<string, unknown>;
  transformKey?: string | string[] | false;
  resolve?: ResolveHook;
  detect?: (source: string) => string[];
  filter?: (id: string) => unknown;
  postFilter?: (id: string, file: string | undefined, pkg: Package | undefined) => unknown;
  noParse?: boolean | string | string[];
  ignoreMissing?: boolean;
  /** A folder in which the work on each file is kept for later walks. */
  cacheDir?: string;
  /** Stands for what transforms depend on and the cache cannot see. */
  cacheKey?: string;
  cache?: Record<string, CacheEntry | undefined>;
  fileCache?: Record<string, string | Uint8Array>;
  persistentCache?: PersistentCache;
  /** Filled with the file of each exposed name. */
  expose?: Record<string, string | undefined>;
  signal?: AbortSignal;
  /** Anything else reaches transforms in `_flags`. */
  [flag: string]: unknown;
}

const HOOKS = ['resolve', 'detect', 'filter', 'postFilter', 'packageFilter', 'persistentCache'] as const;

export function lowers({ commonjs, production }: WalkOptions): boolean {
  return Boolean(commonjs) || production === true;
}

export function followedKinds(options: WalkOptions): Set<EdgeKind> {
  const { follow, all } = options;
  const names = commaList(follow);
  if (all || names.includes('all')) return new Set(EDGE_KINDS);
  // A lowered `import()` is a `require`, so its target has to be in the bundle.
  if (follow === undefined)
    return new Set(lowers(options) ? ['require', 'import', 'dynamic', 'glob'] : ['require', 'import']);
  const unknown = names.find((name) => !EDGE_KINDS.includes(name as EdgeKind));
  if (unknown !== undefined) throw badOption('follow', `a list of ${EDGE_KINDS.join(', ')}`, unknown);
  return new Set(names as EdgeKind[]);
}

/** Transforms see every option, so a `target` that names no edition is left to them. */
export function editionOf(options: WalkOptions): Edition | undefined {
  const { target } = options;
  return lowers(options) && typeof target === 'string' && /^es(?:\d|next)/i.test(target)
    ? editionNamed(target)
    : undefined;
}

export function checkOptions(options: WalkOptions): void {
  const { order } = options;
  if (order !== undefined && order !== 'entry-first' && order !== 'deps-first')
    throw badOption('order', 'entry-first or deps-first', order);
  for (const hook of HOOKS)
    if (options[hook] && typeof options[hook] !== 'function') throw badOption(hook, 'a function', options[hook]);
  if (transformList(options.postTransform).length > 0 && !lowers(options))
    throw failure('INVALID_OPTION', 'The postTransform option runs after lowering, so it needs commonjs', {
      cure: 'Add --commonjs.',
    });
  if (options.cacheDir && typeof options.cacheDir !== 'string')
    throw badOption('cacheDir', 'the path of a folder', options.cacheDir);
  definitionsFrom(options.define);
  editionOf(options);
  followedKinds(options);
  limitsFrom(options);
}
