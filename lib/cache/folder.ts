import {
  appendFileSync,
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import path from 'node:path';
import { nodeCrypto } from '../libraries';

const OWN_NAME = /^[0-9a-f]{32}(\.[0-9a-f]{16})?\.depstream$/;
/** A half-written file of this age was left by a run that was killed. */
const ABANDONED_MS = 10 * 60 * 1000;

/** The cache folder, as seen by one walk. It touches no file there but its own kind. */
export class CacheFolder {
  private readonly stem: string;
  readonly file: string;

  constructor(
    readonly dir: string,
    stamp: string,
    readonly maxSize: number,
  ) {
    this.stem = path.join(dir, Buffer.from(stamp, 'base64url').toString('hex', 0, 16));
    this.file = `${this.stem}.depstream`;
  }

  /** One write, so that the batches of two runs do not mix. */
  extend(batch: Buffer, size: number): void {
    this.makeRoom(size);
    appendFileSync(this.file, batch);
  }

  /** Readers see the old file or the new one, whole. */
  replace(write: (descriptor: number) => void): void {
    mkdirSync(this.dir, { recursive: true });
    const partial = `${this.stem}.${nodeCrypto().randomBytes(8).toString('hex')}.depstream`;
    const descriptor = openSync(partial, 'wx');
    try {
      try {
        write(descriptor);
      } finally {
        closeSync(descriptor);
      }
      this.makeRoom(statSync(partial).size);
      renameSync(partial, this.file);
    } finally {
      rmSync(partial, { force: true });
    }
  }

  /** Keeps the file from being the next to go. */
  touch(): void {
    try {
      utimesSync(this.file, new Date(), new Date());
    } catch {
      // A cache that can only be read still serves.
    }
  }

  private makeRoom(needed: number): void {
    const others = readdirSync(this.dir).flatMap((name) => {
      const file = path.join(this.dir, name);
      const match = file !== this.file && OWN_NAME.exec(name);
      const stats = match && lstatSync(file, { throwIfNoEntry: false });
      return match && stats && stats.isFile() ? { file, stats, isPartial: Boolean(match[1]) } : [];
    });
    let total = needed;
    for (const { file, stats, isPartial } of others.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      if (!isPartial) total += stats.size;
      if (isPartial ? Date.now() - stats.mtimeMs > ABANDONED_MS : total > this.maxSize) rmSync(file, { force: true });
    }
  }
}
