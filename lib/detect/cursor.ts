import {
  BACKSLASH, BACKTICK, CARRIAGE_RETURN, CLOSE_BRACE, CLOSE_BRACKET, CLOSE_PAREN, DOLLAR, DOT, DOUBLE_QUOTE, EXCLAMATION,
  GREATER_THAN, HASH, LESS_THAN, LINE_FEED, MINUS, OPEN_BRACE, OPEN_BRACKET, OPEN_PAREN, PLUS, SINGLE_QUOTE, SLASH, SPACE,
  endOfLine, endOfString, isDigit, isSpace, isWordPart, skipComment, skipTrivia,
} from './characters';
import type { Dialect } from './language';

const BEFORE_EXPRESSION = new Set(
  'return typeof instanceof in new delete void throw case do else default extends'.split(' '),
);
const NAME_OR_KEYWORD = new Set(['of', 'yield', 'await']);
const STATEMENT_HEADS = new Set(['if', 'while', 'for', 'with']);

type Expected = 'operand' | 'operator' | 'either';

/**
 * Moves forward through JavaScript without building tokens, and knows whether a place is code or lies
 * in a comment, string, template or regular expression. Where only a parser could tell, it makes the
 * likelier guess and sets `unsure`.
 */
export class CodeCursor {
  unsure = false;
  /** The first index not yet looked at. */
  at = 0;
  /** The last character that was neither space nor comment. */
  private last = -1;
  private lastRegExpEnd = -1;
  /** Where the name after the latest `.` starts; such a name is never a keyword. */
  private memberStart = -1;
  /** For each open brace, whether it is the `${` of a template. */
  private readonly braces: boolean[] = [];
  /** For each open parenthesis, where the token before it ends and what `memberStart` was. */
  private readonly parens: number[] = [];
  private beforeClosedParen = -1;
  private memberBeforeClosedParen = -1;
  readonly typescript: boolean;
  private readonly jsx: boolean;

  constructor(
    private readonly source: string,
    dialect: Dialect,
  ) {
    this.typescript = dialect !== 'js';
    this.jsx = dialect !== 'ts';
    if (/^\ufeff?#!/.test(source)) this.at = endOfLine(source, 0);
  }

  get atTopLevel(): boolean {
    return this.braces.length === 0 && this.parens.length === 0;
  }

  /** The keyword or name just before the cursor; empty for anything else, a property name included. */
  get previousWord(): string {
    return this.wordEndingAt(this.last, this.memberStart);
  }

  get previousCharacter(): number {
    return this.source.charCodeAt(this.last);
  }

  /** Whether a word at the cursor stands alone, rather than being a property or the tail of a longer name. */
  get atFreeName(): boolean {
    const before = this.source.charCodeAt(this.at - 1);
    return this.at !== this.memberStart && before !== HASH && !isWordPart(before);
  }

  /** Moves on to `target` and tells whether it is code. Otherwise it stops after what holds the target. */
  reach(target: number): boolean {
    const { source, braces, parens } = this;
    let { at, last } = this;
    while (at < target) {
      const code = source.charCodeAt(at);
      if (code <= SPACE || (code > 0x7f && isSpace(code))) {
        at++;
        continue;
      }
      switch (code) {
        case SINGLE_QUOTE:
        case DOUBLE_QUOTE:
          at = endOfString(source, at);
          if (source.charCodeAt(at) !== code) this.unsure = true;
          break;
        case BACKTICK:
          at = this.endOfTemplatePart(at);
          break;
        case OPEN_BRACE:
          braces.push(false);
          break;
        case CLOSE_BRACE:
          if (braces.pop()) at = this.endOfTemplatePart(at);
          break;
        case OPEN_PAREN:
          parens.push(last, this.memberStart);
          break;
        case CLOSE_PAREN:
          this.memberBeforeClosedParen = parens.pop() ?? -1;
          this.beforeClosedParen = parens.pop() ?? -1;
          break;
        case DOT:
          if (source.startsWith('..', at + 1)) at += 2;
          else if (!this.endsInteger(at - 1)) this.memberStart = skipTrivia(source, at + 1);
          break;
        case SLASH: {
          const end = skipComment(source, at);
          if (end > at) {
            at = end;
            continue;
          }
          at = this.endOfSlashToken(at, last);
          break;
        }
        case LESS_THAN:
          if (source.charCodeAt(at + 1) === LESS_THAN) at++;
          else if (this.startsMarkup(at, last)) this.unsure = true;
          break;
        case GREATER_THAN:
          // `-->` can start a comment in a script.
          if (source.charCodeAt(at - 1) === MINUS && source.charCodeAt(at - 2) === MINUS) {
            if (!isWordPart(source.charCodeAt(at - 3))) this.unsure = true;
          }
          break;
        case BACKSLASH:
          this.unsure = true;
          break;
      }
      last = at++;
    }
    this.at = at;
    this.last = last;
    return at === target;
  }

  /** The index of the closing backtick, or of the brace of the next `${`. */
  private endOfTemplatePart(start: number): number {
    const { source } = this;
    for (let at = start + 1; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === BACKTICK) return at;
      if (code === BACKSLASH) at++;
      else if (code === DOLLAR && source.charCodeAt(at + 1) === OPEN_BRACE) {
        this.braces.push(true);
        return at + 1;
      }
    }
    this.unsure = true;
    return source.length;
  }

  /** The last index of the division sign or regular expression at `start`. */
  private endOfSlashToken(start: number, last: number): number {
    const { source } = this;
    const expected = this.expectedAfter(last);
    // After a line break, a semicolon may have been left out: `var a \n /b/.test(c)`.
    if (expected === 'either' || (expected === 'operator' && /[\n\r\u2028\u2029]/.test(source.slice(last, start)))) {
      this.unsure = true;
    }
    if (expected !== 'operand') return start;
    let inClass = false;
    let at = start + 1;
    for (; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === SLASH && !inClass) return (this.lastRegExpEnd = at);
      if (code === LINE_FEED || code === CARRIAGE_RETURN) break;
      if (code === BACKSLASH) at++;
      else if (code === OPEN_BRACKET) inClass = true;
      else if (code === CLOSE_BRACKET) inClass = false;
    }
    this.unsure = true;
    return at;
  }

  /** Whether the `<` at `at` may open JSX or an HTML comment, whose text follows other rules. */
  private startsMarkup(at: number, last: number): boolean {
    if (!this.jsx) return false;
    if (this.source.startsWith('!--', at + 1)) return true;
    const expected = this.expectedAfter(last);
    const before = this.source.charCodeAt(last);
    // `i++ < n` is common, and `++<a/>` is no program.
    return expected === 'operand' || (expected === 'either' && before !== PLUS && before !== MINUS);
  }

  private expectedAfter(last: number): Expected {
    if (last < 0) return 'operand';
    const code = this.source.charCodeAt(last);
    switch (code) {
      case CLOSE_PAREN: {
        const head = this.wordEndingAt(this.beforeClosedParen, this.memberBeforeClosedParen);
        return STATEMENT_HEADS.has(head) ? 'operand' : head === 'await' ? 'either' : 'operator';
      }
      case CLOSE_BRACE:
        return 'either';
      case CLOSE_BRACKET:
      case SINGLE_QUOTE:
      case DOUBLE_QUOTE:
      case BACKTICK:
        return 'operator';
      case SLASH:
        return last === this.lastRegExpEnd ? 'operator' : 'operand';
      case DOT:
        return this.source.charCodeAt(last - 1) === DOT ? 'operand' : 'operator';
      case PLUS:
      case MINUS:
        return this.source.charCodeAt(last - 1) === code ? 'either' : 'operand';
      case EXCLAMATION:
        return this.typescript && /[\w$)\]!]/.test(this.source[last - 1]) ? 'either' : 'operand';
      case GREATER_THAN:
        return this.typescript && this.source[last - 1] !== '=' ? 'either' : 'operand';
    }
    if (!isWordPart(code)) return 'operand';
    const word = this.wordEndingAt(last, this.memberStart);
    return BEFORE_EXPRESSION.has(word) ? 'operand' : NAME_OR_KEYWORD.has(word) ? 'either' : 'operator';
  }

  private wordEndingAt(end: number, memberStart: number): string {
    let start = end + 1;
    while (start > 0 && isWordPart(this.source.charCodeAt(start - 1))) start--;
    return start === memberStart || this.source.charCodeAt(start - 1) === HASH ? '' : this.source.slice(start, end + 1);
  }

  /** Whether a dot after `end` is a decimal point, as in `1.`, and not a member access, as in `a1.` or `1.5.`. */
  private endsInteger(end: number): boolean {
    if (!isDigit(this.source.charCodeAt(end))) return false;
    return /^(?:0|[1-9][\d_]*)$/.test(this.wordEndingAt(end, this.memberStart)) && !this.inFraction(end);
  }

  private inFraction(end: number): boolean {
    let start = end;
    while (isWordPart(this.source.charCodeAt(start - 1))) start--;
    return /\d(?:\.|e[+-])$/i.test(this.source.slice(Math.max(0, start - 3), start));
  }
}
