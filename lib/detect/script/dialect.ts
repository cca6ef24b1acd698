import type { ParserOptions } from 'oxc-parser';

/** What the scanner and the parsers need to know about a member of the JavaScript family. */
export interface Dialect {
  /** It may hold type annotations. */
  typed: boolean;
  jsx: boolean;
  /** It may be plain JavaScript, which V8 and acorn judge best. */
  plain: boolean;
  /** The grammars that oxc tries, in order. */
  grammars: readonly ParserOptions['lang'][];
}

/** A script and what is needed to parse it. */
export interface Script {
  source: string;
  dialect: Dialect;
  maxNesting: number;
}

export const PLAIN_SCRIPT: Dialect = { typed: false, jsx: true, plain: true, grammars: ['jsx'] };
export const TYPED_SCRIPT: Dialect = { typed: true, jsx: false, plain: false, grammars: ['ts', 'dts'] };
