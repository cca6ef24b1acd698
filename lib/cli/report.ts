import { codeOf } from '../errors';
import { WarningSummary, describeError, describeSpecifiers, printable, printableLines } from '../messages';
import type { Warning } from '../types';
import type { Parent } from '../walk/options';
import { isTerminal, printError } from './output';

const QUIET_MS = 500;
const REDRAW_MS = 100;

/** Everything that a command says on standard error. */
export class Report {
  private readonly skipped = { missing: new Map<string, string>(), builtin: new Map<string, string>() };
  private readonly warnings = new WarningSummary();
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
    this.warnings.add(warning);
  }

  tell(message: string): void {
    this.say(`${this.command}: ${message}`);
  }

  warn(message: string): void {
    this.say(`${this.command}: warning: ${printable(message)}`);
  }

  /** Sums up the warnings, and everything that was left out of the graph. */
  finish(): void {
    this.summarize();
    const parts = Object.entries({ 'not found': this.skipped.missing, 'Node built-ins': this.skipped.builtin }).flatMap(
      ([title, found]) => (found.size > 0 ? `${title}: ${describeSpecifiers(found)}` : []),
    );
    if (parts.length > 0) this.warn(`left out, ${parts.join('; ')}`);
    this.clearProgress();
  }

  error(thrown: unknown): void {
    this.summarize();
    const lines = describeError(thrown);
    if (codeOf(thrown) === 'USAGE') lines.push(`See ${this.command} --help.`);
    this.say(`${this.command}: ${lines.join('\n')}`);
  }

  private summarize(): void {
    for (const line of this.warnings.take()) this.warn(line);
  }

  private say(text: string): void {
    this.clearProgress();
    printError(`${printableLines(text)}\n`);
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
