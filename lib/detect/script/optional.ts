import type { AnyNode, Pattern } from 'acorn';
import { deadBranchOf } from './constants';
import type { Script } from './dialect';
import { isCallOf, isFunction, isMember, isName } from './nodes';
import { parse } from './parse';
import { edgeOfNode } from './tree-edges';

/** A function that is only defined in a `try` block runs outside it, unless it is called or passed there. */
function isInTryBlock(ancestors: AnyNode[]): boolean {
  for (let index = ancestors.length - 1; index > 0; index--) {
    const node = ancestors[index];
    const parent = ancestors[index - 1];
    if (parent.type === 'TryStatement' && parent.block === node) return true;
    if (isFunction(node) && !/^(?:Call|New|Member)Expression$/.test(parent.type)) return false;
  }
  return false;
}

/** Whether the program goes on if the load at this place fails, or never comes here. */
export function isGuarded(ancestors: AnyNode[]): boolean {
  return (
    isInTryBlock(ancestors) || ancestors.some((node, index) => index > 0 && deadBranchOf(ancestors[index - 1]) === node)
  );
}

function bindsRequire(pattern: Pattern): boolean {
  return isName(pattern.type === 'AssignmentPattern' ? pattern.left : pattern, 'require');
}

/** The `require` that an AMD loader passes in, directly or through a UMD wrapper, finds real files. */
function isAmdFactory(factory: AnyNode, parent: AnyNode | undefined, source: string): boolean {
  if (parent?.type !== 'CallExpression' || parent.callee === factory) return false;
  const wrapper = source.slice(parent.callee.start, parent.callee.end);
  return (
    isCallOf(parent, 'define', 'require', 'requirejs') || /\bdefine\s*(?:\.amd\b|\()|typeof define\b/.test(wrapper)
  );
}

/** `createRequire(...)` gives Node's own `require`. */
function isNodeRequire(value: AnyNode | null | undefined): boolean {
  return (
    value?.type === 'CallExpression' &&
    (isName(value.callee, 'createRequire') || isMember(value.callee, ['module', 'Module'], 'createRequire'))
  );
}

/** The function or program in which this node declares a `require` of the file's own. */
function scopeDeclaredBy(node: AnyNode, ancestors: AnyNode[], source: string): AnyNode | undefined {
  if (isFunction(node) && node.params.some(bindsRequire)) {
    return isAmdFactory(node, ancestors.at(-2), source) ? undefined : node;
  }
  const declares =
    (node.type === 'FunctionDeclaration' && isName(node.id, 'require')) ||
    (node.type === 'VariableDeclarator' && isName(node.id, 'require') && !isNodeRequire(node.init));
  return declares ? (ancestors.findLast((outer) => outer !== node && isFunction(outer)) ?? ancestors[0]) : undefined;
}

export interface Guards {
  /** Specifiers whose every use is in a `try` block or a dead branch, or calls the `require` of an already bundled file. */
  optional: Set<string>;
  /** For the others, the first use that must succeed. */
  firstUnguarded: Map<string, number>;
}

export function findGuards(script: Script): Guards {
  const tree = parse(script);
  const localScopes = new Set<AnyNode>();
  tree.walk((node, ancestors) => {
    const scope = scopeDeclaredBy(node, ancestors, script.source);
    if (scope) localScopes.add(scope);
  });
  const optional = new Set<string>();
  const firstUnguarded = new Map<string, number>();
  tree.walk((node, ancestors) => {
    const edge = edgeOfNode(node, ancestors);
    if (!edge) return;
    const local = node.type === 'CallExpression' && ancestors.some((outer) => localScopes.has(outer));
    if (local || isGuarded(ancestors)) optional.add(edge.id);
    else if (!firstUnguarded.has(edge.id)) firstUnguarded.set(edge.id, edge.offset);
  });
  for (const id of firstUnguarded.keys()) optional.delete(id);
  return { optional, firstUnguarded };
}
