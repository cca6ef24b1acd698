import { isAscii, isUtf8 } from 'node:buffer';
import type { Warn } from '../types';

// Over Latin-1 text, where a character is a byte: the well-formed multi-byte sequences of UTF-8.
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

export function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** Control bytes that text never holds, unless it is UTF-16. */
export function looksBinary(bytes: Buffer): boolean {
  return !utf16Encoding(bytes) && !isUtf8(bytes) && bytes.subarray(0, 8000).includes(0);
}

/** Decodes a file as people save them. A UTF-8 byte-order mark is kept, as module-deps keeps it. */
export function decodeText(bytes: Buffer, file: string, warn?: Warn): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString();
  warn?.({ code: 'NOT_UTF8', file, message: `${file} is not valid UTF-8 and was read as Latin-1; save it as UTF-8` });
  // One stray byte must not garble the rest of a file that is otherwise UTF-8.
  return bytes.toString('latin1').replace(UTF8_SEQUENCE, (sequence) => Buffer.from(sequence, 'latin1').toString());
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function textOf(source: string | Uint8Array, file: string, warn?: Warn): string {
  return typeof source === 'string' ? source : decodeText(asBuffer(source), file, warn);
}

export function withoutByteOrderMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}
