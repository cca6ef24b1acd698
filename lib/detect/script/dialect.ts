/** What the scanner and the parsers need to know about a member of the JavaScript family. */
export interface Dialect {
  /** It may hold type annotations. */
  typed: boolean;
  jsx: boolean;
  /** It may be plain JavaScript, which V8 and acorn judge best. */
  plain: boolean;
  /** The grammars that oxc tries, in order. */
  grammars: readonly ('js' | 'jsx' | 'ts' | 'tsx' | 'dts')[];
  /** Flow's parser has the last word. */
  flow?: boolean;
  /** It is one part of a module, so it may return, or export what another part declares. */
  fragment?: boolean;
  /** Its types are written in JSDoc comments. */
  jsdoc?: boolean;
  /** A call that works as `import.meta.glob` does, as an object and its method. */
  globCall?: [string, string];
}

/** A script and what is needed to parse it. */
export interface ScriptText {
  source: string;
  dialect: Dialect;
  maxNesting: number;
}

export const PLAIN_SCRIPT: Dialect = { typed: false, jsx: true, plain: true, grammars: ['jsx'], jsdoc: true };
export const TYPED_SCRIPT: Dialect = { typed: true, jsx: false, plain: false, grammars: ['ts', 'dts'] };

/** The names that a bundle gives each module. */
export const COMMONJS_NAMES = ['require', 'module', 'exports'];
