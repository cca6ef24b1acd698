import type { AnyNode } from 'acorn';
import { deadBranchOf } from './constants';
import { RequireFunctions } from './create-require';
import type { Script } from './script';
import { isCallOf, isFunction, isName } from './nodes';
import { scopeOf } from './scopes';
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

/** `import('a').catch(handler)`, also after `then` or `finally`, and `import('a').then(use, handler)`. */
function isCaughtImport(ancestors: AnyNode[]): boolean {
  if (ancestors.at(-1)?.type !== 'ImportExpression') return false;
  for (let index = ancestors.length - 1; index > 1; index -= 2) {
    const [call, method, promise] = ancestors.slice(index - 2, index + 1);
    if (method.type !== 'MemberExpression' || method.object !== promise || method.computed) return false;
    if (call.type !== 'CallExpression' || call.callee !== method) return false;
    const handler = call.arguments[isName(method.property, 'catch') ? 0 : 1];
    if (!isName(method.property, 'catch', 'then', 'finally')) return false;
    if (handler && handler.type !== 'Literal' && !isName(handler, 'undefined')) return true;
  }
  return false;
}

/** Whether the program goes on if the load at this place fails, or never comes here. */
export function isGuarded(ancestors: AnyNode[]): boolean {
  return (
    isInTryBlock(ancestors) ||
    isCaughtImport(ancestors) ||
    ancestors.some((node, index) => index > 0 && deadBranchOf(ancestors[index - 1]) === node)
  );
}

/** The `require` that an AMD loader passes in, directly or through a UMD wrapper, finds real files. */
function isAmdFactory(factory: AnyNode, parent: AnyNode | undefined, source: string): boolean {
  if (parent?.type !== 'CallExpression' || parent.callee === factory) return false;
  const wrapper = source.slice(parent.callee.start, parent.callee.end);
  return isCallOf(parent, 'define', 'require', 'requirejs') || /\bdefine\b/.test(wrapper);
}

export interface Guards {
  /** Specifiers whose every use is caught or in a dead branch, or calls the `require` of an already bundled file. */
  optional: Set<string>;
  /** For the others, the first use that must succeed. */
  firstUnguarded: Map<string, number>;
}

export function findGuards(script: Script): Guards {
  const tree = script.tree();
  const requires = new RequireFunctions(tree, script.source);
  const optional = new Set<string>();
  const firstUnguarded = new Map<string, number>();
  tree.walk((node, ancestors) => {
    const edge = edgeOfNode(node, ancestors);
    if (!edge) return;
    const scope = node.type === 'CallExpression' ? scopeOf('require', ancestors) : undefined;
    const local =
      scope &&
      !requires.wasMade('require', scope) &&
      !(isFunction(scope) && isAmdFactory(scope, ancestors[ancestors.indexOf(scope) - 1], script.source));
    if (local || isGuarded(ancestors)) optional.add(edge.id);
    else if (!firstUnguarded.has(edge.id)) firstUnguarded.set(edge.id, edge.offset);
  });
  for (const id of firstUnguarded.keys()) optional.delete(id);
  return { optional, firstUnguarded };
}
