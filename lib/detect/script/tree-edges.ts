import type { AnyNode } from 'acorn';
import type { Edge, EdgeKind, ImportedName } from '../../types';
import { isCallOf, isMember, stringOf } from './nodes';
import type { Tree } from './parse';
import type { ScriptEdges } from './scan';

/** The fields that TypeScript adds to the standard nodes, and those of its own that name a module. */
interface ModuleNode {
  type: string;
  importKind?: string;
  exportKind?: string;
  specifiers?: ModuleNode[];
  source?: AnyNode | null;
  imported?: AnyNode;
  local?: AnyNode;
  exported?: AnyNode | null;
  moduleReference?: { expression?: AnyNode };
}

function isMarkedType({ importKind, exportKind }: ModuleNode): boolean {
  return /^type/.test(importKind ?? exportKind ?? '');
}

function isTypeOnly(node: ModuleNode): boolean {
  return isMarkedType(node) || Boolean(node.specifiers?.length && node.specifiers.every(isMarkedType));
}

export function edgeAt(literal: AnyNode | null | undefined, kind: EdgeKind): Edge | undefined {
  const id = stringOf(literal);
  return literal && id !== undefined ? { id, kind, offset: literal.start } : undefined;
}

/** The edge that this very node makes, if any. */
export function edgeOfNode(node: AnyNode, ancestors: AnyNode[]): Edge | undefined {
  if (node.type === 'CallExpression') {
    const kind = isMember(node.callee, ['require'], 'resolve') ? 'resolve' : isCallOf(node, 'require') && 'require';
    return kind ? edgeAt(node.arguments[0], kind) : undefined;
  }
  const module = node as ModuleNode;
  // An import below the top level stands in a `declare module` block.
  const valueKind = (kind: EdgeKind): EdgeKind => (isTypeOnly(module) || isAmbient(ancestors) ? 'type' : kind);
  switch (module.type) {
    case 'ImportDeclaration':
    case 'ExportNamedDeclaration':
    case 'ExportAllDeclaration': {
      const edge = edgeAt(module.source, valueKind('import'));
      return edge?.kind === 'type' && !isMarkedType(module) && !isAmbient(ancestors)
        ? { ...edge, inlineTypes: true }
        : edge;
    }
    case 'ImportExpression':
      return edgeAt(module.source, 'dynamic');
    case 'TSImportEqualsDeclaration':
      return edgeAt(module.moduleReference?.expression, valueKind('require'));
    case 'DeclareExportDeclaration':
    case 'DeclareExportAllDeclaration':
    case 'TSImportType':
      return edgeAt(module.source, 'type');
    default:
      return undefined;
  }
}

function isAmbient(ancestors: ModuleNode[]): boolean {
  return ancestors.some(({ type }) => type === 'TSModuleBlock' || type === 'DeclareModule');
}

export function inSourceOrder<T extends { offset: number }>(items: T[]): T[] {
  return items.sort((a, b) => a.offset - b.offset);
}

function nameOf(node: AnyNode | null | undefined): string | undefined {
  return node?.type === 'Identifier' ? node.name : stringOf(node);
}

function namesOf({ specifiers, exported }: ModuleNode): ImportedName[] {
  if (!specifiers) return [exported ? { as: nameOf(exported) } : {}];
  return specifiers
    .filter((item) => !isMarkedType(item))
    .map(({ type, imported, local, exported }) => {
      const as = nameOf(exported ?? local);
      if (type.endsWith('NamespaceSpecifier')) return { as };
      return { name: type === 'ImportDefaultSpecifier' ? 'default' : nameOf(imported ?? local), as };
    });
}

export function treeEdges(tree: Tree, withNames = false): ScriptEdges {
  const edges: Edge[] = [];
  let esm = tree.program.body.some(({ type }) => type.startsWith('Import') || type.startsWith('Export'));
  tree.walk((node, ancestors) => {
    const edge = edgeOfNode(node, ancestors);
    if (edge?.kind === 'import' && withNames) edge.names = namesOf(node as ModuleNode);
    if (edge) edges.push(edge);
    else if (node.type === 'MetaProperty' && node.meta.name === 'import') esm = true;
  });
  return { edges: inSourceOrder(edges), esm };
}
