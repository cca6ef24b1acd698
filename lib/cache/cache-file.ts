import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { Batch, entryIn, hashOf, nameOf, type Entry, type EntryKey, type Row } from './entries';

/** A cache file as it was when it was opened. One that cannot be read is empty. */
export class CacheFile {
  /** The newest comes first. */
  readonly batches: Batch[] = [];
  readonly size: number = 0;
  private descriptor?: number;

  constructor(file: string) {
    try {
      // A pipe of that name would never open.
      this.descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
      this.size = fstatSync(this.descriptor).size;
    } catch {
      return;
    }
    for (let batch = this.batchAt(0); batch; batch = this.batchAt(batch.end)) this.batches.unshift(batch);
  }

  /** Nothing is damaged or half-written, so a batch that is added will be found. */
  get isWhole(): boolean {
    return this.batches[0]?.end === this.size;
  }

  *find(key: Omit<EntryKey, 'needs'>): Generator<{ entry: Entry; row: Row }> {
    const hash = hashOf(key);
    for (const batch of this.batches)
      for (const row of batch.find(hash)) {
        const entry = entryIn(this.read(row.offset, row.length));
        if (entry && nameOf(entry) === nameOf(key)) yield { entry, row };
      }
  }

  /** What cannot be read is zeros, which no checksum accepts. */
  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    try {
      return bytes.fill(0, readSync(this.descriptor as number, bytes, 0, length, offset));
    } catch {
      return bytes.fill(0);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private batchAt(start: number): Batch | undefined {
    return Batch.at(start, this.size, (offset, length) => this.read(offset, length));
  }
}
