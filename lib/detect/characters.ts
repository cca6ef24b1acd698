export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const EXCLAMATION = 0x21;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
const DOLLAR = 0x24;
export const SINGLE_QUOTE = 0x27;
export const OPEN_PAREN = 0x28;
export const CLOSE_PAREN = 0x29;
const ASTERISK = 0x2a;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
const UNDERSCORE = 0x5f;
export const BACKTICK = 0x60;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

const LINE_END = /[\n\r\u2028\u2029]/g;
const STOP_IN_SINGLE_QUOTES = /['\\\r\n]/g;
const STOP_IN_DOUBLE_QUOTES = /["\\\r\n]/g;

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function isSpace(code: number): boolean {
  return code <= SPACE || (code > 0x7f && /\s/.test(String.fromCharCode(code)));
}

/** Part of a name, keyword or number. */
export function isWordPart(code: number): boolean {
  const lower = code | 0x20;
  if (code > 0x7f) return !isSpace(code);
  return (lower >= 0x61 && lower <= 0x7a) || isDigit(code) || code === UNDERSCORE || code === DOLLAR;
}

export function endOfLine(source: string, from: number): number {
  LINE_END.lastIndex = from;
  return LINE_END.test(source) ? LINE_END.lastIndex - 1 : source.length;
}

/** The index after the comment at `at`, or `at` itself when there is none. */
export function skipComment(source: string, at: number): number {
  if (source.charCodeAt(at) !== SLASH) return at;
  const next = source.charCodeAt(at + 1);
  if (next === SLASH) return endOfLine(source, at);
  if (next !== ASTERISK) return at;
  const end = source.indexOf('*/', at + 2);
  return end < 0 ? source.length : end + 2;
}

/** The index of the next character that is neither space nor comment. */
export function skipTrivia(source: string, from: number): number {
  let at = from;
  while (at < source.length) {
    const next = isSpace(source.charCodeAt(at)) ? at + 1 : skipComment(source, at);
    if (next === at) break;
    at = next;
  }
  return at;
}

/** The index of the quote that closes the string at `start`, or of the line break or end that comes first. */
export function endOfString(source: string, start: number): number {
  const stop = source.charCodeAt(start) === SINGLE_QUOTE ? STOP_IN_SINGLE_QUOTES : STOP_IN_DOUBLE_QUOTES;
  for (stop.lastIndex = start + 1; stop.test(source);) {
    const at = stop.lastIndex - 1;
    if (source.charCodeAt(at) !== BACKSLASH) return at;
    stop.lastIndex += source.startsWith('\r\n', at + 1) ? 2 : 1;
  }
  return source.length;
}

/** The index of the closing slash, or of the line break or end that comes first. */
export function endOfRegExp(source: string, start: number): number {
  let inClass = false;
  let at = start + 1;
  for (; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if ((code === SLASH && !inClass) || code === LINE_FEED || code === CARRIAGE_RETURN) break;
    if (code === BACKSLASH) at++;
    else if (code === OPEN_BRACKET) inClass = true;
    else if (code === CLOSE_BRACKET) inClass = false;
  }
  return at;
}
