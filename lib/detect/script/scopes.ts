import type { AnyNode, Program } from 'acorn';
import { isFunction } from './nodes';

/** The fields by which declarations of every dialect name what they bind. */
interface Declaration {
  type: string;
  declare?: boolean;
  id?: AnyNode | null;
  declaration?: AnyNode | null;
}

/** A stretch of code with names of its own. The reader opens them as it goes, and a tree's are made on demand. */
export class Scope {
  /** Its code runs only when it is called or constructed. */
  readonly deferred: boolean;
  private names: Set<string> | undefined = undefined;

  constructor(
    private readonly parent?: Scope,
    private readonly kind: 'block' | 'function' | 'static' = 'block',
    readonly node?: AnyNode,
  ) {
    this.deferred = kind === 'function' || Boolean(parent?.deferred);
  }

  declare(name: string): void {
    (this.names ??= new Set()).add(name);
  }

  /** The scope that gets a `var` of this one. */
  hoistsTo(): Scope {
    return this.kind === 'block' && this.parent ? this.parent.hoistsTo() : this;
  }

  /** The innermost scope that declares a name; nothing for a global. */
  declaringScope(name: string): Scope | undefined {
    return this.names?.has(name) ? this : this.parent?.declaringScope(name);
  }
}

/** These may be long, so even one that declares nothing is remembered. */
const HOLDS_LIST = /^(?:Program|BlockStatement|SwitchStatement|StaticBlock|TSModuleBlock)$/;
const scopesByNode = new WeakMap<AnyNode, Scope>();

export function namesInPattern(pattern: AnyNode | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((item) => namesInPattern(item.type === 'Property' ? item.value : item));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesInPattern);
    case 'AssignmentPattern':
      return namesInPattern(pattern.left);
    case 'RestElement':
      return namesInPattern(pattern.argument);
    default:
      // TypeScript's `constructor(private name)`.
      return pattern && 'parameter' in pattern ? namesInPattern(pattern.parameter as AnyNode) : [];
  }
}

/** What a statement binds at run time in the block that holds it. */
function namesDeclaredBy(statement: AnyNode | null | undefined): string[] {
  const { type = '', declare, id, declaration } = (statement ?? {}) as Partial<Declaration>;
  if (!statement || declare) return [];
  if (statement.type === 'VariableDeclaration')
    return statement.declarations.flatMap((item) => namesInPattern(item.id));
  if (statement.type === 'ImportDeclaration') return statement.specifiers.map(({ local }) => local.name);
  if (type.startsWith('Export')) return namesDeclaredBy(declaration);
  return /^(?:Function|Class|TSEnum|TSModule|TSImportEquals)Declaration$/.test(type) ? namesInPattern(id) : [];
}

/** The `var` names in a statement, which belong to the function around it. */
export function hoistedNames(node: AnyNode | null | undefined): string[] {
  if (node?.type === 'VariableDeclaration') return node.kind === 'var' ? namesDeclaredBy(node) : [];
  if (!node || !/Statement$|^(?:SwitchCase|CatchClause)$/.test(node.type)) return [];
  const fields = node as unknown as Record<string, AnyNode | AnyNode[] | null | undefined>;
  return ['init', 'left', 'body', 'consequent', 'alternate', 'block', 'handler', 'finalizer', 'cases']
    .flatMap((field) => fields[field])
    .flatMap(hoistedNames);
}

function namesBoundIn(node: AnyNode, parent: AnyNode | undefined): string[] {
  if (isFunction(node)) {
    const own = node.type === 'FunctionExpression' ? namesInPattern(node.id) : [];
    return [...own, ...node.params.flatMap(namesInPattern)];
  }
  switch (node.type as AnyNode['type'] | 'TSModuleBlock') {
    case 'Program':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return (node as Program).body.flatMap((item) => [...namesDeclaredBy(item), ...hoistedNames(item)]);
  }
  const lexical = (item: AnyNode | null | undefined): string[] =>
    item?.type === 'VariableDeclaration' && item.kind === 'var' ? [] : namesDeclaredBy(item);
  switch (node.type) {
    case 'BlockStatement':
      // The defaults of a function's parameters do not see the names of its body.
      return [...node.body.flatMap(lexical), ...(isFunction(parent) ? hoistedNames(node) : [])];
    case 'SwitchStatement':
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(lexical));
    case 'ForStatement':
      return lexical(node.init);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexical(node.left);
    case 'CatchClause':
      return namesInPattern(node.param);
    case 'ClassExpression':
      return namesInPattern(node.id);
    default:
      return [];
  }
}

/** The innermost of the ancestors that declares a name; nothing for a global. */
export function scopeOf(name: string, ancestors: readonly AnyNode[]): AnyNode | undefined {
  let scope: Scope | undefined;
  ancestors.forEach((node, index) => {
    const parent = ancestors[index - 1];
    // What a switch looks at is outside its block.
    if (node.type === 'SwitchStatement' && node.discriminant === ancestors[index + 1]) return;
    if (!scopesByNode.has(node)) {
      const names = namesBoundIn(node, parent);
      if (names.length === 0 && !HOLDS_LIST.test(node.type)) return;
      const own = new Scope(scope, isFunction(node) ? 'function' : 'block', node);
      for (const declared of names) own.declare(declared);
      scopesByNode.set(node, own);
    }
    scope = scopesByNode.get(node);
  });
  return scope?.declaringScope(name)?.node;
}
