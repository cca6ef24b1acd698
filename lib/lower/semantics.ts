// What a file's name, package and tsconfig make of its code.
import type { AnyNode } from 'acorn';
import { skipTrivia } from '../detect/characters';
import type { Code } from '../detect/reader/code';
import { showsInCode } from '../detect/script/cursor';
import { compilesAsCommonJs } from '../detect/script/edges';
import { firstNode } from '../detect/script/parse';
import { importsKeptBy, type CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge, EdgeKind } from '../types';
import { BUNDLE_NAMES } from './link';
import type { Bindings } from './linkage';
import type { Interop, ScriptInput } from './types';

const RUN_TIME_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'dynamic', 'glob', 'resolve']);

export function interopOf({ dialect, isNodeModule, compilerOptions }: ScriptInput): Interop {
  if (isNodeModule()) return dialect.plain ? 'node' : 'nodeLive';
  const { esModuleInterop, module } = dialect.plain ? ({} as CompilerOptions) : compilerOptions();
  return (esModuleInterop ?? !/^commonjs$/i.test(String(module))) ? 'bundler' : 'none';
}

export function isStrictBySetting({ dialect, compilerOptions }: ScriptInput): boolean {
  return !dialect.plain && Boolean(compilerOptions().alwaysStrict ?? compilerOptions().strict);
}

/** `a<b>(c)` is valid in both languages, and means another thing in each. */
const SIGN_OF_TYPE_ARGUMENTS = /<[^;]{0,200}?>\s*[(`]/g;

/** Whether a transform such as tsify has left CommonJS that our compiler would not change the meaning of. */
export function isCompiledAlready(input: ScriptInput): boolean {
  const { source, transformed } = input;
  if (!transformed || !compilesAsCommonJs(source, BUNDLE_NAMES)) return false;
  const saysStrict = source.startsWith('use strict', skipTrivia(source, 0) + 1);
  if (!saysStrict && isStrictBySetting(input)) return false;
  const hasTypeArguments = (node: AnyNode): boolean => 'typeArguments' in node && Boolean(node.typeArguments);
  return !showsInCode(SIGN_OF_TYPE_ARGUMENTS, source, input.dialect) || !firstNode(input, hasTypeArguments);
}

/** A compiler writes `export {}` where it has erased types, so an empty one counts only if the author wrote it. */
export function hasExport(input: ScriptInput, { statements, references }: Code): boolean {
  const exports = statements.filter(({ type }) => type !== 'import');
  if (exports.some((statement) => statement.type !== 'export' || statement.names.length > 0)) return true;
  if (exports.length === 0 || !references.some(({ name }) => name === 'module' || name === 'exports')) return false;
  return Boolean(
    firstNode(
      input,
      (node, ancestors) =>
        node.type === 'ExportNamedDeclaration' &&
        ancestors.length === 2 &&
        !node.declaration &&
        node.specifiers.length === 0,
    ),
  );
}

function keepsEveryImport({ dialect, compilerOptions }: ScriptInput): boolean {
  return !dialect.plain && importsKeptBy(compilerOptions()) === 'statements';
}

/** No compiler of ours has `importsNotUsedAsValues`, so the statements that it keeps are put back. */
export function withKeptImports(input: ScriptInput, bindings: Bindings): Bindings {
  if (!keepsEveryImport(input)) return bindings;
  const written = new Set(input.written.edges.flatMap(({ id, kind }) => (kind === 'import' ? id : [])));
  return { ...bindings, loads: [...bindings.loads.filter((id) => !written.has(id)), ...written] };
}

/** The written edges that are among those of the generated code, and the ones that are new in it. */
export function edgesLeft(input: ScriptInput, generated: Edge[]): Edge[] {
  const idsOf = (edges: Edge[]): Set<string> =>
    new Set(edges.flatMap(({ id, kind }) => (RUN_TIME_KINDS.has(kind) ? id : [])));
  const imports = idsOf(generated.filter(({ kind }) => kind === 'import'));
  const others = idsOf(generated.filter(({ kind }) => kind !== 'import'));
  const keepsAll = keepsEveryImport(input);
  const left = input.written.edges.filter(({ id, kind }) =>
    kind === 'import' ? keepsAll || imports.has(id) : !RUN_TIME_KINDS.has(kind) || others.has(id),
  );
  const known = idsOf(left);
  // The compiler adds imports of its own, such as the JSX runtime, and `define` may complete a specifier.
  const added = generated.filter(({ id, kind }) => RUN_TIME_KINDS.has(kind) && !known.has(id));
  return [...left, ...added.map((edge) => ({ ...edge, offset: -1 }))];
}
