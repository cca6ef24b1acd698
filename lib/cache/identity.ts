// Says what a transform and its options are, in plain data that is the same in another process.
import { statSync } from 'node:fs';
import path from 'node:path';
import { isRecord, remember } from '../collections';
import type { Settings } from './settings';

/** Its message says what could not be identified. */
export class Unidentified extends Error {}

/** Options of a walk or a bundler that cannot change what becomes of one file. */
const IDLE_FLAGS = new Set([
  ...['_', 'argv', 'entries', 'entry', 'require', 'plugin', 'output', 'outfile', 'ndjson', 'order', 'expose', 'signal'],
  ...['transform', 'globalTransform', 'postTransform', 'timeout', 'concurrency', 'maxCacheSize', 'cacheDir'],
  ...['cache', 'fileCache', 'packageCache', 'persistentCache'],
]);

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return value === process.env || (isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value)));
}

function isFile(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** No getter is called, since it may load or throw. */
function isMainExport(value: unknown, loaded: NodeJS.Module | undefined): boolean {
  const exported: unknown = Object.getOwnPropertyDescriptor(loaded ?? {}, 'exports')?.value;
  return exported === value || Object.getOwnPropertyDescriptor(Object(exported), 'default')?.value === value;
}

export class Identities {
  /** The modules whose functions were met. */
  readonly modules = new Set<string>();
  private readonly functions = new Map<object, unknown>();

  constructor(
    private readonly basedir: string,
    private readonly settings: Settings,
  ) {}

  /** A function is known by the module that exports it, or by the `cacheKey` that its author gave it. */
  ofFunction(given: object & { name: string; cacheKey?: unknown }): unknown {
    const identity = remember(this.functions, given, () => {
      const files = Object.keys(require.cache).filter((file) => isMainExport(given, require.cache[file]));
      for (const file of files) this.modules.add(file);
      if (given.cacheKey !== undefined) return [files.sort(), String(given), this.ofValue(given.cacheKey)];
      return files.length > 0 ? files.sort() : undefined;
    });
    if (identity === undefined) throw new Unidentified(`the function ${given.name || '(anonymous)'}`);
    return identity;
  }

  /** A string that names a file stands for that file too. */
  ofValue(value: unknown, holders: unknown[] = []): unknown {
    if (typeof value === 'function') return { function: this.ofFunction(value) };
    if (typeof value === 'string') {
      const file = path.resolve(this.basedir, value);
      return isFile(file) ? { file: [value, this.settings.of(file)] } : value;
    }
    if (typeof value !== 'object' || value === null || value instanceof RegExp)
      return { [typeof value]: String(value) };
    if (holders.includes(value)) throw new Unidentified('an option that holds itself');
    const inner = (item: unknown): unknown => this.ofValue(item, [...holders, value]);
    if (Array.isArray(value)) return value.map(inner);
    if (!isPlainObject(value)) throw new Unidentified(`an option that is a ${value.constructor?.name}`);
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
