import type { AnyNode, CallExpression } from 'acorn';
import { isRecord } from '../../collections';
import type { ContextPattern, GlobsPattern } from '../../types';
import { isImportMeta, isName, literalValue, stringOf, withoutCasts } from './nodes';

/** The fixed parts of a string that is put together, with a gap between each two. */
function partsOf(written: AnyNode): string[] {
  const node = withoutCasts(written);
  const text = stringOf(node);
  if (text !== undefined) return [text];
  let pieces: string[][] = [['', '']];
  if (node.type === 'TemplateLiteral') {
    pieces = node.quasis.flatMap(({ value }, index) => [
      [value.cooked ?? ''],
      ...(index < node.expressions.length ? [partsOf(node.expressions[index])] : []),
    ]);
  } else if (node.type === 'BinaryExpression' && node.operator === '+') {
    pieces = [partsOf(node.left), partsOf(node.right)];
  } else if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    // Compilers turn a template into calls of `concat`.
    if (isName(node.callee.property, 'concat')) pieces = [node.callee.object, ...node.arguments].map(partsOf);
  }
  const parts = [''];
  for (const [first, ...rest] of pieces) parts.push(parts.pop() + first, ...rest);
  return parts.filter((part, index) => part !== '' || index === 0 || index === parts.length - 1);
}

/** The strings that an expression may give, each as its fixed parts. */
export function alternativesOf(written: AnyNode): string[][] {
  const node = withoutCasts(written);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(alternativesOf);
  if (node.type === 'LogicalExpression' && node.operator !== '&&')
    return [node.left, node.right].flatMap(alternativesOf);
  return [partsOf(node)];
}

/** Gives nothing where an argument would have to be run. */
export function globsPattern({ callee, arguments: [written, options] }: CallExpression): GlobsPattern | undefined {
  const globs = (written?.type === 'ArrayExpression' ? written.elements : [written]).map(stringOf);
  const given = options ? literalValue(withoutCasts(options)) : {};
  if (!globs.every((glob) => glob !== undefined) || !isRecord(given)) return undefined;
  return { type: 'globs', globs, options: isImportMeta(callee, 'globEager') ? { ...given, eager: true } : given };
}

/** Gives nothing where an argument would have to be run. */
export function contextPattern(call: CallExpression): ContextPattern | undefined {
  const [dir, recursive = true, filter] = call.arguments.map((node) =>
    // Minifiers write `!0` and `!1`.
    node.type === 'UnaryExpression' && node.operator === '!' && node.argument.type === 'Literal'
      ? !node.argument.value
      : (literalValue(node) ?? null),
  );
  if (typeof dir !== 'string' || typeof recursive !== 'boolean') return undefined;
  return filter === undefined || filter instanceof RegExp ? { type: 'context', dir, recursive, filter } : undefined;
}
