import { endOfLine, endOfString, isSpace, skipComment } from '../characters';
import type { SheetSyntax } from './syntax';

export interface StyleToken {
  /** `function` is a name with its opening parenthesis; `url` is a whole `url(...)` with a literal in it. */
  type: 'string' | 'url' | 'at-word' | 'function' | 'word' | 'punctuation' | 'newline';
  /** Unescaped for strings and URLs, in lower case for at-words and functions. */
  value: string;
  start: number;
  end: number;
  /** Set on a `url` without quotes. */
  bare?: boolean;
}

const WORD_END = /[\s"'(){};,:\\]|\/[/*]|@(?!\{)/g;
const URL_END = /[)("'\\]/g;
const ESCAPE = /\\(?:([\da-f]{1,6})(?:\r\n|\s)?|\r\n|[\n\r]|([^]))/gi;

function unescape(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(ESCAPE, (_escape, hex?: string, character?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (character ?? ''),
  );
}

/** The next match of `stop` that no backslash escapes. */
function findUnescaped(source: string, stop: RegExp, from: number): number {
  for (stop.lastIndex = from; ; stop.lastIndex++) {
    const match = stop.exec(source);
    if (!match) return source.length;
    if (match[0] !== '\\') return match.index;
  }
}

/** One tokenizer for CSS and its preprocessors: they differ in comments and in what ends a statement. */
export class StyleTokenizer {
  private at = 0;
  private unbalanced = false;
  /** Indentation, not punctuation, gives the structure. */
  readonly indented: boolean;

  constructor(
    private readonly source: string,
    private readonly syntax: SheetSyntax,
  ) {
    this.indented = Boolean(syntax.indented);
  }

  next(): StyleToken | undefined {
    const { source } = this;
    while (this.at < source.length) {
      const start = this.at;
      const character = source[start];
      if (this.indented && (character === '\n' || character === '\r')) return this.token('newline', '\n', start + 1);
      this.at = isSpace(source.charCodeAt(start)) ? start + 1 : this.afterComment(start);
      if (this.at > start) continue;
      if (character === '"' || character === "'") {
        const close = this.endOfString(start);
        return this.token(
          'string',
          unescape(source.slice(start + 1, close)),
          source[close] === character ? close + 1 : close,
        );
      }
      return '(){};,:'.includes(character) ? this.token('punctuation', character, start + 1) : this.word(start);
    }
    return undefined;
  }

  private token(type: StyleToken['type'], value: string, end: number): StyleToken {
    const token = { type, value, start: this.at, end };
    this.at = end;
    return token;
  }

  private word(start: number): StyleToken {
    const { source } = this;
    const end = findUnescaped(source, WORD_END, source[start] === '\\' ? start : start + 1);
    const text = source.slice(start, end);
    if (text[0] === '@') return this.token('at-word', text.toLowerCase(), end);
    if (source[end] !== '(') return this.token('word', text, end);
    const name = text.toLowerCase();
    return (name === 'url' && this.url(end + 1)) || this.token('function', name, end + 1);
  }

  /** Gives nothing when the parentheses hold an expression. */
  private url(from: number): StyleToken | undefined {
    const { source } = this;
    const start = this.afterSpace(from);
    if (source[start] === '"' || source[start] === "'") {
      const close = this.endOfString(start);
      const paren = this.afterSpace(close + 1);
      return source[paren] === ')' ? this.token('url', unescape(source.slice(start + 1, close)), paren + 1) : undefined;
    }
    const paren = findUnescaped(source, URL_END, start);
    if (source[paren] !== ')') return undefined;
    return { ...this.token('url', unescape(source.slice(start, paren).trimEnd()), paren + 1), bare: true };
  }

  /** The index of the closing quote. Strings may nest inside an interpolation, which may also span lines. */
  private endOfString(start: number): number {
    const { source } = this;
    const plainEnd = endOfString(source, start);
    const { interpolation } = this.syntax;
    if (!interpolation?.test(source.slice(start, plainEnd)) || this.unbalanced) return plainEnd;
    const closers = [source[start]];
    for (let at = start + 1; at < source.length; at++) {
      const character = source[at];
      const inCode = closers.at(-1) === '}';
      if (character === '\\') at++;
      else if (character === closers.at(-1)) closers.pop();
      else if (character === '{' && (inCode || interpolation.test(source.slice(at - 1, at + 1)))) closers.push('}');
      else if (inCode && (character === '"' || character === "'")) closers.push(character);
      if (closers.length === 0) return at;
    }
    // Searching to the end again for each later string would take quadratic time.
    this.unbalanced = true;
    return plainEnd;
  }

  private afterSpace(from: number): number {
    let at = from;
    while (isSpace(this.source.charCodeAt(at))) at++;
    return at;
  }

  private afterComment(at: number): number {
    const { source, syntax } = this;
    if (source[at] !== '/' || (source[at + 1] !== '*' && (!syntax.preprocessed || source[at + 1] !== '/'))) return at;
    if (!syntax.indentedComments) return skipComment(source, at);
    let lineStart = at;
    while (source[lineStart - 1] === ' ' || source[lineStart - 1] === '\t') lineStart--;
    if (lineStart > 0 && !'\n\r\ufeff'.includes(source[lineStart - 1])) return skipComment(source, at);
    // In indented Sass a comment that opens a line takes in every line indented below it, and needs no end mark.
    let end = endOfLine(source, at);
    for (;;) {
      const text = this.afterSpace(end);
      let indent = 0;
      while (source[text - indent - 1] === ' ' || source[text - indent - 1] === '\t') indent++;
      if (text >= source.length || indent <= at - lineStart) return end;
      end = endOfLine(source, text);
    }
  }
}
