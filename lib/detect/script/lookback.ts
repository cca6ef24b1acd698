import {
  BACKTICK,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  DOT,
  DOUBLE_QUOTE,
  EXCLAMATION,
  GREATER_THAN,
  HASH,
  MINUS,
  OPEN_BRACE,
  OPEN_PAREN,
  PLUS,
  SINGLE_QUOTE,
  SLASH,
  isSpace,
  isWordPart,
} from '../characters';

export type Expected = 'operand' | 'operator' | 'either';

const BEFORE_EXPRESSION = new Set(
  'return typeof instanceof in new delete void throw case do else default extends'.split(' '),
);
const NAME_OR_KEYWORD = new Set(['of', 'yield', 'await']);
const STATEMENT_HEADS = new Set(['if', 'while', 'for', 'with']);
const BLOCK_HEADS = new Set([...STATEMENT_HEADS, 'switch', 'catch']);
const BEFORE_BLOCK = new Set(['else', 'finally', 'catch']);
const MOST_SPANS = 1 << 17;
// Digits that are neither the tail of a name nor of a fraction or exponent.
const ENDS_IN_INTEGER = /(?<![\w$]|[^\s -~]|(?<!\.\.)\.|[\d.]e[+-])(?:0|[1-9][\d_]*)$/i;

/** Stretches of the source, added in order. Questions come near one another, so a finger finds them without a search. */
class Spans {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private finger = 0;

  /** The last index of the spans that were dropped to bound memory. */
  forgotten = -1;

  add(start: number, end: number): void {
    if (this.starts.length === MOST_SPANS) {
      this.starts.splice(0, MOST_SPANS / 2);
      this.forgotten = this.ends.splice(0, MOST_SPANS / 2)[MOST_SPANS / 2 - 1];
    }
    this.starts.push(start);
    this.finger = this.ends.push(end) - 1;
  }

  /** Whether an index lies in a span, after its first character. */
  covers(index: number): boolean {
    const { starts, ends } = this;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] < index) low = middle + 1;
      else high = middle;
    }
    return low < ends.length && starts[low] < index;
  }

  /** The first index of the span whose last index is `end`. */
  startOf(end: number): number | undefined {
    const { ends } = this;
    if (ends.length === 0) return undefined;
    while (this.finger > 0 && ends[this.finger] > end) this.finger--;
    while (this.finger < ends.length - 1 && ends[this.finger] < end) this.finger++;
    return ends[this.finger] === end ? this.starts[this.finger] : undefined;
  }
}

/**
 * Answers questions about the code before a place. They come up rarely, so looking back when asked
 * is far cheaper than keeping track of every token on the way forward.
 */
export class Lookback {
  readonly comments = new Spans();
  /** Strings, regular expressions and the text parts of templates. */
  readonly literals = new Spans();
  /** Keeps deeply nested parentheses from making the scan quadratic. */
  private stepsLeft: number;

  constructor(
    private readonly source: string,
    private readonly typescript: boolean,
  ) {
    this.stepsLeft = 4 * source.length;
  }

  /** The index of the last character before `at` that is neither space nor comment, or -1. */
  tokenEndBefore(at: number): number {
    let index = at - 1;
    while (index >= 0) {
      const commentStart = this.comments.startOf(index);
      if (commentStart === undefined && !isSpace(this.source.charCodeAt(index))) break;
      index = (commentStart ?? index) - 1;
    }
    return index;
  }

  /** Whether the token that ends at `end` makes the next word a property name. */
  isMemberMark(end: number): boolean {
    const { source } = this;
    const code = source.charCodeAt(end);
    if (code !== DOT) return code === HASH;
    return !source.startsWith('...', end - 2) && !ENDS_IN_INTEGER.test(source.slice(Math.max(0, end - 40), end));
  }

  /** The keyword or name that ends at `end`; empty for anything else, a property name included. */
  wordEndingAt(end: number): string {
    let start = end + 1;
    while (isWordPart(this.source.charCodeAt(start - 1)) && this.comments.startOf(start - 1) === undefined) start--;
    return start > end || this.isMemberMark(this.tokenEndBefore(start)) ? '' : this.source.slice(start, end + 1);
  }

  /** What may come after the token that ends at `end`. */
  expectedAfter(end: number): Expected {
    if (end < 0) return 'operand';
    const { source } = this;
    const code = source.charCodeAt(end);
    switch (code) {
      case CLOSE_PAREN: {
        const head = this.headOf(end);
        return STATEMENT_HEADS.has(head) ? 'operand' : head === 'await' ? 'either' : 'operator';
      }
      case CLOSE_BRACE:
        return this.closesBlock(end) ? 'operand' : 'either';
      case CLOSE_BRACKET:
      case SINGLE_QUOTE:
      case DOUBLE_QUOTE:
      case BACKTICK:
        return 'operator';
      case SLASH:
        return this.literals.startOf(end) === undefined ? 'operand' : 'operator';
      case DOT:
        return source.charCodeAt(end - 1) === DOT ? 'operand' : 'operator';
      case PLUS:
      case MINUS:
        return source.charCodeAt(end - 1) === code ? 'either' : 'operand';
      case EXCLAMATION:
        return this.typescript && /[\w$)\]!]/.test(source.charAt(end - 1)) ? 'either' : 'operand';
      case GREATER_THAN:
        return this.typescript && source[end - 1] !== '=' ? 'either' : 'operand';
    }
    if (!isWordPart(code)) return 'operand';
    const word = this.wordEndingAt(end);
    return BEFORE_EXPRESSION.has(word) ? 'operand' : NAME_OR_KEYWORD.has(word) ? 'either' : 'operator';
  }

  /** The word before the parentheses that end at `close`; `await`, which settles nothing, if they cannot be found. */
  private headOf(close: number): string {
    const open = this.opener(close, OPEN_PAREN, CLOSE_PAREN);
    return open < 0 ? 'await' : this.wordEndingAt(this.tokenEndBefore(open));
  }

  /** Whether a brace surely ends the block of a statement, and not an object, function or class. */
  private closesBlock(close: number): boolean {
    const before = this.tokenEndBefore(this.opener(close, OPEN_BRACE, CLOSE_BRACE));
    if (before < 0) return false;
    return this.source.charCodeAt(before) === CLOSE_PAREN
      ? BLOCK_HEADS.has(this.headOf(before))
      : BEFORE_BLOCK.has(this.wordEndingAt(before));
  }

  private opener(close: number, opening: number, closing: number): number {
    const known = Math.max(this.comments.forgotten, this.literals.forgotten);
    let depth = 0;
    for (let index = close; index > known && this.stepsLeft-- > 0; index--) {
      const skipTo = this.comments.startOf(index) ?? this.literals.startOf(index);
      const code = this.source.charCodeAt(index);
      if (skipTo !== undefined) index = skipTo;
      else if (code === closing) depth++;
      else if (code === opening && --depth === 0) return index;
    }
    return -1;
  }
}
