import type { ImportedName } from '../../types';
import type { Scope } from '../script/scopes';
import type { Span } from '../style/stylesheet';

/** One use of a variable. */
export interface Reference extends Span {
  name: string;
  scope: Scope;
  /** It starts a statement, and the one before has no semicolon. */
  opensLine: boolean;
  /** `b` in `a.b.c` or `a['b'].c`, and `c`. */
  member: string | undefined;
  submember: string | undefined;
  /** It is called, or is the tag of a template. */
  called: boolean;
  /** It is a key too, as in `{ a }`. */
  shorthand: boolean;
  /** An operator or a loop writes to it. Destructuring is not seen. */
  assigned: boolean;
  /** It is the operand of `typeof`. */
  tested: boolean;
}

/** `import.meta`, or the keyword of an `import()` with its specifier if that is a string. */
export interface ImportKeyword extends Span {
  isMeta: boolean;
  id?: string;
  /** It has a second argument. */
  hasOptions?: boolean;
}

/** A statement that imports or exports. The span is the part of it that is no plain JavaScript. */
export type ModuleStatement = Span & { opensLine: boolean } & (
    | { type: 'import' | 'exportFrom'; id: string; names: ImportedName[] }
    | { type: 'export'; names: { local: string; exported: string }[] }
    /** `export default` before an expression, or a function or class with no name. */
    | { type: 'default'; value: 'function' | 'class' | 'expression'; valueEnd: number; nameAt: number }
  );

/** What lowering needs to know of plain JavaScript. */
export interface Code {
  statements: ModuleStatement[];
  importKeywords: ImportKeyword[];
  /** The uses of imports, and of the globals that were asked for, that no inner declaration hides. */
  references: Reference[];
  /** The names of the top level. */
  declared: Map<string, 'var' | 'lexical' | 'function' | 'import'>;
  /** The first `await` and the first `return` outside any function. */
  awaitsAt?: number;
  returnsAt?: number;
  /** It is nested no deeper than this. */
  deepest: number;
  /** This Node refuses one of its regular expressions. */
  hasBadPattern?: boolean;
  /** Where the last token ends. */
  end: number;
}
