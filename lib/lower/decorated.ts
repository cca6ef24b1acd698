import type { AnyNode } from 'acorn';
import { skipTrivia } from '../detect/characters';
import type { Script } from '../detect/script/dialect';
import type { Edit } from '../detect/script/edits';
import { parse } from '../detect/script/parse';

function variableSetBy(node: AnyNode | undefined): string | undefined {
  const target =
    node?.type === 'VariableDeclarator' ? node.id : node?.type === 'AssignmentExpression' ? node.left : undefined;
  return target?.type === 'Identifier' ? target.name : undefined;
}

/** With `keepNames`, esbuild tells the decorators of a nameless class with static fields that it is called `_this`. */
export function classNameEdits(script: Script): Edit[] {
  const edits: Edit[] = [];
  parse(script).walk((node, ancestors) => {
    if (node.type !== 'ClassExpression' || node.id) return;
    const last = (node as { decorators?: AnyNode[] }).decorators?.at(-1);
    const name = variableSetBy(ancestors.at(-2));
    const keyword = last ? skipTrivia(script.source, last.end) : -1;
    if (name === undefined || keyword < 0 || !node.body.body.some((member) => 'static' in member && member.static))
      return;
    const end = keyword + 'class'.length;
    edits.push({ start: end, end, text: ` ${name}` });
  });
  return edits;
}
