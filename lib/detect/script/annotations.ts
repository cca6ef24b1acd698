import type { AnyNode } from 'acorn';
import type { Script } from './script';
import { isCallOf, stringOf } from './nodes';
import { inSourceOrder } from './tree-edges';

export const REFERENCE_PACKAGE = 'static-reference';

/** `require('static-reference')(path, ...keywords)` */
export interface Annotation {
  path: string;
  keywords: string[];
  offset: number;
}

/** The package's function returns itself, so calls can be chained. */
function isAnnotator(node: AnyNode, packageName: string): boolean {
  let callee = node;
  while (callee.type === 'CallExpression' && callee.callee.type === 'CallExpression') callee = callee.callee;
  return isCallOf(callee, 'require') && stringOf(callee.arguments[0]) === packageName;
}

export function scriptAnnotations(script: Script, packageName: string): Annotation[] {
  const annotations: Annotation[] = [];
  script.tree().walk((node) => {
    if (node.type !== 'CallExpression' || !isAnnotator(node.callee, packageName)) return;
    const [path, ...rest] = node.arguments.map(stringOf);
    const keywords = rest.filter((keyword) => keyword !== undefined);
    if (path !== undefined) annotations.push({ path, keywords, offset: node.arguments[0].start });
  });
  return inSourceOrder(annotations);
}
