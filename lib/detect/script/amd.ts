import type { AnyNode, CallExpression } from 'acorn';
import { isRecord } from '../../collections';
import type { Edge } from '../../types';
import type { Script } from './dialect';
import { isCallOf, isFunction, isMember, isName, literalValue, stringOf } from './nodes';
import { parse } from './parse';
import { edgeAt, inSourceOrder } from './tree-edges';

export interface AmdModule {
  /** All the script's edges, with those that the AMD loader serves as `amd`. */
  edges: Edge[];
  /** The literal parts of each `require.config({...})`, in order. */
  configs: Record<string, unknown>[];
}

const LOADERS = ['require', 'requirejs'];
const PSEUDO_MODULES = ['require', 'exports', 'module'];
const MENTIONS_AMD = /\bdefine\s*[(/]|\brequire(?:js)?\s*(?:\(\s*[[{/]|\.\s*config\b|=\s*\{)/;
const BRANCHES = new Set(['IfStatement', 'ConditionalExpression', 'LogicalExpression']);

function configNodeOf(node: AnyNode): AnyNode | undefined {
  let config: AnyNode | null | undefined;
  if (node.type === 'VariableDeclarator' && isName(node.id, ...LOADERS)) config = node.init;
  else if (
    node.type === 'CallExpression' &&
    (isMember(node.callee, LOADERS, 'config') || isName(node.callee, ...LOADERS))
  ) {
    config = node.arguments[0];
  }
  return config?.type === 'ObjectExpression' ? config : undefined;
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

/** Gives nothing for a script that is not AMD, which includes a UMD wrapper: its CommonJS branch counts. */
export function detectAmd(script: Script, scriptEdges: Edge[]): AmdModule | undefined {
  if (!MENTIONS_AMD.test(script.source)) return undefined;
  const definitions: { node: CallExpression; conditional: boolean }[] = [];
  const edges: Edge[] = [];
  const configs: Record<string, unknown>[] = [];
  const inFactory = new Set<number>();
  let usesLoader = false;
  let offersCommonJs = false;
  let hasOwnDefine = false;

  parse(script).walk((node, ancestors) => {
    const config = configNodeOf(node);
    if (config) {
      configs.push(literalValue(config) as Record<string, unknown>);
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
  if (isUmd || (definitions.length === 0 && !usesLoader && configs.length === 0)) return undefined;

  const notFiles = new Set([...PSEUDO_MODULES, ...definitions.map(({ node }) => stringOf(node.arguments[0]))]);
  const all = [
    ...edges,
    ...definitions.flatMap(({ node }) => arrayEdges(node.arguments.at(-2))),
    ...scriptEdges.map((edge): Edge => (inFactory.has(edge.offset) ? { ...edge, kind: 'amd' } : edge)),
  ];
  return { edges: inSourceOrder(all.filter(({ id, kind }) => kind !== 'amd' || !notFiles.has(id))), configs };
}

/** The options in a configuration file: a `require.config` call, or a bare object as in JSON and r.js build files. */
export function detectAmdConfigs(script: Script): Record<string, unknown>[] {
  const bare = /^\s*\{/.test(script.source);
  const tree = parse(bare ? { ...script, source: `(${script.source}\n)` } : script);
  const nodes: AnyNode[] = [];
  tree.walk((node, ancestors) => {
    const config = configNodeOf(node) ?? (ancestors.at(-2)?.type === 'ExpressionStatement' ? node : undefined);
    if (config?.type === 'ObjectExpression') nodes.push(config);
  });
  return nodes.map(literalValue).filter(isRecord);
}
