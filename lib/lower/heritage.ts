import type { AnyNode } from 'acorn';
import type { Script } from '../detect/script/dialect';
import { parse } from '../detect/script/parse';
import { SourceError } from '../errors';

const DEEPEST = 16;
/** An `extends` that another class follows before any line has ended with a brace. */
const SIGN = /\bclass\b[^{]{0,200}?\bextends\b(?=(?:[^}]|\}(?!;?\r?\n)){0,500}?\bclass\b)/g;

function isBaseOf(node: AnyNode, parent: AnyNode | undefined): boolean {
  return parent !== undefined && 'superClass' in parent && parent.superClass === node;
}

/** SWC's time and memory double with each class that stands in the `extends` clause of another. */
export function checkHeritage(script: Script): void {
  const { source } = script;
  if (!source.includes('extends') || (source.match(SIGN)?.length ?? 0) < DEEPEST) return;
  parse(script).walk((node, ancestors) => {
    if (
      'superClass' in node &&
      ancestors.filter((inner, index) => isBaseOf(inner, ancestors[index - 1])).length > DEEPEST
    )
      throw new SourceError(`more than ${DEEPEST} classes are nested in one another's extends clauses`, node.start);
  });
}
