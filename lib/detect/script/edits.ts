import type { Span } from '../style/stylesheet';
import { CodeCursor } from './cursor';
import type { Script } from './dialect';
import { parse } from './parse';

export interface Edit extends Span {
  text: string;
}

const LINE_BREAKS = /\r\n|[\r\n\u2028\u2029]/g;

/** Lines keep their numbers, so that places and source maps stay right. An edit inside another is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let at = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < at) continue;
    pieces.push(source.slice(at, start), text, source.slice(start, end).match(LINE_BREAKS)?.join('') ?? '');
    at = end;
  }
  return pieces.join('') + source.slice(at);
}

/** The matches that start at a name or keyword of the code: not in a comment or string, and not at a property. */
export function codeMatches(script: Script, pattern: RegExp): RegExpExecArray[] {
  const matches = [...script.source.matchAll(pattern)];
  if (matches.length === 0) return matches;
  const cursor = new CodeCursor(script.source, script.dialect);
  const { behind } = cursor;
  const inCode = matches.filter(
    ({ index }) => cursor.reach(index) && !behind.isMemberMark(behind.tokenEndBefore(index)),
  );
  if (!cursor.unsure) return inCode;
  const starts = new Set<number>();
  try {
    parse(script).walk(({ type, start }) => {
      if (/^(?:Identifier|ImportExpression|MetaProperty)$/.test(type)) starts.add(start);
    });
  } catch {
    return inCode;
  }
  return matches.filter(
    ({ index }) => starts.has(index) && (script.source[index - 1] !== '.' || script.source[index - 2] === '.'),
  );
}

const MAP_COMMENT = /\n\/\/# sourceMappingURL=\S*\s*$/y;

/** Adds hoisted declarations at the end, where they move no line. A source map stays last. */
export function withDeclarations(code: string, declarations: readonly string[]): string {
  if (declarations.length === 0) return code;
  const last = Math.max(0, code.trimEnd().lastIndexOf('\n'));
  MAP_COMMENT.lastIndex = last;
  const end = MAP_COMMENT.test(code) ? last : code.length;
  return `${code.slice(0, end)}\n${declarations.join('\n')}\n${code.slice(end)}`;
}
