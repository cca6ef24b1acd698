import type { AnyNode } from 'acorn';
import { coffeeArguments, coffeeTokens, isCoffeeRequire } from './coffee';
import { blocksOf } from './detect';
import { isScript, type Language } from './language';
import { inBlocks } from './markup';
import { isCallOf, stringOf } from './nodes';
import { parse, type Script } from './parse';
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

function scriptAnnotations(script: Script, packageName: string): Annotation[] {
  const annotations: Annotation[] = [];
  parse(script).walk((node) => {
    if (node.type !== 'CallExpression' || !isAnnotator(node.callee, packageName)) return;
    const [path, ...rest] = node.arguments.map(stringOf);
    const keywords = rest.filter((keyword) => keyword !== undefined);
    if (path !== undefined) annotations.push({ path, keywords, offset: node.arguments[0].start });
  });
  return inSourceOrder(annotations);
}

function coffeeAnnotations(source: string, packageName: string): Annotation[] {
  const tokens = coffeeTokens(source);
  return tokens.flatMap((token, index) => {
    if (!isCoffeeRequire(token) || coffeeArguments(tokens, index + 1)[0]?.value !== packageName) return [];
    // `require`, `(`, the name and `)` come before the second call, or `(require 'name')` before it.
    const [path, ...keywords] = coffeeArguments(tokens, tokens[index + 4]?.[0] === ')' ? index + 5 : index + 4);
    return path ? { path: path.value, keywords: keywords.map(({ value }) => value), offset: path.offset } : [];
  });
}

export function detectAnnotations(
  source: string,
  language: Language,
  packageName: string,
  maxNesting: number,
): Annotation[] {
  if (!source.includes(packageName)) return [];
  return inBlocks(blocksOf(source, language), (block) => {
    if (!block.source.includes(packageName)) return [];
    if (block.language === 'coffee') return coffeeAnnotations(block.source, packageName);
    return isScript(block.language)
      ? scriptAnnotations({ source: block.source, dialect: block.language, maxNesting }, packageName)
      : [];
  });
}
