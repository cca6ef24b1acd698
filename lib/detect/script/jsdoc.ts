import type { Edge } from '../../types';
import { skipComment } from '../characters';

import type { Script } from './script';

const TAG = /(?<=[\s*])@(\w+)/g;
const IMPORT_TAG = /^[^'"]*?\bfrom[\s*]*(['"])([^'"\r\n]*)\1/g;
const IMPORT_TYPE = /\bimport\s*\(\s*(['"])([^'"\r\n]*)\1/g;
const TAKES_TYPE =
  /^(?:type|typedef|param|arg|argument|returns?|prop|property|template|this|extends|augments|implements|satisfies|enum|throws|exception)$/;

/** The index after the braces that open the text, or 0 if none do. */
function endOfType(text: string): number {
  if (!/^[\s*]*\{/.test(text)) return 0;
  let depth = 0;
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) if ((depth += brace === '{' ? 1 : -1) === 0) return index;
  return text.length;
}

function edgesInComment(comment: string, start: number): Edge[] {
  const tags = [...comment.matchAll(TAG)];
  return tags.flatMap(({ 0: tag, 1: name, index }, position) => {
    const from = index + tag.length;
    const text = comment.slice(from, tags[position + 1]?.index);
    const matches =
      name === 'import'
        ? text.matchAll(IMPORT_TAG)
        : text.slice(0, TAKES_TYPE.test(name) ? endOfType(text) : 0).matchAll(IMPORT_TYPE);
    return Array.from(matches, ({ 0: whole, 2: id, index: at }): Edge => ({
      id,
      kind: 'type',
      offset: start + from + at + whole.length - id.length - 2,
      // Nothing stops working when a comment is out of date.
      optional: true,
    }));
  });
}

/** The modules that `@import` tags and `import()` types name, as TypeScript reads them. */
export function jsdocEdges(script: Script): Edge[] {
  const { source } = script;
  if (!/@import\b|\bimport\s*\(/.test(source)) return [];

  const edges: Edge[] = [];
  for (let start = source.indexOf('/**'); start >= 0; start = source.indexOf('/**', start + 1)) {
    if (!script.startsToken(start)) continue;
    const comment = source.slice(start, skipComment(source, start));
    if (comment.includes('import')) for (const edge of edgesInComment(comment, start)) edges.push(edge);
  }
  return edges;
}
