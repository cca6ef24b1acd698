import type { StyleRule } from '../../types';

/** What the tokenizer and the reader need to know about a stylesheet language. */
export interface SheetSyntax {
  rule: StyleRule;
  /** It is compiled to CSS, and has `//` comments and imports of its own. */
  preprocessed?: boolean;
  /** Indentation, not punctuation, gives the structure. */
  indented?: boolean;
  /** A comment that opens a line takes in the lines indented below it. */
  indentedComments?: boolean;
  /** The compiler follows `@import url(...)` itself, where others leave it to the browser. */
  followsUrls?: boolean;
  /** A word without quotes may be a variable. */
  bareVariables?: boolean;
}

export const PLAIN_SHEET: SheetSyntax = { rule: { extensions: ['.css'], fields: ['style', 'main'] } };

export const INTERPOLATION = /[#@]\{|^[$@]|[\s+]\$|\{[^{]*\}/;
