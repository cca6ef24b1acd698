import type { AnyNode, CallExpression, Function as FunctionNode } from 'acorn';
import { setOwn } from '../../collections';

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
    isName(withoutCasts(node.object), ...objects) &&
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

/** The value of a literal; whatever would have to be run is left out. `follow` gives what a variable was set to. */
export function literalValue(written: AnyNode | null, follow?: (node: AnyNode) => AnyNode): unknown {
  const node = written && (follow?.(written) ?? written);
  if (node?.type === 'ArrayExpression')
    return node.elements.map((item) => literalValue(item, follow)).filter((item) => item !== undefined);
  if (node?.type !== 'ObjectExpression') return node?.type === 'Literal' ? node.value : stringOf(node);
  const object: Record<string, unknown> = {};
  for (const property of node.properties) {
    if (property.type !== 'Property' || property.computed) continue;
    const key = property.key.type === 'Identifier' ? property.key.name : String(literalValue(property.key));
    const value = literalValue(property.value, follow);
    if (value !== undefined) setOwn(object, key, value);
  }
  return object;
}

/** `import.meta.<property>` */
export function isImportMeta(node: AnyNode | undefined, ...properties: string[]): boolean {
  if (node?.type !== 'MemberExpression' || !isName(node.property, ...properties)) return false;
  const object = withoutCasts(node.object);
  return object.type === 'MetaProperty' && isName(object.meta, 'import');
}

/** The expression inside TypeScript's casts and assertions. */
export function withoutCasts(node: AnyNode): AnyNode {
  const isCast = /^TS(?:As|Satisfies|NonNull)Expression$|^TSTypeAssertion$/.test(node.type);
  return isCast ? withoutCasts((node as unknown as { expression: AnyNode }).expression) : node;
}

/** `['process', 'env', 'A']` for `process.env.A`, however it is spelled. */
export function dottedNameOf(written: AnyNode): string[] | undefined {
  const node = withoutCasts(written);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MetaProperty') return [node.meta.name, node.property.name];
  if (node.type === 'ChainExpression') return dottedNameOf(node.expression);
  if (node.type !== 'MemberExpression') return undefined;
  const last = node.computed
    ? stringOf(node.property)
    : node.property.type === 'Identifier'
      ? node.property.name
      : undefined;
  const before = last === undefined ? undefined : dottedNameOf(node.object);
  return before && last !== undefined ? [...before, last] : undefined;
}
