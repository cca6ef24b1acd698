import type { AnyNode, Program } from 'acorn';
import type { ParseResult } from 'oxc-parser';
import { SourceError } from '../../errors';
import { acorn, acornWalk, oxcParser } from '../../libraries';
import type { Script } from './dialect';
import { checkNesting } from './nesting';

/** Sees children before their parent; `ancestors` ends with the node itself. */
export type Visitor = (node: AnyNode, ancestors: AnyNode[]) => void;

export interface Tree {
  program: Program;
  walk(visit: Visitor): void;
}

type Descend = (node: Record<string, unknown>, state: unknown, visit: (child: unknown, state: unknown) => void) => void;

let oxcDescents: Record<string, Descend> | undefined;

/** Teaches acorn-walk the TypeScript and JSX nodes. */
function descentsForOxc(): Record<string, Descend> {
  oxcDescents ??= Object.fromEntries(
    Object.entries(oxcParser().visitorKeys).map(([type, keys]): [string, Descend] => [
      type,
      (node, state, visit) => {
        for (const key of keys) {
          const child = node[key];
          if (!Array.isArray(child)) {
            if (child) visit(child, state);
          } else for (const item of child) if (item) visit(item, state);
        }
      },
    ]),
  );
  return oxcDescents;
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

function parseWithAcorn(source: string, errors: SourceError[]): Program | undefined {
  const likelyModule = /^(?:import|export)\b/m.test(source);
  for (const module of [likelyModule, !likelyModule]) {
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

function parseWithOxc({ source, dialect }: Script, errors: SourceError[]): ParseResult | undefined {
  for (const lang of dialect.grammars) {
    for (const sourceType of ['module', 'commonjs'] as const) {
      // Type checkers allow redeclarations that JavaScript does not, and are left to judge them.
      const options = { lang, sourceType, preserveParens: false, showSemanticErrors: !dialect.typed };
      const result = oxcParser().parseSync('source', withPlainStart(source), options);
      const error = result.errors.find(({ severity }) => String(severity) === 'Error');
      if (!error) return result;
      errors.push(new SourceError(error.message, Math.max(0, ...error.labels.map(({ start }) => start))));
    }
  }
  return undefined;
}

/** Plain JavaScript goes to acorn; TypeScript, JSX and decorators go to oxc. */
export function parse(script: Script): Tree {
  checkNesting(script.source, script.maxNesting);
  const errors: SourceError[] = [];
  if (script.dialect.plain) {
    const program = parseWithAcorn(script.source, errors);
    if (program) return treeOf(program);
    // Only syntax that acorn does not know is worth a second opinion; oxc misses some errors, such as a bad pattern.
    if (!script.dialect.typed && !/^Unexpected (?:token|character)|stack/.test(furthest(errors).message))
      throw furthest(errors);
  }
  const result = parseWithOxc(script, errors);
  if (!result) throw furthest(errors);
  return treeOf(result.program as unknown as Program, descentsForOxc());
}

/** Throws what `parse` would throw, but leaves the tree of a valid source on the native side. */
export function checkWithoutTree(script: Script): void {
  checkNesting(script.source, script.maxNesting);
  if (!parseWithOxc(script, [])) parse(script);
}
