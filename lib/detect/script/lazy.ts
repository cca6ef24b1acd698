import type { AnyNode } from 'acorn';
import { remember } from '../../collections';
import type { Script } from './script';
import { isCallOf, isFunction, isName } from './nodes';
import { edgeOfNode } from './tree-edges';

const INVOKERS = ['call', 'apply', 'bind'];
const CALLS_BACK_AT_ONCE =
  /^(?:forEach|map|flatMap|filter|reduce|reduceRight|some|every|find|findIndex|sort|each|from|replace|Promise)$/;

/** A dotted name such as `exports.start`. */
function pathOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'ThisExpression') return 'this';
  if (node?.type !== 'MemberExpression' || node.computed) return undefined;
  const holder = pathOf(node.object);
  return holder && `${holder}.${pathOf(node.property)}`.replace(/^module\.exports\./, 'exports.');
}

/** The names by which the value at `index` can be called. Scopes are not told apart, which errs towards "at once". */
function namesOf(ancestors: AnyNode[], index: number): string[] {
  const [parent, node] = ancestors.slice(index - 1, index + 1);
  const own = pathOf((node as { id?: AnyNode }).id);
  let given: (string | undefined)[] = [];
  if (parent.type === 'VariableDeclarator') given = [pathOf(parent.id)];
  else if (parent.type === 'AssignmentExpression') given = [pathOf(parent.left), ...namesOf(ancestors, index - 1)];
  else if (parent.type === 'Property' || parent.type === 'MethodDefinition' || parent.type === 'PropertyDefinition') {
    const holders = namesOf(ancestors, index - (parent.type === 'Property' ? 2 : 3));
    const key = pathOf(parent.key);
    const isMade = key === 'constructor' || (parent.type === 'PropertyDefinition' && !isFunction(node));
    given = isMade
      ? holders
      : ['this', ...holders].map((name) => `${name.replace(/^module\.(?=exports$)/, '')}.${key}`);
  }
  return [own, ...given].filter((name) => name !== undefined);
}

/** Code that runs only when it is called: a function, or the value of an instance's field. */
function isDeferred(node: AnyNode, parent: AnyNode | undefined): boolean {
  return isFunction(node) || (parent?.type === 'PropertyDefinition' && !parent.static && parent.value === node);
}

/** The specifiers that a script requires only in functions that it does not call while it loads. */
export function lazyRequires(script: Script): Set<string> {
  const tree = script.tree();
  const named = new Map<string, AnyNode[]>();
  /** What each function, or the program, calls: functions, and their names. */
  const calls = new Map<AnyNode, (AnyNode | string)[]>();
  const passed: { callee: string; values: (AnyNode | string)[] }[] = [];
  const loads: { id: string; holder: AnyNode }[] = [];
  const valueOf = (node: AnyNode): AnyNode | string => pathOf(node) ?? node;

  tree.walk((node, ancestors) => {
    if (isDeferred(node, ancestors.at(-2)))
      for (const name of namesOf(ancestors, ancestors.length - 1))
        remember(named, name, (): AnyNode[] => []).push(node);
    const edge = edgeOfNode(node, ancestors);
    const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
    if (!edge && !isCall) return;
    const holder = ancestors.findLast((outer, index) => isDeferred(outer, ancestors[index - 1])) ?? tree.program;
    if (edge?.kind === 'require' || edge?.kind === 'import') loads.push({ id: edge.id, holder });
    if (!isCall) return;
    let { callee } = node as { callee: AnyNode };
    while (callee.type === 'MemberExpression' && isName(callee.property, ...INVOKERS)) callee = callee.object;
    const isBound = node.callee.type === 'MemberExpression' && isName(node.callee.property, 'bind');
    if (isBound && (ancestors.at(-2) as { callee?: AnyNode }).callee !== node) return;
    const method = pathOf(callee.type === 'MemberExpression' ? callee.property : callee) ?? '';
    const values = node.arguments.map(valueOf);
    // A UMD wrapper is a function that is called at once, with the factory.
    const runsArguments =
      isFunction(callee) || CALLS_BACK_AT_ONCE.test(method) || isCallOf(node, 'define', 'require', 'requirejs');
    remember(calls, holder, (): (AnyNode | string)[] => []).push(valueOf(callee), ...(runsArguments ? values : []));
    passed.push({ callee: pathOf(callee) ?? '', values });
  });

  // A function of the script's own may call its parameters.
  const given = new Map<string, (AnyNode | string)[]>();
  for (const { callee, values } of passed) {
    const target = named.get(callee)?.[0];
    for (const [index, param] of (isFunction(target) ? target.params : []).entries())
      if (param.type === 'Identifier' && index < values.length)
        remember(given, param.name, (): (AnyNode | string)[] => []).push(values[index]);
  }
  const running = new Set<AnyNode | string>([tree.program]);
  for (const item of running) {
    const next = typeof item === 'string' ? [named.get(item), given.get(item)] : [calls.get(item)];
    for (const called of next.flatMap((list) => list ?? [])) running.add(called);
  }
  const lazy = new Set(loads.map(({ id }) => id));
  for (const { id, holder } of loads) if (running.has(holder)) lazy.delete(id);
  return lazy;
}
