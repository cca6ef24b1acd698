import type { AnyNode, CallExpression } from 'acorn';
import { remember } from '../../collections';
import { isImportMeta, isName, withoutCasts } from './nodes';
import type { Tree } from './parse';
import { namesInPattern, scopeOf } from './scopes';

/** Where a `require` function starts its lookups. */
export type RequireBase = 'here' | 'elsewhere';

/** Knows which expressions of a script are Node's `require`, under whatever name `createRequire` gave it. */
export class RequireFunctions {
  private readonly factories = ['createRequire'];
  private readonly made = new Map<AnyNode | undefined, Map<string, RequireBase>>();

  constructor(tree: Tree, source: string) {
    if (!source.includes('createRequire')) return;
    tree.walk((node) => {
      if (node.type === 'ImportDeclaration') {
        for (const item of node.specifiers)
          if (item.type === 'ImportSpecifier' && isName(item.imported, 'createRequire'))
            this.factories.push(item.local.name);
      } else if (node.type === 'ObjectPattern') {
        for (const item of node.properties)
          if (item.type === 'Property' && isName(item.key, 'createRequire'))
            this.factories.push(...namesInPattern(item.value));
      }
    });
    tree.walk((node, ancestors) => {
      if (node.type === 'VariableDeclarator') this.note(node.id, node.init, ancestors);
      else if (node.type === 'AssignmentExpression') this.note(node.left, node.right, ancestors);
    });
  }

  /** Gives nothing for an expression that is no `require` of Node's, such as that of an already bundled file. */
  baseOf(callee: AnyNode, ancestors: AnyNode[]): RequireBase | undefined {
    if (callee.type !== 'Identifier') return this.baseOfResult(callee);
    if (callee.name !== 'require' && this.made.size === 0) return undefined;
    const scope = scopeOf(callee.name, ancestors);
    return this.made.get(scope)?.get(callee.name) ?? (callee.name === 'require' && !scope ? 'here' : undefined);
  }

  wasMade(name: string, scope: AnyNode): boolean {
    return Boolean(this.made.get(scope)?.has(name));
  }

  isFactoryCall(node: AnyNode): node is CallExpression {
    if (node.type !== 'CallExpression') return false;
    // Compilers write `(0, module.createRequire)(...)`.
    const callee = node.callee.type === 'SequenceExpression' ? node.callee.expressions.at(-1) : node.callee;
    return callee?.type === 'MemberExpression'
      ? isName(callee.property, 'createRequire')
      : isName(callee, ...this.factories);
  }

  private note(target: AnyNode, value: AnyNode | null | undefined, ancestors: AnyNode[]): void {
    const base = value && this.baseOfResult(value);
    if (!base || target.type !== 'Identifier') return;
    remember(this.made, scopeOf(target.name, ancestors), () => new Map()).set(target.name, base);
  }

  private baseOfResult(written: AnyNode): RequireBase | undefined {
    const node = withoutCasts(written);
    if (node.type === 'ConditionalExpression')
      return this.baseOfResult(node.consequent) ?? this.baseOfResult(node.alternate);
    if (node.type === 'LogicalExpression') return this.baseOfResult(node.right);
    if (!this.isFactoryCall(node)) return undefined;
    return namesThisFile(node.arguments[0]) ? 'here' : 'elsewhere';
  }
}

function namesThisFile(written: AnyNode | undefined): boolean {
  const node = written && withoutCasts(written);
  if (node?.type === 'LogicalExpression') return namesThisFile(node.left) || namesThisFile(node.right);
  if (node?.type === 'ConditionalExpression') return namesThisFile(node.consequent) || namesThisFile(node.alternate);
  // A conversion, such as `fileURLToPath(import.meta.url)`.
  if (node?.type === 'CallExpression' || node?.type === 'NewExpression')
    return node.arguments.length === 1 && namesThisFile(node.arguments[0]);
  return isImportMeta(node, 'url', 'filename') || isName(node, '__filename');
}
