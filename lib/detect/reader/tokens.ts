import { SourceError } from '../../errors';
import {
  BACKSLASH,
  CARRIAGE_RETURN,
  DOT,
  DOUBLE_QUOTE,
  EQUALS,
  HASH,
  LINE_FEED,
  SINGLE_QUOTE,
  SLASH,
  SPACE,
  endOfLine,
  endOfRegExp,
  endOfString,
  isDigit,
  isSpace,
  isWordPart,
  skipComment,
  skipTrivia,
} from '../characters';
import { endOfName, withoutEscapes } from '../script/names';

const KEYWORDS = [
  ...['break', 'case', 'catch', 'class', 'const', 'continue', 'debugger', 'default', 'delete', 'do', 'else'],
  ...['export', 'extends', 'finally', 'for', 'function', 'if', 'import', 'in', 'instanceof', 'new', 'return'],
  ...['switch', 'throw', 'try', 'typeof', 'var', 'void', 'while', 'with'],
];

/** No tree is built, so precedence does not matter, and tokens that play the same part share a kind. */
const KIND_OF_WORD = new Map([
  ...KEYWORDS.map((word) => [word, word] as const),
  ...['this', 'super', 'null', 'true', 'false'].map((word) => [word, 'constant'] as const),
]);
const KIND_OF_MARK = new Map(
  Object.entries({
    assign: '+= -= *= /= %= **= <<= >>= >>>= &= |= ^= &&= ||= ??=',
    binary: '== != === !== < > <= >= << >> >>> / % ** & | ^ && || ??',
    sign: '+ -',
    step: '++ --',
    not: '! ~',
  }).flatMap(([kind, marks]) => marks.split(' ').map((mark) => [mark, kind] as const)),
);
for (const mark of ['=', '=>', '*', '?', '?.', '...', '.']) KIND_OF_MARK.set(mark, mark);

const LONE_MARKS = Array.from({ length: 128 }, (_item, code) =>
  ['(', ')', '[', ']', '{', '}', ';', ',', ':', '`'].find((mark) => mark.charCodeAt(0) === code),
);
const LOWER_CASE = 2;
const WORD_PARTS = Uint8Array.from(
  { length: 128 },
  (_item, code) => Number(isWordPart(code)) + Number(code >= 0x61 && code <= 0x7a),
);
const MARK = /\.\.\.|=>|\?\.(?!\d)|\+\+|--|[=!]==|(?:\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^<>=!])=?|[^]/y;
const NUMBER = /0[box]\w*|0[0-7]+(?!\d)|(?:\d[\d_]*\.?|\.)[\d_]*(?:e[+-]?[\d_]+)?n?/iy;
const TEMPLATE_STOP = /[`\\]|\$\{/g;

/** The tokens of JavaScript, one at a time. Only the grammar knows where a pattern or a template goes on. */
export class Tokens {
  /** A keyword or mark, its kind, `name`, `literal`, `string`, `private` or `end`. */
  protected token = '';
  /** The text of a name or keyword. */
  protected word = '';
  protected start = 0;
  protected end = 0;
  protected previousEnd = 0;
  protected onNewLine = false;
  protected sawBadPattern = false;
  /** The tokens so far of the statements and elements that are open. None of them opens more than one level. */
  protected depth = 0;
  protected deepest = 0;

  constructor(
    protected readonly source: string,
    protected readonly isModule: boolean,
  ) {
    if (source.startsWith('#!')) this.end = endOfLine(source, 0);
  }

  protected fail(reason = 'Unexpected token'): never {
    throw new SourceError(reason, this.start);
  }

  /** As a method, since the compiler would take a field that was compared once to stay as it is. */
  protected is(token: string): boolean {
    return this.token === token;
  }

  protected isName(word: string): boolean {
    return this.token === 'name' && this.word === word;
  }

  protected eat(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  protected expect(token: string): void {
    if (!this.eat(token)) this.fail();
  }

  /** The first character of the next token. */
  protected peek(): string {
    return this.source.charAt(skipTrivia(this.source, this.end));
  }

  /** Looks at the next token, and comes back. */
  protected nextIs<T>(test: () => T): T {
    const { token, word, start, end, previousEnd, onNewLine } = this;
    this.next();
    const result = test();
    Object.assign(this, { token, word, start, end, previousEnd, onNewLine });
    return result;
  }

  protected next(): void {
    const { source } = this;
    if (++this.depth > this.deepest) this.deepest = this.depth;
    this.previousEnd = this.end;
    this.onNewLine = false;
    this.word = '';
    const at = (this.start = this.skipToToken(this.end));
    if (at >= source.length) return this.take('end', at);
    const code = source.charCodeAt(at);
    const mark = code < 128 ? LONE_MARKS[code] : undefined;
    if (mark !== undefined) this.take(mark, at + 1);
    else if (isDigit(code) || (code === DOT && isDigit(source.charCodeAt(at + 1)))) this.takeMatch('literal', NUMBER);
    else if (isWordPart(code) || code === BACKSLASH) this.readWord();
    else if (code === DOT && source.charCodeAt(at + 1) !== DOT) this.take('.', at + 1);
    else if (code === SINGLE_QUOTE || code === DOUBLE_QUOTE) this.takeClosed('string', endOfString(source, at));
    else if (code === EQUALS && source.charCodeAt(at + 1) === SPACE) this.take('=', at + 1);
    else if (code === HASH) this.take('private', endOfName(source, at + 1));
    else {
      this.takeMatch('', MARK);
      this.token = KIND_OF_MARK.get(source.slice(at, this.end)) ?? this.fail();
    }
  }

  /** Reads the slash again, as the start of a regular expression. */
  protected readRegExp(): void {
    this.takeClosed('literal', endOfRegExp(this.source, this.start));
    const { source, start, end } = this;
    this.end = endOfName(source, end);
    try {
      RegExp(source.slice(start + 1, end - 1), source.slice(end, this.end));
    } catch {
      this.sawBadPattern = true;
    }
    this.next();
  }

  /** Reads on from a backtick or a closing brace, and tells whether an expression follows. */
  protected readTemplatePart(): boolean {
    for (TEMPLATE_STOP.lastIndex = this.end; TEMPLATE_STOP.test(this.source); TEMPLATE_STOP.lastIndex++) {
      const stop = this.source[TEMPLATE_STOP.lastIndex - 1];
      if (stop === '\\') continue;
      this.end = TEMPLATE_STOP.lastIndex;
      this.next();
      return stop === '{';
    }
    return this.fail('Unterminated template');
  }

  private take(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  private takeMatch(token: string, pattern: RegExp): void {
    pattern.lastIndex = this.start;
    pattern.test(this.source);
    this.take(token, pattern.lastIndex);
  }

  private takeClosed(token: string, last: number): void {
    if (this.source[last] !== this.source[this.start]) this.fail('Unterminated literal');
    this.take(token, last + 1);
  }

  private readWord(): void {
    const { source, start } = this;
    let end = start;
    let code = source.charCodeAt(end);
    // Most of the time goes into words, and most words are plain names.
    let isLowerCase = true;
    for (; code < 128 && WORD_PARTS[code] > 0; code = source.charCodeAt(++end))
      isLowerCase &&= WORD_PARTS[code] === LOWER_CASE;
    const isPlain = !(code >= 128 || code === BACKSLASH);
    if (!isPlain) end = endOfName(source, start);
    if (end === start) this.fail();
    const word = source.slice(start, end);
    this.word = isPlain ? word : withoutEscapes(word);
    this.take((isLowerCase && end - start > 1 && KIND_OF_WORD.get(word)) || 'name', end);
  }

  private skipToToken(from: number): number {
    const { source } = this;
    let at = from;
    while (at < source.length) {
      const code = source.charCodeAt(at);
      if (code === SPACE) at++;
      else if (isSpace(code)) {
        if (code === LINE_FEED || code === CARRIAGE_RETURN || code === 0x2028 || code === 0x2029) this.onNewLine = true;
        at++;
      } else if (code === SLASH) {
        const end = skipComment(source, at);
        if (end === at) break;
        this.onNewLine ||= endOfLine(source.slice(at, end), 0) < end - at;
        at = end;
      } else if (this.startsHtmlComment(code, at, from === 0)) at = endOfLine(source, at);
      else break;
    }
    return at;
  }

  private startsHtmlComment(code: number, at: number, isFirst: boolean): boolean {
    const starts =
      (code === 0x3c && this.source.startsWith('<!--', at)) ||
      (code === 0x2d && (this.onNewLine || isFirst) && this.source.startsWith('-->', at));
    // In a module these are operators, which a bundle would take for a comment.
    if (starts && this.isModule) this.fail('An HTML comment in a module');
    return starts;
  }
}
