// A cache file is a series of batches. Each is a head, entries, and an index of those, so a run reads only what it uses.
// A file for each entry would take longer to write than most records take to make.
import { nodeZlib } from '../libraries';

/** The checksum of the rest, and the lengths of the key, the data and the body. */
export const ENTRY_HEAD = 16;
/** The checksum of the rest and of the index, the number of entries, and their length. */
export const BATCH_HEAD = 16;
/** The hash of an entry's name, its length, and its place in the batch. */
const ROW = 14;

export interface EntryKey {
  /** The source file that it is about. Empty for an entry that others need. */
  file: string;
  /** Which step of the file's way it holds. */
  stage: string;
  /** Stands for what is known before the step is done. */
  digest: string;
  /** The digests of the entries that it needs. */
  needs: string[];
}

export interface Entry extends EntryKey {
  data: string;
  body: Buffer;
}

export interface Row {
  hash: number;
  length: number;
  offset: number;
}

export function nameOf({ file, stage, digest }: Omit<EntryKey, 'needs'>): string {
  return `${file}\0${stage}\0${digest}`;
}

export function hashOf(key: Omit<EntryKey, 'needs'>): number {
  return nodeZlib().crc32(nameOf(key));
}

export function bytesOfEntry(key: EntryKey, data: string, body: string | Buffer): Buffer {
  const parts = [[nameOf(key), ...key.needs].join('\0'), data, body];
  const bytes = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + Buffer.byteLength(part), ENTRY_HEAD));
  let at = ENTRY_HEAD;
  parts.forEach((part, index) => {
    const length = typeof part === 'string' ? bytes.write(part, at) : part.copy(bytes, at);
    bytes.writeUInt32LE(length, 4 + 4 * index);
    at += length;
  });
  bytes.writeUInt32LE(nodeZlib().crc32(bytes.subarray(4)));
  return bytes;
}

/** Gives nothing for an entry that is damaged. */
export function entryIn(bytes: Buffer): Entry | undefined {
  if (bytes.length <= ENTRY_HEAD || bytes.readUInt32LE() !== nodeZlib().crc32(bytes.subarray(4))) return undefined;
  const start = ENTRY_HEAD + bytes.readUInt32LE(4);
  const end = start + bytes.readUInt32LE(8);
  const [file, stage, digest, ...needs] = bytes.toString('utf8', ENTRY_HEAD, start).split('\0');
  return { file, stage, digest, needs, data: bytes.toString('utf8', start, end), body: bytes.subarray(end) };
}

function checksumOf(head: Buffer, index: Buffer): number {
  return nodeZlib().crc32(index, nodeZlib().crc32(head.subarray(4)));
}

/** What goes before and after the entries of a batch. */
export function frameOf(rows: Row[]): { head: Buffer; index: Buffer } {
  const [head, index] = [Buffer.alloc(BATCH_HEAD), Buffer.alloc(rows.length * ROW)];
  rows
    .toSorted((a, b) => a.hash - b.hash)
    .forEach(({ hash, length, offset }, row) => {
      index.writeUInt32LE(hash, row * ROW);
      index.writeUInt32LE(length, row * ROW + 4);
      index.writeUIntLE(offset, row * ROW + 8, 6);
    });
  head.writeUInt32LE(rows.length, 4);
  head.writeUIntLE(
    rows.reduce((sum, { length }) => sum + length, 0),
    8,
    6,
  );
  head.writeUInt32LE(checksumOf(head, index));
  return { head, index };
}

export function sizeOfBatch(entries: number, length: number): number {
  return BATCH_HEAD + length + entries * ROW;
}

export class Batch {
  private constructor(
    private readonly start: number,
    readonly end: number,
    private readonly index: Buffer,
  ) {}

  /** Gives nothing for a batch that is damaged or cut short. */
  static at(start: number, size: number, read: (offset: number, length: number) => Buffer): Batch | undefined {
    if (start + BATCH_HEAD > size) return undefined;
    const head = read(start, BATCH_HEAD);
    const [count, length] = [head.readUInt32LE(4), head.readUIntLE(8, 6)];
    const end = start + sizeOfBatch(count, length);
    if (count === 0 || end > size) return undefined;
    const index = read(end - count * ROW, count * ROW);
    return head.readUInt32LE() === checksumOf(head, index) ? new Batch(start + BATCH_HEAD, end, index) : undefined;
  }

  /** In the order of the file. */
  rows(): Row[] {
    return Array.from({ length: this.index.length / ROW }, (_, row) => this.row(row)).sort(
      (a, b) => a.offset - b.offset,
    );
  }

  find(hash: number): Row[] {
    const { index } = this;
    let low = 0;
    for (let high = index.length / ROW; low < high;) {
      const middle = (low + high) >>> 1;
      if (index.readUInt32LE(middle * ROW) < hash) low = middle + 1;
      else high = middle;
    }
    const rows: Row[] = [];
    while (low * ROW < index.length && index.readUInt32LE(low * ROW) === hash) rows.push(this.row(low++));
    return rows;
  }

  private row(row: number): Row {
    const { index, start } = this;
    const at = row * ROW;
    return {
      hash: index.readUInt32LE(at),
      length: index.readUInt32LE(at + 4),
      offset: start + index.readUIntLE(at + 8, 6),
    };
  }
}
