import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { codeOf, failure, messageOf, type DepstreamError } from '../errors';
import { DEFAULT_LIMITS } from '../limits';
import type { Warn } from '../types';
import { decodeText, withoutByteOrderMark } from './decode';

const CURES: Record<string, string> = {
  ENOENT: 'The file is gone or is a dangling link; restore it and run again.',
  EISDIR: 'Name a file, not a directory.',
  EACCES: 'Give this user permission to read it.',
  ELOOP: 'Remove the loop of symbolic links.',
  EMFILE: 'Raise the limit on open files (ulimit -n) or lower the concurrency option.',
};

// Nearly every source fits, which spares a stat call and an allocation for each.
const scratch = Buffer.allocUnsafeSlow(1 << 20);

export function unreadable(file: string, cause: unknown): DepstreamError {
  const code = codeOf(cause) ?? 'READ_FAILED';
  const reason = messageOf(cause);
  return failure(code, reason.includes(file) ? reason : `${reason} '${file}'`, { file, cause, cure: CURES[code] });
}

export function tooLarge(file: string, maxFileSize: number): DepstreamError {
  return failure('LIMIT_EXCEEDED', `${file} is larger than the maxFileSize limit of ${maxFileSize} bytes`, {
    file,
    cure: 'Raise maxFileSize (--max-file-size), or leave the file out.',
  });
}

/** Stops as soon as the file is known to be over the limit, and then gives nothing. */
function readUpTo(descriptor: number, limit: number): Buffer | undefined {
  let buffer = scratch;
  for (let length = 0; length <= limit;) {
    if (length === buffer.length) {
      const { size } = fstatSync(descriptor);
      if (size > limit) break;
      const larger = Buffer.allocUnsafeSlow(size >= length ? size + 1 : length * 2);
      buffer.copy(larger);
      buffer = larger;
    }
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
  }
  return undefined;
}

/** The bytes are only valid until the next read: decode or copy them at once. */
export function borrowBytes(file: string, maxFileSize: number = DEFAULT_LIMITS.maxFileSize): Buffer {
  let bytes: Buffer | undefined;
  try {
    const descriptor = openSync(file, 'r');
    try {
      bytes = readUpTo(descriptor, maxFileSize);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw unreadable(file, error);
  }
  if (!bytes) throw tooLarge(file, maxFileSize);
  return bytes;
}

export function readBytes(file: string, maxFileSize?: number): Buffer {
  return Buffer.from(borrowBytes(file, maxFileSize));
}

/** The decoded text, without a byte-order mark. */
export function readText(file: string, maxFileSize?: number, warn?: Warn): string {
  return withoutByteOrderMark(decodeText(borrowBytes(file, maxFileSize), file, warn));
}
