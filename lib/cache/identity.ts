// Says what a transform and its options are, in plain data that is the same in another process.
import { isRecord, remember } from '../collections';
import { digestOfValue } from './digest';

export class Unidentified extends Error {
  /** The message names the value. */
  constructor(
    message: string,
    readonly value: unknown,
  ) {
    super(message);
  }
}

export interface Identity {
  digest: string;
  /** The loaded modules whose functions were met. */
  modules: string[];
}

/** Options of a walk or a bundler that cannot change what becomes of one file. */
const IDLE_FLAGS = new Set([
  ...['_', 'argv', 'entries', 'entry', 'require', 'plugin', 'output', 'outfile', 'ndjson', 'order', 'expose', 'signal'],
  ...['transform', 'globalTransform', 'postTransform', 'timeout', 'concurrency', 'maxCacheSize', 'cacheDir'],
  ...['cache', 'fileCache', 'packageCache', 'persistentCache'],
]);

function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototypes = [Object.prototype, null, Object.getPrototypeOf(process.env)];
  return isRecord(value) && prototypes.includes(Object.getPrototypeOf(value));
}

/** No getter is called, since it may load or throw. */
function isMainExport(value: unknown, loaded: NodeJS.Module | undefined): boolean {
  const exported: unknown = Object.getOwnPropertyDescriptor(loaded ?? {}, 'exports')?.value;
  return exported === value || Object.getOwnPropertyDescriptor(Object(exported), 'default')?.value === value;
}

/** The build script may make its export of anything. */
function modulesExporting(value: object): string[] {
  return Object.keys(require.cache)
    .filter((file) => require.cache[file]?.loaded && require.cache[file] !== require.main)
    .filter((file) => isMainExport(value, require.cache[file]))
    .sort();
}

export class Identities {
  private readonly exporters = new Map<object, string[]>();

  /** `code` is a function, or the file of a module. Throws `Unidentified`. */
  of(code: unknown, options: unknown): Identity {
    const modules: string[] = [];
    return { digest: digestOfValue(this.ofValue([code, options], modules, [])), modules };
  }

  /** A function is known by the module that exports it, or by the `cacheKey` that its author gave it. */
  private ofFunction(given: object & { name: string; cacheKey?: unknown }, modules: string[]): unknown {
    const files = remember(this.exporters, given, modulesExporting);
    modules.push(...files);
    if (given.cacheKey !== undefined) return [files, String(given), this.ofValue(given.cacheKey, modules, [])];
    if (files.length === 0) throw new Unidentified(`the function ${given.name || '(anonymous)'}`, given);
    return files;
  }

  private ofValue(value: unknown, modules: string[], holders: unknown[]): unknown {
    if (typeof value === 'function') return { function: this.ofFunction(value, modules) };
    if (typeof value !== 'object' || value === null || value instanceof RegExp)
      return { [typeof value]: String(value) };
    if (holders.includes(value)) throw new Unidentified('an option that holds itself', value);
    const inner = (item: unknown): unknown => this.ofValue(item, modules, [...holders, value]);
    if (Array.isArray(value)) return value.map(inner);
    if (!isPlainObject(value)) throw new Unidentified(`an option that is a ${value.constructor?.name}`, value);
    return {
      entries: Object.entries(value).map(([key, item]) => [key, key === '_flags' ? this.ofFlags(item) : inner(item)]),
    };
  }

  /** Every transform is shown the options of the whole build. Those that are not plain data are left out. */
  ofFlags(flags: unknown): unknown {
    return Object.entries(Object(flags)).flatMap(([name, value]) => {
      try {
        const isIdle = IDLE_FLAGS.has(name) || value === undefined || typeof value === 'function';
        return isIdle ? [] : [[name, JSON.stringify(value, (_key, item) => (isOpaque(item) ? undefined : item))]];
      } catch {
        return [];
      }
    });
  }
}

function isOpaque(value: unknown): boolean {
  return isRecord(value) && !isPlainObject(value);
}
