// Errors and warnings as people read them.
import path from 'node:path';
import { remember } from './collections';
import { describePlace, messageOf, type DepstreamError } from './errors';
import { isInside } from './paths';
import type { Warning } from './types';

// module-deps makes up a file that requires each entry.
const NO_IMPORTER = / from '[^'\n]*_fake\.js'|\n {4}required by .*_fake\.js$/gm;
const NAMES_OF_USER = /(?<=Cannot find (?:module|the \w+) ')[^]*?(?='(?: from |, used at ))/;
// Transforms colour their messages, and escapes in their place would make those unreadable.
const COLOURS = /\p{Cc}\[[\d;]*m/gu;
const MOST_NAMED = 12;
const MOST_PLACES = 5;

export function shortPath(file: string): string {
  return printable(isInside('.', file) ? path.relative('.', file) || '.' : file);
}

function describeChain(chain: string[]): string {
  const files = chain.length > 8 ? [...chain.slice(0, 3), `(${chain.length - 7} more)`, ...chain.slice(-4)] : chain;
  return files.map((file) => (path.isAbsolute(file) ? shortPath(file) : file)).join(' > ');
}

/** Control characters in a file's name must not steer the terminal or break a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '\ufffd'),
  );
}

/** For a message whose line breaks are its own. */
export function printableLines(text: string): string {
  return text.replace(/[^\n]+/g, (line) => printable(line.replace(/\r$/, '')));
}

/** The lines of an error: its message, place, code frame, chain and cure. */
export function describeError(thrown: unknown): string[] {
  const { file, line, column, frame, chain = [], cure } = (thrown ?? {}) as Partial<DepstreamError>;
  const message = messageOf(thrown).replace(NAMES_OF_USER, printable);
  // Node appends the stack of requiring modules, which here is our own.
  const lines = [
    (file ? message.replaceAll(file, () => printable(file)) : message)
      .replace(COLOURS, '')
      .replace(/\nRequire stack:(?:\n- \S*)+/, '')
      .replace(NO_IMPORTER, ''),
  ];
  if (file && line) lines.push('', describePlace({ file: shortPath(file), line, column }));
  else if (file && !lines[0].includes(printable(file))) lines.push(`File: ${shortPath(file)}`);
  if (frame) lines.push(frame);
  if (chain.length > 1) lines.push(`Reached by: ${describeChain(chain)}`);
  if (cure) lines.push(printable(cure));
  return lines.map(printableLines);
}

export function firstFew(names: string[], most = MOST_NAMED): string {
  return [...names.slice(0, most), ...(names.length > most ? [`and ${names.length - most} more`] : [])].join(', ');
}

/** A few specifiers, each with the file that holds it. */
export function describeSpecifiers(found: ReadonlyMap<string, string>): string {
  return firstFew(
    [...found].map(([id, file]) => (file.endsWith('_fake.js') ? `'${id}'` : `'${id}' (${shortPath(file)})`)),
  );
}

/** Gathers warnings, so that a thousand of one kind take one line. */
export class WarningSummary {
  private readonly byCode = new Map<string, Map<string, Warning>>();

  add(warning: Warning): void {
    remember(this.byCode, warning.code, () => new Map<string, Warning>()).set(warning.message, warning);
  }

  /** For each kind so far, the first warning in full and the places of a few others. */
  take(): string[] {
    const kinds = Array.from(this.byCode.values(), (kind) => [...kind.values()]);
    this.byCode.clear();
    return kinds.map(([first, ...others]) => {
      const places = others
        .slice(0, MOST_PLACES)
        .map((other) => describePlace({ ...other, file: shortPath(other.file) }));
      const more = others.length > MOST_PLACES ? ` and ${others.length - MOST_PLACES} more` : '';
      return printable(others.length > 0 ? `${first.message} (likewise ${places.join(', ')}${more})` : first.message);
    });
  }
}
