import path from 'node:path';
import { remember } from '../collections';
import { describePlace, messageOf, type DepstreamError } from '../errors';
import { isInside } from '../paths';
import type { Warning } from '../types';
import type { Parent } from '../walk/options';
import { isTerminal, printError, printable } from './output';

const QUIET_MS = 500;
const REDRAW_MS = 100;
const MOST_NAMED = 12;
const MOST_PLACES = 5;

function shortPath(file: string): string {
  return printable(isInside('.', file) ? path.relative('.', file) || '.' : file);
}

function describeChain(chain: string[]): string {
  const files = chain.length > 8 ? [...chain.slice(0, 3), `(${chain.length - 7} more)`, ...chain.slice(-4)] : chain;
  return files.map((file) => (path.isAbsolute(file) ? shortPath(file) : file)).join(' > ');
}

/** Everything that a command says on standard error. */
export class Report {
  private readonly skipped = { missing: new Map<string, string>(), builtin: new Map<string, string>() };
  private readonly warnings = new Map<string, Map<string, Warning>>();
  private files = 0;
  private nextDraw = Date.now() + QUIET_MS;
  private onTerminal?: boolean;
  private drawn = false;

  constructor(private readonly command: string) {}

  /** Takes the events of a walk or a stream. */
  hear(event: string, first: unknown, second: unknown): void {
    if (event === 'file') this.progress();
    else if (event === 'warning') this.note(first as Warning);
    else if ((event === 'missing' || event === 'builtin') && !this.skipped[event].has(first as string)) {
      this.skipped[event].set(first as string, (second as Parent).filename);
    }
  }

  /** Keeps a warning for the summary of its kind. */
  note(warning: Warning): void {
    remember(this.warnings, warning.code, () => new Map<string, Warning>()).set(warning.message, warning);
  }

  warn(message: string): void {
    this.say(`${this.command}: warning: ${printable(message)}`);
  }

  /** Sums up the warnings, and everything that was left out of the graph. */
  finish(): void {
    this.summarize();
    const parts = Object.entries({ 'not found': this.skipped.missing, 'Node built-ins': this.skipped.builtin }).flatMap(
      ([title, found]) => {
        const names = [...found].slice(0, MOST_NAMED).map(([id, file]) => `'${id}' (${shortPath(file)})`);
        if (found.size > MOST_NAMED) names.push(`and ${found.size - MOST_NAMED} more`);
        return found.size > 0 ? `${title}: ${names.join(', ')}` : [];
      },
    );
    if (parts.length > 0) this.warn(`left out, ${parts.join('; ')}`);
    this.clearProgress();
  }

  error(thrown: unknown): void {
    this.summarize();
    const { file, line, column, frame, chain = [], cure, code } = (thrown ?? {}) as Partial<DepstreamError>;
    // Node appends the stack of requiring modules, which here is our own.
    const lines = [`${this.command}: ${messageOf(thrown).replace(/\nRequire stack:(?:\n- \S*)+/, '')}`];
    if (file && line) lines.push('', describePlace({ file: shortPath(file), line, column }));
    else if (file && !lines[0].includes(file)) lines.push(`File: ${shortPath(file)}`);
    if (frame) lines.push(frame);
    if (chain.length > 1) lines.push(`Reached by: ${describeChain(chain)}`);
    if (cure) lines.push(cure);
    if (code === 'USAGE') lines.push(`See ${this.command} --help.`);
    this.say(lines.join('\n'));
  }

  /** One line for each kind of warning: the first in full, and the places of a few others. */
  private summarize(): void {
    for (const [first, ...others] of Array.from(this.warnings.values(), (kind) => [...kind.values()])) {
      const places = others
        .slice(0, MOST_PLACES)
        .map((other) => describePlace({ ...other, file: shortPath(other.file) }));
      const more = others.length > MOST_PLACES ? ` and ${others.length - MOST_PLACES} more` : '';
      this.warn(others.length > 0 ? `${first.message} (likewise ${places.join(', ')}${more})` : first.message);
    }
    this.warnings.clear();
  }

  private say(text: string): void {
    this.clearProgress();
    printError(`${text}\n`);
  }

  private progress(): void {
    this.files++;
    // Rows that go to the same terminal are progress enough.
    if (Date.now() < this.nextDraw || !(this.onTerminal ??= isTerminal(2) && !isTerminal(1))) return;
    this.nextDraw = Date.now() + REDRAW_MS;
    this.drawn = true;
    printError(`\r${this.command}: ${this.files} files`);
  }

  private clearProgress(): void {
    if (this.drawn) printError('\r\x1b[K');
    this.drawn = false;
  }
}
