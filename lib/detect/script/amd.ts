import { posix } from 'node:path';
import type { AnyNode, CallExpression } from 'acorn';
import { isRecord } from '../../collections';
import type { Edge } from '../../types';
import { Script } from './script';
import { isCallOf, isFunction, isMember, isName, literalValue, stringOf } from './nodes';
import type { Tree } from './parse';
import { edgeAt, inSourceOrder } from './tree-edges';

export interface AmdModule {
  /** All the script's edges, with those that the AMD loader serves as `amd`. */
  edges: Edge[];
  /** The literal parts of each `require.config({...})`, in order. */
  configs: Record<string, unknown>[];
  /** The modules that it defines by name. */
  names: string[];
}

const LOADERS = ['require', 'requirejs'];
const PSEUDO_MODULES = ['require', 'exports', 'module'];
const BRANCHES = new Set(['IfStatement', 'ConditionalExpression', 'LogicalExpression']);

/** Gives the literal that a variable was set to, once for each place, so that variables which hold each other end. */
function variableReader(tree: Tree): (node: AnyNode) => AnyNode {
  let literals: Map<string, AnyNode> | undefined;
  const followed = new Set<AnyNode>();
  return (node) => {
    if (node.type !== 'Identifier' || followed.size === followed.add(node).size) return node;
    if (!literals) {
      const found = (literals = new Map());
      tree.walk((item) => {
        const [target, value] = assignmentIn(item);
        if (target?.type === 'Identifier' && /^(?:Object|Array)Expression$|^Literal$/.test(value?.type ?? ''))
          found.set(target.name, value);
      });
    }
    return literals.get(node.name) ?? node;
  };
}

function assignmentIn(node: AnyNode): [AnyNode?, (AnyNode | null)?] {
  if (node.type === 'VariableDeclarator') return [node.id, node.init];
  return node.type === 'AssignmentExpression' ? [node.left, node.right] : [];
}

/** The object in `require.config(...)`, `require({...})` or `var require = {...}`. */
function configNodeOf(node: AnyNode, follow: (node: AnyNode) => AnyNode): AnyNode | undefined {
  const [target, value] = assignmentIn(node);
  let config: AnyNode | null | undefined;
  if (target && (isName(target, ...LOADERS) || LOADERS.some((name) => isMember(target, ['window', 'self'], name))))
    config = value;
  else if (
    node.type === 'CallExpression' &&
    (isMember(node.callee, LOADERS, 'config') || isName(node.callee, ...LOADERS))
  )
    config = node.arguments[0];
  const object = config && follow(config);
  return object?.type === 'ObjectExpression' ? object : undefined;
}

function arrayEdges(array: AnyNode | undefined): Edge[] {
  return array?.type === 'ArrayExpression' ? array.elements.flatMap((element) => edgeAt(element, 'amd') ?? []) : [];
}

/** `define(name?, dependencies?, factory)`, and not some other function called `define`. */
function isDefinition(node: CallExpression): boolean {
  if (!isName(node.callee, 'define')) return false;
  const rest = node.arguments.slice(stringOf(node.arguments[0]) === undefined ? 0 : 1);
  return rest.length === 1 || (rest.length === 2 && rest[0].type === 'ArrayExpression');
}

function configDeps(config: AnyNode): Edge[] {
  if (config.type !== 'ObjectExpression') return [];
  return config.properties.flatMap((item) =>
    item.type === 'Property' && isName(item.key, 'deps') ? arrayEdges(item.value) : [],
  );
}

/** Gives nothing for a script that is not AMD. A UMD wrapper is AMD only if an AMD loader is known to load it. */
export function detectAmd(script: Script, scriptEdges: Edge[], loadedByAmd = false): AmdModule | 'umd' | undefined {
  if (!script.mayUse('amd')) return undefined;
  const definitions: { node: CallExpression; conditional: boolean }[] = [];
  const edges: Edge[] = [];
  const configs: Record<string, unknown>[] = [];
  const inFactory = new Set<number>();
  let usesLoader = false;
  let offersCommonJs = false;
  let hasOwnDefine = false;

  const tree = script.tree();
  const follow = variableReader(tree);
  tree.walk((node, ancestors) => {
    const config = configNodeOf(node, follow);
    if (config) {
      configs.push(literalValue(config, follow) as Record<string, unknown>);
      for (const edge of configDeps(config)) edges.push(edge);
    }
    if (node.type === 'CallExpression' && isDefinition(node)) {
      definitions.push({ node, conditional: ancestors.some(({ type }) => BRANCHES.has(type)) });
    } else if (isCallOf(node, ...LOADERS)) {
      const list = node.arguments[config ? 1 : 0];
      usesLoader ||= list?.type === 'ArrayExpression';
      for (const edge of arrayEdges(list)) edges.push(edge);
      const loaded = (outer: AnyNode, index: number): boolean =>
        isFunction(outer) && isCallOf(ancestors[index - 1], 'define', ...LOADERS);
      if (list && ancestors.some(loaded)) inFactory.add(list.start);
    } else if (node.type === 'UnaryExpression') {
      offersCommonJs ||= node.operator === 'typeof' && isName(node.argument, 'module', 'exports');
    } else if (node.type === 'FunctionDeclaration') {
      hasOwnDefine ||= isName(node.id, 'define');
    } else if (isMember(node, ['module'], 'exports')) {
      offersCommonJs = true;
    }
  });

  if (hasOwnDefine) definitions.length = 0;
  const isUmd = offersCommonJs && definitions.length > 0 && definitions.every(({ conditional }) => conditional);
  if (isUmd && !loadedByAmd) return 'umd';
  if (definitions.length === 0 && !usesLoader && configs.length === 0) return undefined;

  const listsDependencies = definitions.some(({ node }) => node.arguments.at(-2)?.type === 'ArrayExpression');
  const named = definitions.flatMap(({ node }) => {
    const name = stringOf(node.arguments[0]);
    return name === undefined ? [] : { name, start: node.start, end: node.end };
  });
  const names = named.map(({ name }) => name);
  const notFiles = new Set([...PSEUDO_MODULES, ...names]);
  // Inside a named definition, a relative name starts from that name.
  const fullName = ({ id, offset }: Edge): string => {
    const holder = id.startsWith('.') ? named.find(({ start, end }) => offset > start && offset < end) : undefined;
    return holder ? posix.join(holder.name, '..', id) : id;
  };
  const all = [
    ...edges,
    ...definitions.flatMap(({ node }) => arrayEdges(node.arguments.at(-2))),
    ...scriptEdges.flatMap((edge): Edge | [] => {
      // Where a wrapper lists no dependencies, the loader takes them from the factory's calls of `require`.
      if (inFactory.has(edge.offset) || (isUmd && !listsDependencies && edge.kind === 'require'))
        return { ...edge, kind: 'amd' };
      return isUmd && edge.kind === 'require' ? [] : edge;
    }),
  ];
  return {
    edges: inSourceOrder(all.filter((edge) => edge.kind !== 'amd' || !notFiles.has(fullName(edge)))),
    configs,
    names,
  };
}

/** The options in a configuration file: a `require.config` call, or a bare object as in JSON and r.js build files. */
export function detectAmdConfigs(script: Script): Record<string, unknown>[] {
  const bare = /^\s*\{/.test(script.source);
  const tree = (bare ? new Script(`(${script.source}\n)`, script.dialect, script.maxNesting) : script).tree();
  const follow = variableReader(tree);
  const nodes: AnyNode[] = [];
  tree.walk((node, ancestors) => {
    const config = configNodeOf(node, follow) ?? (ancestors.at(-2)?.type === 'ExpressionStatement' ? node : undefined);
    if (config?.type === 'ObjectExpression') nodes.push(config);
  });
  return nodes.map((node) => literalValue(node, follow)).filter(isRecord);
}
