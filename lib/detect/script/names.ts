// Names and literals as the source spells them.
import { acorn } from '../../libraries';
import type { ImportedName } from '../../types';
import { BACKSLASH, endOfString, isWordPart, skipTrivia } from '../characters';
import { stringOf } from './nodes';

const ESCAPE = /\\u(?:([\da-f]{4})|\{0*((?:10|[\da-f])?[\da-f]{1,4})\})/gi;
const ESCAPE_HERE = new RegExp(ESCAPE.source, 'iy');

export function endOfName(source: string, start: number): number {
  for (let at = start; ; at = ESCAPE_HERE.lastIndex) {
    while (at < source.length && isWordPart(source.charCodeAt(at))) at++;
    if (at >= source.length || source.charCodeAt(at) !== BACKSLASH) return at;
    ESCAPE_HERE.lastIndex = at;
    if (!ESCAPE_HERE.test(source)) return at;
  }
}

export function withoutEscapes(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(ESCAPE, (_all, short?: string, long?: string) =>
    String.fromCodePoint(parseInt(short ?? long ?? '', 16)),
  );
}

/** A name cannot hold the two halves of a character. */
export function escaped(character: string, inName: boolean): string {
  if (inName && character.length > 1) return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function textOfLiteral(literal: string): string {
  if (!literal.includes('\\')) return literal.slice(1, -1);
  return String(stringOf(acorn().parseExpressionAt(literal, 0, { ecmaVersion: 2022 })));
}

function tokensIn(source: string, start: number, end: number): string[] {
  const tokens: string[] = [];
  for (let at = skipTrivia(source, start); at < end;) {
    const isString = source[at] === '"' || source[at] === "'";
    const after = isString ? endOfString(source, at) + 1 : Math.max(at + 1, endOfName(source, at));
    tokens.push(source.slice(at, after));
    at = skipTrivia(source, after);
  }
  return tokens;
}

function nameOf(token: string): string {
  return token[0] === '"' || token[0] === "'" ? textOfLiteral(token) : withoutEscapes(token);
}

/**
 * The names between `import` or `export` and the specifier, without those that are marked as types.
 * Gives nothing for a form that is not standard, such as `import defer`.
 */
export function namesInClause(source: string, start: number, end: number): ImportedName[] | undefined {
  const tokens = tokensIn(source, start, end);
  if (tokens.at(-1) === 'from') tokens.pop();
  const names: ImportedName[] = [];
  let first = 0;
  let inBraces = false;
  for (let at = 0; at <= tokens.length; at++) {
    const token = tokens[at];
    if (token !== undefined && token !== ',' && token !== '{' && token !== '}') continue;
    const count = at - first;
    if (count === 1 || count === 3) {
      const as = nameOf(tokens[at - 1]);
      if (tokens[first] === '*') names.push(count === 1 ? {} : { as });
      else names.push({ name: inBraces ? nameOf(tokens[first]) : 'default', as });
    } else if (count > 0 && !inBraces) return undefined;
    inBraces ||= token === '{';
    first = at + 1;
  }
  return names;
}
