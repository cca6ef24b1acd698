import type { AnyNode } from 'acorn';
import { dottedNameOf } from '../../detect/script/nodes';
import { namesInPattern, scopeOf } from '../../detect/script/scopes';
import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';

function namespacesAround(ancestors: AnyNode[]): string[] {
  return ancestors.flatMap(
    (node) => (String(node.type) === 'TSModuleDeclaration' && dottedNameOf(Object(node).id)) || [],
  );
}

/** esbuild reads a variable that another block of a namespace exports, but writes to a global of that name. */
export function namespaceWriteEdits(script: Script): Edit[] {
  const { walk } = script.tree();
  const exported = new Set<string>();
  walk((node, ancestors) => {
    if (
      node.type !== 'VariableDeclarator' ||
      ancestors.at(-3)?.type !== 'ExportNamedDeclaration' ||
      ancestors.length < 6
    )
      return;
    for (const name of namesInPattern(node.id)) exported.add([...namespacesAround(ancestors), name].join('.'));
  });
  const edits: Edit[] = [];
  if (exported.size > 0)
    walk((node, ancestors) => {
      const target =
        node.type === 'UpdateExpression' ? node.argument : node.type === 'AssignmentExpression' ? node.left : undefined;
      if (target?.type !== 'Identifier') return;
      const names = namespacesAround(ancestors);
      const isOuter = (scopeOf(target.name, ancestors)?.type ?? 'Program') === 'Program';
      if (isOuter && exported.has([...names, target.name].join('.')))
        edits.push(insertion(target.start, `${names.at(-1)}.`));
    });
  return edits;
}
