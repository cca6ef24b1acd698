import type { AnyNode } from 'acorn';
import type { Script } from './script';
import { isFunction, isImportMeta, isName, stringOf, withoutCasts } from './nodes';
import { edgeOfNode } from './tree-edges';

/** A string that a script holds or puts together. */
export interface ScriptString {
  /** `*` stands for a part that only running would tell, and `.` for the script's own folder. */
  text: string;
  offset: number;
  /** A `path` is made by a call such as `path.join`. */
  role: 'import' | 'path' | 'text';
  /** The names of the variable, properties and calls that it stands in, outermost first. */
  keys: string[];
}

function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return nameOf(node.property);
  return node.type === 'Identifier' ? node.name : stringOf(node);
}

function pathParts(node: AnyNode): AnyNode[] | undefined {
  if (node.type !== 'CallExpression' || !/^(?:join|resolve)$/.test(nameOf(node.callee) ?? '')) return undefined;
  const isOfPromise = node.callee.type === 'MemberExpression' && isName(node.callee.object, 'Promise');
  return isOfPromise || node.arguments.length === 0 ? undefined : node.arguments;
}

function partsOf(node: AnyNode): AnyNode[] | undefined {
  if (node.type === 'TemplateLiteral') return node.expressions;
  return node.type === 'BinaryExpression' && node.operator === '+' ? [node.left, node.right] : pathParts(node);
}

function textOf(written: AnyNode): string {
  const node = withoutCasts(written);
  if (isName(node, '__dirname') || isImportMeta(node, 'dirname')) return '.';
  const parts = partsOf(node)?.map(textOf);
  if (!parts) return stringOf(node) ?? '*';
  if (node.type !== 'TemplateLiteral') return parts.join(node.type === 'CallExpression' ? '/' : '');
  return node.quasis.map(({ value }, index) => (value.cooked ?? '') + (parts[index] ?? '')).join('');
}

function keyOf(holder: AnyNode, inner: AnyNode): string | undefined {
  switch (holder.type) {
    case 'Property':
      return holder.value === inner ? nameOf(holder.key) : undefined;
    case 'VariableDeclarator':
      return nameOf(holder.id);
    case 'AssignmentExpression':
      return nameOf(holder.left);
    case 'CallExpression':
    case 'NewExpression':
      return nameOf(holder.callee);
    default:
      return undefined;
  }
}

function keysOf(ancestors: AnyNode[]): string[] {
  const inFunction = ancestors.slice(Math.max(0, ancestors.findLastIndex(isFunction)));
  return inFunction.slice(0, -1).flatMap((holder, index) => keyOf(holder, inFunction[index + 1]) ?? []);
}

export function stringsIn(script: Script): ScriptString[] {
  const found = new Map<number, ScriptString>();
  // Children come first, so a literal's parent can tell that it is a specifier.
  script.tree().walk((node, ancestors) => {
    const specifier = found.get(edgeOfNode(node, ancestors)?.offset ?? -1);
    if (specifier) specifier.role = 'import';
    const isHere = isName(node, '__dirname') || isImportMeta(node, 'dirname');
    if (!isHere && stringOf(node) === undefined && !partsOf(node)) return;
    const parent = ancestors[ancestors.length - 2];
    if (partsOf(parent)?.includes(node)) return;
    const role = isHere || pathParts(node) ? 'path' : 'text';
    found.set(node.start, { text: textOf(node), offset: node.start, role, keys: keysOf(ancestors) });
  });
  return [...found.values()];
}
