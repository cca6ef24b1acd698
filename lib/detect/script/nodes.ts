import type { AnyNode, CallExpression, Function as FunctionNode } from 'acorn';

/** The text of a string literal or of a template with no substitution. */
export function stringOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0].value.cooked ?? undefined;
}

export function isName(node: AnyNode | null | undefined, ...names: string[]): boolean {
  return node?.type === 'Identifier' && names.includes(node.name);
}

export function isCallOf(node: AnyNode | undefined, ...names: string[]): node is CallExpression {
  return node?.type === 'CallExpression' && isName(node.callee, ...names);
}

/** Whether a node is `object.property` for one of the given objects. */
export function isMember(node: AnyNode, objects: string[], property: string): boolean {
  return (
    node.type === 'MemberExpression' &&
    !node.computed &&
    isName(node.object, ...objects) &&
    isName(node.property, property)
  );
}

export function isFunction(node: AnyNode | undefined): node is AnyNode & FunctionNode {
  return (
    node?.type === 'FunctionExpression' ||
    node?.type === 'ArrowFunctionExpression' ||
    node?.type === 'FunctionDeclaration'
  );
}
