import { existsSync, writeFileSync, writeSync } from 'node:fs';
import { remember } from '../collections';
import { CacheFile } from './cache-file';
import {
  BATCH_HEAD,
  bytesOfEntry,
  entryIn,
  frameOf,
  hashOf,
  nameOf,
  sizeOfBatch,
  type Entry,
  type EntryKey,
  type Row,
} from './entries';
import type { CacheFolder } from './folder';

/** Enough for two branches or settings in turn, and an edit. */
const MOST_VERSIONS = 3;
const MOST_BATCHES = 200;
/** A smaller file takes no longer to write anew. */
const SMALLEST_TO_EXTEND = 2 ** 20;
/** The part of its limit to which a full file is cut, so that the next runs need not do that again. */
const AFTER_CUT = 0.8;

/** The key of an entry that others need. */
export function sharedKey(digest: string): EntryKey {
  return { file: '', stage: '', digest, needs: [] };
}

/** The entries of one walk: those that it found, and those that it made. */
export class Store {
  private readonly found: CacheFile;
  private readonly used: Row[] = [];
  private readonly made: { key: EntryKey; bytes: Buffer }[] = [];

  constructor(private readonly folder: CacheFolder) {
    this.found = new CacheFile(folder.file);
  }

  /** Gives what `open` makes of the newest entry that it accepts. */
  get<T>(key: Omit<EntryKey, 'needs'>, open: (entry: Entry) => T | undefined): T | undefined {
    for (const { entry, row } of this.found.find(key)) {
      const value = open(entry);
      if (value === undefined) continue;
      this.used.push(row);
      return value;
    }
    return undefined;
  }

  set(key: EntryKey, data: string, body: string | Buffer = ''): void {
    this.made.push({ key, bytes: bytesOfEntry(key, data, body) });
  }

  /** Adds a batch. Now and then it writes the file anew, without what is out of date. */
  save(): void {
    const { folder, found, made } = this;
    // Another run may have written in the meantime.
    const latest = made.length > 0 ? new CacheFile(folder.file) : undefined;
    try {
      if (!latest) return folder.touch();
      const { batches, size, isWhole } = latest;
      const total =
        size +
        sizeOfBatch(
          made.length,
          made.reduce((sum, { bytes }) => sum + bytes.length, 0),
        );
      const isFull = total > folder.maxSize;
      if (
        isWhole &&
        size > SMALLEST_TO_EXTEND &&
        !isFull &&
        batches.length < MOST_BATCHES &&
        total < 2 * batches[batches.length - 1].end
      )
        return folder.extend(this.batch(), total);
      folder.replace((descriptor) => this.writeAll(descriptor, latest, isFull));
    } finally {
      latest?.close();
      found.close();
    }
  }

  private batch(): Buffer {
    let end = 0;
    const rows = this.made.map(({ key, bytes: { length } }) => ({
      hash: hashOf(key),
      length,
      offset: (end += length) - length,
    }));
    const { head, index } = frameOf(rows);
    return Buffer.concat([head, ...this.made.map(({ bytes }) => bytes), index]);
  }

  /** The newest come first, and only one is in memory at a time. */
  private *candidates(latest: CacheFile): Generator<{ bytes: Buffer; isOfThisWalk: boolean }> {
    for (const { bytes } of this.made) yield { bytes, isOfThisWalk: true };
    for (const { offset, length } of this.used) yield { bytes: this.found.read(offset, length), isOfThisWalk: true };
    for (const batch of latest.batches)
      for (const { offset, length } of batch.rows()) yield { bytes: latest.read(offset, length), isOfThisWalk: false };
  }

  private writeAll(descriptor: number, latest: CacheFile, isFull: boolean): void {
    const { maxSize } = this.folder;
    const rows: Row[] = [];
    const versions = new Map<string, string[]>();
    const shared = new Set<string>();
    let offset = 0;
    const write = (key: EntryKey, bytes: Buffer, room: number): boolean => {
      if (sizeOfBatch(rows.length + 1, offset + bytes.length) > room) return false;
      writeFileSync(descriptor, bytes);
      rows.push({ hash: hashOf(key), length: bytes.length, offset });
      offset += bytes.length;
      return true;
    };
    const writeShared = (digest: string): void => {
      if (shared.has(digest)) return;
      shared.add(digest);
      const key = sharedKey(digest);
      const [found] = latest.find(key);
      const bytes =
        this.made.find((item) => item.key.digest === digest)?.bytes ??
        (found && latest.read(found.row.offset, found.row.length));
      if (bytes) write(key, bytes, maxSize);
    };
    writeFileSync(descriptor, Buffer.alloc(BATCH_HEAD));
    for (const { bytes, isOfThisWalk } of this.candidates(latest)) {
      const entry = entryIn(bytes);
      if (!entry?.file) continue;
      const kept = remember(versions, nameOf({ ...entry, digest: '' }), () => []);
      const version = [entry.digest, ...entry.needs].join();
      if (kept.includes(version) || kept.length === MOST_VERSIONS) continue;
      if (!isOfThisWalk && kept.length === 0 && !existsSync(entry.file)) continue;
      if (!write(entry, bytes, isFull && !isOfThisWalk ? maxSize * AFTER_CUT : maxSize)) continue;
      kept.push(version);
      entry.needs.forEach(writeShared);
    }
    const { head, index } = frameOf(rows);
    writeFileSync(descriptor, index);
    writeSync(descriptor, head, 0, head.length, 0);
  }
}
