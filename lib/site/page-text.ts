// Edits of a page that leave the rest of its bytes as they are.
import { isUtf8 } from 'node:buffer';
import type { Attribute, Tag } from '../detect/markup/tags';
import { applySettled, insertion, type Edit } from '../edits';
import { decodeText, utf16Encoding } from '../files/decode';

/** In Latin-1 every byte is a character, so a page in any other encoding of single bytes comes back whole. */
export function pageText(bytes: Buffer, file: string): string {
  if (utf16Encoding(bytes)) return decodeText(bytes, file);
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

export function editedPage(bytes: Buffer, text: string, edits: Edit[]): Buffer {
  const edited = applySettled(
    text,
    edits.toSorted((a, b) => a.start - b.start || a.end - b.end),
  );
  const wide = utf16Encoding(bytes);
  if (!wide) return Buffer.from(edited, isUtf8(bytes) ? 'utf8' : 'latin1');
  const result = Buffer.from(edited[0] === '\ufeff' ? edited : `\ufeff${edited}`, 'utf16le');
  return wide === 'utf-16be' ? result.swap16() : result;
}

function escaped(value: string, quote: string): string {
  return value.replace(/[&<"']|[^\0-\xff]/gu, (character) =>
    `"'`.includes(character) && character !== quote ? character : `&#${character.codePointAt(0)};`,
  );
}

export function attribute(name: string, value: string): string {
  return ` ${name}="${escaped(value, '"')}"`;
}

/** It keeps its quotes. */
export function withValue(text: string, { offset, end }: Attribute, value: string): Edit {
  const quote = text[offset - 1];
  if (quote === '"' || quote === "'") return { start: offset, end: end - 1, text: escaped(value, quote) };
  return { start: offset, end, text: `"${escaped(value, '"')}"` };
}

export function without(text: string, attribute: Attribute | undefined): Edit[] {
  if (!attribute) return [];
  const { start, end } = attribute;
  return [{ start: text[start - 1] === ' ' && /[\s>]/.test(text[end]) ? start - 1 : start, end, text: '' }];
}

export function withAttributes({ start, name }: Tag, attributes: string): Edit {
  return insertion(start + 1 + name.length, attributes);
}

/** New tags before one that is there, each on a line of its own if that has one. */
export function before(text: string, offset: number, tags: string[]): Edit {
  const indent = /\r?\n[ \t]*$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[0] ?? '';
  return insertion(offset, tags.map((tag) => tag + indent).join(''));
}
