// The blocks of plain CSS, as a browser reads them.
import { endOfString } from '../characters';
import type { Span } from './stylesheet';
import { PLAIN_SHEET } from './syntax';
import { StyleTokenizer } from './tokens';

/** What an `@import` says after its address, or one of the at-rules that mean the same. */
export interface Conditions {
  /** Empty for a layer without a name. */
  layer?: string;
  supports?: string;
  media?: string;
}

/** A place that gives a layer its rank. */
export interface LayerMention extends Span {
  /** One empty name for a block without any. */
  names: string[];
  isStatement: boolean;
  /** The indexes of the layers' blocks around it among the mentions, and the conditions around it. */
  within: (number | Conditions)[];
}

export interface Namespace extends Span {
  /** Empty for the default one. */
  prefix: string;
  address: string;
}

export interface Structure {
  layers: LayerMention[];
  /** Those that a browser heeds. */
  namespaces: Namespace[];
  /** A browser ignores an `@import` from here on. */
  importsEnd: number;
  /** The index of the first rule that styles anything. */
  firstRule: number;
  /** The indexes of closing braces that close nothing. */
  strayBraces: number[];
  /** What a browser supplies at the end, where the sheet leaves something open. */
  ending: string;
}

const MARK = /\/\*|\\[^]?|["'{}()[\];]|\burl\(\s*(?![\s"'])/gi;
const REST_OF_URL = /(?:[^)\\]|\\[^]?)*(\))?/y;
const CLOSERS: Record<string, string> = { '{': '}', '(': ')', '[': ']' };

function preludeOf(source: string, start: number, end: number): { keyword: string; rest: string } {
  const text = source
    .slice(start, end)
    .replace(/\/\*[^]*?(?:\*\/|$)/g, ' ')
    .trim();
  const keyword = /^@[\w-]+/.exec(text)?.[0] ?? '';
  return { keyword: keyword.toLowerCase(), rest: text.slice(keyword.length).trim() };
}

export function readStructure(source: string): Structure {
  const found: Structure = {
    layers: [],
    namespaces: [],
    importsEnd: Infinity,
    firstRule: Infinity,
    strayBraces: [],
    ending: '',
  };
  const open: { closer: string; meaning?: number | Conditions }[] = [];
  let start = 0;
  let hasImported = false;
  let isPastNamespaces = false;
  const endPrelude = (end: number, isStatement: boolean): number | Conditions | undefined => {
    const { keyword, rest } = preludeOf(source, start, end);
    const isHead =
      isStatement && (keyword === '@import' || keyword === '@charset' || (keyword === '@layer' && !hasImported));
    hasImported ||= keyword === '@import';
    if (keyword === '@namespace' && isStatement && !isPastNamespaces) {
      const [, prefix = '', address] = /^(?:(?!url\()([^\s"']+)\s*)?([^]*)/i.exec(rest) ?? [];
      found.namespaces.push({
        start: start + source.slice(start, end).search(/@namespace(?![^]*\*\/\s*@namespace)/i),
        end: end + 1,
        prefix,
        address,
      });
    } else isPastNamespaces ||= !isHead && (keyword !== '' || rest !== '');
    if (!isHead && (keyword !== '' || rest !== '')) found.importsEnd = Math.min(found.importsEnd, start);
    if (!isStatement && keyword === '') found.firstRule = Math.min(found.firstRule, start);
    if (keyword === '@media' || keyword === '@supports') return { [keyword.slice(1)]: rest };
    if (keyword !== '@layer' || (isStatement && rest === '')) return undefined;
    const within = open.flatMap(({ meaning }) => meaning ?? []);
    return (
      found.layers.push({ start, end: end + Number(isStatement), names: rest.split(/\s*,\s*/), isStatement, within }) -
      1
    );
  };
  MARK.lastIndex = 0;
  for (let match; (match = MARK.exec(source));) {
    const { 0: mark, index } = match;
    const inBlock = (open.at(-1)?.closer ?? '}') === '}';
    if (mark === '/*') {
      const close = source.indexOf('*/', index + 2);
      MARK.lastIndex = close < 0 ? source.length : close + 2;
      if (close < 0) found.ending = '*/';
    } else if (mark === '"' || mark === "'") {
      const close = endOfString(source, index);
      MARK.lastIndex = Math.min(close + 1, source.length);
      if (close >= source.length) found.ending = mark;
    } else if (mark.length > 2) {
      REST_OF_URL.lastIndex = MARK.lastIndex;
      if (!REST_OF_URL.exec(source)?.[1]) found.ending = ')';
      MARK.lastIndex = REST_OF_URL.lastIndex;
    } else if (Object.hasOwn(CLOSERS, mark)) {
      const opensRule = mark === '{' && inBlock;
      open.push({ closer: CLOSERS[mark], meaning: opensRule ? endPrelude(index, false) : undefined });
      if (opensRule) start = index + 1;
    } else if (mark === open.at(-1)?.closer) {
      open.pop();
      if (mark === '}') start = index + 1;
    } else if (mark === '}' && open.length === 0) found.strayBraces.push(index);
    else if (mark === ';' && inBlock && (open.length > 0 || preludeOf(source, start, index).keyword)) {
      endPrelude(index, true);
      start = index + 1;
    }
  }
  found.ending += open
    .map(({ closer }) => closer)
    .reverse()
    .join('');
  // What is left of a rule's head would run into the next sheet's first rule.
  const { keyword, rest } = preludeOf(source, start, source.length);
  if (open[0]?.closer !== '}' && (keyword || rest)) found.ending += keyword ? ';' : '{}';
  return found;
}

/** The sheet with all that it leaves open closed. */
export function closed(source: string): string {
  return source + readStructure(source).ending;
}

/** Reads `layer(a) supports(b) print`. */
export function readConditions(text: string): Conditions {
  const tokens = new StyleTokenizer(text, PLAIN_SHEET);
  const conditions: Conditions = {};
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (token.type === 'word' && token.value.toLowerCase() === 'layer') conditions.layer = '';
    else if (token.type === 'function' && (token.value === 'layer' || token.value === 'supports')) {
      let end = token.end;
      for (let depth = 1, inner; depth > 0 && (inner = tokens.next()); end = inner.start) {
        if (inner.type === 'function' || (inner.type === 'punctuation' && inner.value === '(')) depth++;
        else if (inner.type === 'punctuation' && inner.value === ')') depth--;
      }
      conditions[token.value] = text.slice(token.end, end).trim();
    } else return { ...conditions, media: text.slice(token.start) };
  }
  return conditions;
}
