import type { AnyNode, Program } from 'acorn';
import type { ParserOptions } from 'oxc-parser';
import { remember } from '../../collections';
import { SourceError, nativeMissing } from '../../errors';
import { acorn, acornWalk, flowParser, oxcBinding } from '../../libraries';
import { offsetOf } from '../../position';
import type { Span } from '../style/stylesheet';
import type { Dialect, ScriptText } from './dialect';

import { OXC_DESCENTS, programOf, type Descend } from './oxc-tree';

/** Sees children before their parent; `ancestors` ends with the node itself. */
export type Visitor = (node: AnyNode, ancestors: AnyNode[]) => void;

export interface Tree {
  program: Program;
  walk(visit: Visitor): void;
}

const FINE_IN_FRAGMENT = /^Export '.*' is not defined|'return' statement/;

const descents = new Map<object, Record<string, Descend>>();

function oxc(): ReturnType<typeof oxcBinding> {
  try {
    return oxcBinding();
  } catch (cause) {
    throw nativeMissing('The parser oxc-parser', cause);
  }
}

/** Teaches acorn-walk the nodes of Flow's parser. */
function descentsFor(visitorKeys: Record<string, readonly string[]>): Record<string, Descend> {
  const descendInto =
    (keys: readonly string[]): Descend =>
    (node, state, visit) => {
      for (const key of keys) {
        const child = node[key];
        if (!Array.isArray(child)) {
          if (child) visit(child, state);
        } else for (const item of child) if (item) visit(item, state);
      }
    };
  return remember(descents, visitorKeys, () =>
    Object.fromEntries(Object.entries(visitorKeys).map(([type, keys]) => [type, descendInto(keys)])),
  );
}

function treeOf(program: Program, descents?: object): Tree {
  const walk = (visit: Visitor): void => {
    try {
      acornWalk().fullAncestor(
        program,
        (node, _state, ancestors) => visit(node as AnyNode, ancestors as AnyNode[]),
        descents,
      );
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SourceError('The source is nested too deeply for the stack', 0, 'LIMIT_EXCEEDED');
    }
  };
  return { program, walk };
}

/** Of several failed attempts, the one that got furthest had the right idea of the language. */
function furthest(errors: SourceError[]): SourceError {
  return errors.reduce((best, error) => (error.offset > best.offset ? error : best));
}

// Parsers accept a shebang only at the very start. Offsets stay as they are.
function withPlainStart(source: string): string {
  return source.startsWith('\ufeff#!') ? ` //${source.slice(3)}` : source;
}

function parseWithAcorn(source: string, errors: SourceError[], asModule: boolean[]): Program | undefined {
  for (const module of asModule) {
    try {
      const sourceType = module ? 'module' : 'script';
      return acorn().parse(withPlainStart(source), {
        ecmaVersion: 'latest',
        sourceType,
        allowReturnOutsideFunction: !module,
      });
    } catch (error) {
      const { message, pos = 0 } = error as SyntaxError & { pos?: number };
      errors.push(new SourceError(message.replace(/ \(\d+:\d+\)$/, ''), message.includes('stack') ? -1 : pos));
    }
  }
  return undefined;
}

function oxcOptions({ typed }: Dialect, grammar: ParserOptions): ParserOptions {
  // Type checkers allow redeclarations that JavaScript does not, and are left to judge them.
  return { ...grammar, preserveParens: false, showSemanticErrors: !typed };
}

/** Gives the tree as JSON. */
function parseWithOxc({ source, dialect }: ScriptText, errors: SourceError[]): string | undefined {
  for (const lang of dialect.grammars) {
    for (const sourceType of ['module', 'commonjs'] as const) {
      const options = oxcOptions(dialect, { lang, sourceType });
      // Reading the tree frees its native memory, even where it is of no use.
      const { program, errors: found } = oxc().parseSync('source', withPlainStart(source), options);
      const error = found.find(
        ({ severity, message }) =>
          String(severity) === 'Error' && !(dialect.fragment && FINE_IN_FRAGMENT.test(message)),
      );
      if (!error) return program;
      errors.push(new SourceError(error.message, Math.max(0, ...error.labels.map(({ start }) => start))));
    }
  }
  return undefined;
}

function parseWithFlow(source: string, errors: SourceError[]): Tree | undefined {
  const { parse: parseFlow, FlowVisitorKeys } = flowParser();
  let program: Program;
  try {
    program = parseFlow(withPlainStart(source), { flow: 'all', allowReturnOutsideFunction: true }) as Program;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    const offset = loc ? offsetOf(source, loc.line, loc.column) : -1;
    errors.unshift(new SourceError(message.replace(/ \(\d+:\d+\)(?:\n[^]*)?$/, ''), offset));
    return undefined;
  }
  const tree = treeOf(program, descentsFor(FlowVisitorKeys));
  tree.walk((node) => Object.assign(node, { start: node.range?.[0], end: node.range?.[1] }));
  return tree;
}

/** Plain JavaScript goes to acorn; TypeScript, JSX and decorators go to oxc. Here and below, the caller checks the nesting. */
export function parse(script: ScriptText, isModule?: boolean): Tree {
  const errors: SourceError[] = [];
  if (script.dialect.plain) {
    const likelyModule = isModule ?? /^(?:import|export)\b/m.test(script.source);
    const program = parseWithAcorn(script.source, errors, [likelyModule, !likelyModule]);
    if (program) return treeOf(program);
    // Only syntax that acorn does not know is worth a second opinion; oxc misses some errors, such as a bad pattern.
    const { typed, fragment } = script.dialect;
    if (!typed && !fragment && !/^Unexpected (?:token|character)|stack/.test(furthest(errors).message))
      throw furthest(errors);
  }
  const json = parseWithOxc(script, errors);
  if (json) return treeOf(programOf(json), OXC_DESCENTS);
  const tree = script.dialect.flow ? parseWithFlow(script.source, errors) : undefined;
  if (!tree) throw furthest(errors);
  return tree;
}

export function passesWithoutTree(script: ScriptText): boolean {
  return parseWithOxc(script, []) !== undefined;
}

function checkOptions({ dialect }: ScriptText): ParserOptions {
  return oxcOptions(dialect, { lang: dialect.grammars[0], sourceType: 'module', astType: 'js' });
}

/** Whether the likeliest grammar accepts a script as a module. */
export function passesAsModule(script: ScriptText): boolean {
  return oxc().parseSync('source', withPlainStart(script.source), checkOptions(script)).errors.length === 0;
}

/** The same, from the thread pool. */
export async function passesInBackground(script: ScriptText): Promise<boolean> {
  return (await oxc().parse('source', withPlainStart(script.source), checkOptions(script))).errors.length === 0;
}

/** Only a parser can tell comments from the text of JSX. */
export function commentsOf({ source, dialect }: ScriptText): Span[] {
  const options = oxcOptions(dialect, { lang: dialect.grammars[0], sourceType: 'unambiguous' });
  return oxc().parseSync('source', withPlainStart(source), options).comments;
}

/** Throws unless it is JavaScript of the newest edition, with no JSX or decorator in it. */
export function checkPlainScript({ source }: ScriptText, isModule: boolean): void {
  const errors: SourceError[] = [];
  if (!parseWithAcorn(source, errors, [isModule])) throw errors[0];
}
