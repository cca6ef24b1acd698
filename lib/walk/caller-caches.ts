// The options `cache` and `persistentCache`, whose entries the caller keeps.
import { isDeepStrictEqual } from 'node:util';
import { digestOf } from '../cache/digest';
import { answersTo, canKeep, pack, unpack, type PackedRecord } from '../cache/packed';
import { getOwn, setOwn } from '../collections';
import type { FileRecord } from '../describe/record';
import { failure } from '../errors';
import type { Deps, EdgeKind } from '../types';
import type { WalkContext } from './context';
import type { Loaded, Module } from './module';
import type { CacheCallback, CacheEntry, PersistentCache } from './options';
import { hookError } from './supervisor';

export type Given = string | Uint8Array | undefined;

export interface Maker {
  /** Takes a file, or what is given in its place, through all its steps. */
  make(module: Module, given?: Given): Loaded | Promise<Loaded>;
  /** Makes the best of an entry that has only a source and specifiers. */
  fromEntry(module: Module, entry: CacheEntry): FileRecord;
}

/** The record behind an entry. Without one, the file is to be read again. */
interface Whole {
  stamp: string;
  answers: string;
  record?: PackedRecord;
}

/** watchify makes its entries from rows. The records behind them live as long as its cache does. */
const recordsBehind = new WeakMap<object, Map<string, Whole & { source: string; deps: Deps }>>();

export class CallerCaches {
  constructor(
    private readonly context: WalkContext,
    private readonly maker: Maker,
  ) {}

  /** Gives nothing if neither option has a say about the module. */
  load(module: Module): Loaded | Promise<Loaded> | undefined {
    const { cache, persistentCache } = this.context.options;
    const entry = getOwn(cache, module.file);
    if (!cache || !entry) return persistentCache && this.throughHook(module, persistentCache);
    const whole = recordsBehind.get(cache)?.get(module.file);
    const isOurs =
      whole?.source === entry.source && whole.stamp === this.context.stamp && isDeepStrictEqual(whole.deps, entry.deps);
    // An installed package does not change under a watcher, so its lookups stand.
    const { production } = this.context.policy;
    const knownDeps = this.context.isTopLevel(module.file) || production ? undefined : entry.deps;
    if (isOurs) return this.fromWhole(module, whole, entry.source, knownDeps);
    // A row is no part of a production build, nor the other way round.
    if (production || entry.merged) return this.maker.make(module);
    return { ...this.maker.fromEntry(module, entry), knownDeps: entry.deps };
  }

  /** Call with each row. */
  remember({ file }: Module, record: Loaded, deps: Deps): void {
    const { cache } = this.context.options;
    if (!cache || record.knownDeps) return;
    // watchify fills its cache from rows, and merged rows tell it nothing.
    if (this.context.policy.production) cache[file] = { source: record.source, deps, merged: true };
    const records = recordsBehind.get(cache) ?? new Map();
    recordsBehind.set(cache, records.set(file, { ...this.wholeOf(file, record), source: record.source, deps }));
  }

  private wholeOf(file: string, record: FileRecord): Whole {
    const { stamp, project } = this.context;
    return {
      stamp,
      answers: answersTo(record, project, file),
      record: canKeep(record) ? pack(record, record.source) : undefined,
    };
  }

  private fromWhole(
    module: Module,
    { record, answers }: Whole,
    source: string,
    knownDeps?: CacheEntry['deps'],
  ): Loaded | Promise<Loaded> {
    const holds = record && answersTo(record, this.context.project, module.file) === answers;
    return holds ? Object.assign(unpack(record, source, source), { knownDeps }) : this.maker.make(module);
  }

  private entryOf({ file, pkg }: Module, record: FileRecord): CacheEntry {
    const { source, edges } = record;
    const deps: CacheEntry['deps'] = {};
    const kinds: Record<string, EdgeKind> = {};
    for (const { id, kind } of edges) {
      setOwn(deps, id, true);
      if (kind !== 'require') setOwn(kinds, id, kind);
    }
    const entry = { source, package: pkg, deps, ...(Object.keys(kinds).length > 0 && { kinds }) };
    const whole = JSON.stringify(this.wholeOf(file, record));
    return { ...entry, ...(this.context.policy.production && { merged: true }), record: sealOf(entry, whole) + whole };
  }

  private async throughHook(module: Module, persistentCache: PersistentCache): Promise<Loaded> {
    const { file, request, pkg } = module;
    const { host, supervisor, stamp } = this.context;
    let fresh: { record: Loaded; entry: CacheEntry } | undefined;
    const fallback = (given: Given | null, callback: CacheCallback): void => {
      const build = async (): Promise<CacheEntry> => {
        const record = await this.maker.make(module, given || undefined);
        fresh = { record, entry: this.entryOf(module, record) };
        return fresh.entry;
      };
      build()
        .then((entry) => callback(null, entry), callback)
        .catch((thrown) => host.abort(hookError(thrown, 'persistentCache', file)));
    };
    const [error, entry] = await supervisor.callHook<Parameters<CacheCallback>>('persistentCache', file, (callback) =>
      persistentCache(file, request, pkg, fallback, callback),
    );
    if (error) throw hookError(error, 'persistentCache', file);
    if (typeof entry?.source !== 'string') {
      throw failure('HOOK_FAILED', `The persistentCache hook gave no source for ${file}`, {
        file,
        cure: 'Call back with { source, package, deps }.',
      });
    }
    if (fresh?.record.source === entry.source && Object.keys(entry.deps).length === fresh.record.edges.length)
      return fresh.record;
    const whole = wholeIn(entry);
    if (whole?.stamp === stamp) return this.fromWhole(module, whole, entry.source);
    return this.context.policy.production || entry.merged
      ? this.maker.make(module)
      : this.maker.fromEntry(module, entry);
  }
}

/** The caller may change an entry's source or specifiers, and then those hold. */
function sealOf({ source, deps }: CacheEntry, whole: string): string {
  return digestOf(JSON.stringify([Object.keys(deps ?? {}).sort(), whole]) + source);
}

function wholeIn(entry: CacheEntry): Whole | undefined {
  const text = typeof entry.record === 'string' ? entry.record : '';
  const whole = text.slice(Math.max(0, text.indexOf('{')));
  return text && text === sealOf(entry, whole) + whole ? (JSON.parse(whole) as Whole) : undefined;
}
