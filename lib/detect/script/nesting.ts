import { SourceError } from '../../errors';
import { CodeCursor } from './cursor';
import { TYPED_SCRIPT } from './dialect';

// The last choice is a line break that stands for a semicolon.
const NESTING_TOKEN = /[([{)\]};,?!]|=>|\/>|<\/?|(?<=[\w$)\]}'"`]|[^=]>)[\r\n]\s*(?=[\w$])/g;

// A link in a chain such as `a ? b : c ? d : e` costs a parser about a third of a bracket's stack.
const CHAIN_WEIGHT = 1 / 3;

function tooDeep(offset: number, maxNesting: number): SourceError {
  return new SourceError(
    `The source is nested more deeply than the maxNesting limit of ${maxNesting}`,
    offset,
    'LIMIT_EXCEEDED',
  );
}

/** Parsers recurse, and a native one takes the whole process down when its stack runs out. */
export function checkNesting(source: string, maxNesting: number): void {
  if (source.length <= maxNesting) return;
  const cursor = new CodeCursor(source, TYPED_SCRIPT);
  const opened: number[] = [];
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(NESTING_TOKEN)) {
    // The brace of a `${` is the last character of a template's text.
    if (!cursor.reach(index) && !(token === '{' && cursor.at === index + 1 && source[index - 1] === '$')) continue;
    const base = opened.at(-1) ?? 0;
    if ('([{'.includes(token)) opened.push(++depth);
    else if (')]}'.includes(token)) depth = Math.max(0, (opened.pop() ?? 0) - 1);
    else if (token === '</' || token === '/>') depth = Math.max(base, depth - CHAIN_WEIGHT);
    else if (token === '?' || token === '!' || token === '=>' || token === '<') depth += CHAIN_WEIGHT;
    else depth = base;
    if (depth > maxNesting) throw tooDeep(index, maxNesting);
    // Stepping over `</` keeps the cursor from taking a closing tag for a regular expression.
    if (token === '</' || token === '/>') cursor.at = index + 2;
  }
}
