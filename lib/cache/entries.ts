// One file of a cache folder: a list of entries, each with a checksum. A file for each entry would take longer to
// write than most records take to make.
import { nodeZlib } from '../libraries';

/** The checksum of the rest, and the lengths of the key, the data and the text. */
const HEAD = 16;

export interface Entry {
  key: string;
  /** The entry as it is stored. */
  bytes: Buffer;
}

export function entryOf(key: string, data: string, text = ''): Entry {
  const parts = [key, data, text];
  const bytes = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + Buffer.byteLength(part), HEAD));
  let at = HEAD;
  parts.forEach((part, index) => {
    const length = bytes.write(part, at);
    bytes.writeUInt32LE(length, 4 + 4 * index);
    at += length;
  });
  bytes.writeUInt32LE(nodeZlib().crc32(bytes.subarray(4)));
  return { key, bytes };
}

/** Gives nothing for an entry that is damaged. */
export function open({ bytes }: Entry): { data: string; text: Buffer } | undefined {
  if (bytes.readUInt32LE() !== nodeZlib().crc32(bytes.subarray(4))) return undefined;
  const start = HEAD + bytes.readUInt32LE(4);
  const end = start + bytes.readUInt32LE(8);
  return { data: bytes.toString('utf8', start, end), text: bytes.subarray(end) };
}

/** The entries up to the first one that is cut short. */
export function entriesIn(bytes: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (let at = 0; at + HEAD <= bytes.length;) {
    const keyEnd = at + HEAD + bytes.readUInt32LE(at + 4);
    const end = keyEnd + bytes.readUInt32LE(at + 8) + bytes.readUInt32LE(at + 12);
    if (end > bytes.length || keyEnd === at + HEAD) break;
    const key = bytes.toString('utf8', at + HEAD, keyEnd);
    entries.set(key, { key, bytes: bytes.subarray(at, end) });
    at = end;
  }
  return entries;
}
