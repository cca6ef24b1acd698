import type { Edge, StyleRule } from '../../types';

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
  /** Matches the opening of an interpolation in a string, inside which quotes do not end that string. */
  interpolation?: RegExp;
  /** Matches what stands without quotes in `url()` and is an expression. */
  urlExpression?: RegExp;
  /** The compiler leaves an `@import` with a media query to the browser. */
  leavesConditions?: boolean;
  /** The lookup for `@import`, where it differs from that of the other rules. */
  importRule?: StyleRule;
  /** More at-rules that name one file, with the edge that each makes. */
  directives?: Readonly<Record<string, Partial<Edge>>>;
  /** The built-in module and its mixin that loads a sheet. */
  loadingMixin?: { module: string; name: string };
  /** The functions that read a file, which is their last string. */
  fileFunctions?: readonly string[];
}

const PLAIN_RULE: StyleRule = { extensions: ['.css'], fields: ['style', 'main'], conditions: ['style'] };

/** How a stylesheet finds a script, such as a plugin. */
export const PLUGIN_RULE: StyleRule = { extensions: ['.js'], fields: ['main'], conditions: ['node', 'require'] };

export const PLAIN_SHEET: SheetSyntax = {
  rule: PLAIN_RULE,
  // Tailwind's.
  directives: {
    '@config': { rule: PLUGIN_RULE, optional: true },
    '@plugin': { rule: PLUGIN_RULE, optional: true },
    '@reference': { optional: true },
  },
};

/** Whether a compiler has to work out a path. */
export function isComputedPath(rule: StyleRule | undefined, text: string): boolean {
  return rule?.computed !== undefined && text.search(rule.computed) >= 0;
}
