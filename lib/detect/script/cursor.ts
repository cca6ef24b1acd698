import {
  BACKSLASH,
  BACKTICK,
  CLOSE_BRACE,
  DOUBLE_QUOTE,
  LESS_THAN,
  MINUS,
  OPEN_BRACE,
  PLUS,
  SINGLE_QUOTE,
  SLASH,
  endOfLine,
  endOfRegExp,
  endOfString,
  skipComment,
} from '../characters';
import type { Dialect } from './dialect';
import { Lookback } from './lookback';

// The only characters that can change how the text after them is read. The regular expression engine
// skips the rest, which in a short-lived process is several times faster than a loop.
const LANDMARK = /["'`/\\]|<(?![ =])|(?<![\w$])-->/g;
const LANDMARK_IN_TEMPLATE = new RegExp(`[{}]|${LANDMARK.source}`, 'g');
const LINE_BREAK = /[\n\r\u2028\u2029]/;
const TEMPLATE_STOP = /[`\\]|\$\{/g;

/**
 * Moves forward through JavaScript without building tokens, and knows whether a place is code or lies
 * in a comment, string, template or regular expression. Where only a parser could tell, it makes the
 * likelier guess and gives up.
 */
export class CodeCursor {
  /** Where the first guess was made. */
  private firstGuess = Infinity;
  /** The first index not yet looked at. */
  at = 0;
  readonly typescript: boolean;
  readonly behind: Lookback;
  private readonly jsx: boolean;
  /** For each counted brace that is open, whether it is a `${`. */
  private readonly braces: boolean[] = [];
  /** The last index of the next landmark, kept so that no text is searched twice. */
  private landmark = -1;

  constructor(
    private readonly source: string,
    dialect: Dialect,
  ) {
    this.typescript = dialect.typed;
    this.jsx = dialect.jsx;
    this.behind = new Lookback(source, this.typescript);
    if (source.startsWith('#!') || source.startsWith('\ufeff#!')) {
      this.at = endOfLine(source, 0);
      this.behind.comments.add(0, this.at - 1);
    }
  }

  get unsure(): boolean {
    return this.firstGuess < Infinity;
  }

  /** Notes that only a parser could tell how the text goes on from here. */
  giveUp(): void {
    this.firstGuess = Math.min(this.firstGuess, this.at);
  }

  /** The place may be one that the cursor has passed. */
  isLikelyCode(index: number): boolean {
    if (index >= this.at) return this.reach(index);
    return !this.behind.comments.covers(index) && !this.behind.literals.covers(index);
  }

  /** False only for a place that surely lies in a comment or literal. */
  mayBeCode(index: number): boolean {
    return index >= this.firstGuess || this.isLikelyCode(index) || index >= this.firstGuess;
  }

  /** Inside a template's expression, or a block that `enterBlock` was told of. */
  get countsBraces(): boolean {
    return this.braces.length > 0;
  }

  get inBlock(): boolean {
    return this.braces[0] === false;
  }

  enterBlock(brace: number): void {
    if (!this.reach(brace)) return;
    this.at = this.endOfToken(brace) + 1;
    this.landmark = -1;
  }

  /** Moves on to `target` and tells whether it is code. Otherwise it stops after what holds the target. */
  reach(target: number): boolean {
    while (this.at < target) {
      if (this.landmark < this.at) {
        const pattern = this.countsBraces ? LANDMARK_IN_TEMPLATE : LANDMARK;
        pattern.lastIndex = this.at;
        this.landmark = pattern.test(this.source) ? pattern.lastIndex - 1 : this.source.length;
      }
      this.at = this.landmark < target ? this.endOfToken(this.landmark) + 1 : target;
    }
    return this.at === target;
  }

  /** The last index of what starts at a landmark. */
  endOfToken(start: number): number {
    const { source, behind } = this;
    const code = source.charCodeAt(start);
    switch (code) {
      case SINGLE_QUOTE:
      case DOUBLE_QUOTE:
        return this.literal(start, endOfString(source, start), code);
      case SLASH: {
        const end = skipComment(source, start) - 1;
        if (end < start)
          return this.startsRegExp(start) ? this.literal(start, endOfRegExp(source, start), code) : start;
        behind.comments.add(start, end);
        return end;
      }
      case BACKTICK:
        return this.endOfTemplatePart(start);
      case OPEN_BRACE:
        this.braces.push(false);
        return start;
      case CLOSE_BRACE:
        return this.braces.pop() ? this.endOfTemplatePart(start) : start;
      case LESS_THAN:
        if (this.startsMarkup(start)) this.giveUp();
        return start;
      default:
        // An escape in a name, or the `-->` that can start a comment in a script.
        this.giveUp();
        return start;
    }
  }

  private literal(start: number, end: number, closer: number): number {
    if (this.source.charCodeAt(end) !== closer) this.giveUp();
    this.behind.literals.add(start, end);
    return end;
  }

  /** The index of the closing backtick, or of the brace of the next `${`. */
  private endOfTemplatePart(start: number): number {
    for (TEMPLATE_STOP.lastIndex = start + 1; TEMPLATE_STOP.test(this.source); TEMPLATE_STOP.lastIndex++) {
      const end = TEMPLATE_STOP.lastIndex - 1;
      const code = this.source.charCodeAt(end);
      if (code === OPEN_BRACE) this.braces.push(true);
      if (code !== BACKSLASH) return this.literal(start, end, code);
    }
    return this.literal(start, this.source.length, BACKTICK);
  }

  private startsRegExp(start: number): boolean {
    const before = this.behind.tokenEndBefore(start);
    const expected = this.behind.expectedAfter(before);
    // After a line break, a semicolon may have been left out: `var a \n /b/.test(c)`. A type may end in anything.
    const mayEndStatement =
      this.typescript || /['"]/.test(this.source[before]) || this.behind.wordEndingAt(before) !== '';
    const isOnNewLine = expected === 'operator' && mayEndStatement && LINE_BREAK.test(this.source.slice(before, start));
    if (expected === 'either' || isOnNewLine) this.giveUp();
    return expected === 'operand';
  }

  /** Whether a `<` may open JSX or an HTML comment, whose text follows other rules. */
  private startsMarkup(start: number): boolean {
    if (this.source.startsWith('!--', start + 1)) return true;
    if (!this.jsx) return false;
    const before = this.behind.tokenEndBefore(start);
    const code = this.source.charCodeAt(before);
    const expected = code === LESS_THAN ? 'operator' : this.behind.expectedAfter(before);
    // `i++ <n` is common, and `++<a/>` is no program.
    return expected === 'operand' || (expected === 'either' && code !== PLUS && code !== MINUS);
  }
}
