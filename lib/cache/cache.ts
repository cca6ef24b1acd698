import { messageOf } from '../errors';
import type { Project } from '../resolve/project';
import type { Warn } from '../types';
import type { CacheFolder } from './folder';
import { RecordCache } from './record-cache';
import { Store } from './store';
import { TransformCache, type TransformSettings } from './transform-cache';

/** Keeps the work of one walk in a folder. No fault of that folder's fails the walk. */
export class Cache {
  readonly records: RecordCache;
  private readonly store: Store;
  private knownTransforms?: TransformCache;
  private isClosed = false;

  constructor(
    private readonly folder: CacheFolder,
    project: Project,
    private readonly settings: TransformSettings,
  ) {
    this.store = new Store(folder);
    this.records = new RecordCache(this.store, project);
  }

  /** Gives nothing once the walk has ended. */
  get transforms(): TransformCache | undefined {
    return this.isClosed ? undefined : (this.knownTransforms ??= new TransformCache(this.store, this.settings));
  }

  /** Writes what is new, also after a walk that failed. */
  close(warn: Warn): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const { dir } = this.folder;
    let reasons: string[] = [];
    try {
      reasons = this.knownTransforms?.close() ?? [];
      this.store.save();
    } catch (error) {
      const message = `The cache in ${dir} cannot be written (${messageOf(error)}); free some space, or name a folder that you may write to`;
      warn({ code: 'CACHE_NOT_WRITTEN', file: dir, message });
    }
    if (reasons.length > 0) warn({ code: 'NOT_CACHED', file: dir, message: reasons.join('. ') });
  }
}
