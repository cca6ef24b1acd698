import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { firstUses, listOf, setOwn } from '../collections';
import { inFile } from '../errors';
import { textOf } from '../files/decode';
import { readText, unreadable } from '../files/read';
import { FileTree } from '../files/tree';
import { anyScript } from '../languages/javascript';
import { isCode, isMarkup, isStyle, type Language } from '../languages/language';
import { Source } from '../languages/source';
import { scss } from '../languages/sass';
import { knownLanguageOf } from '../languages/table';
import { picomatch } from '../libraries';
import { relativeSlashed } from '../paths';
import type { Edge } from '../types';

export type SourceType = 'js' | 'css';

export function sourceTypeOf(file: string): SourceType | undefined {
  const language = knownLanguageOf(file);
  if (isStyle(language)) return 'css';
  return isCode(language) || (isMarkup(language) && !language?.page) ? 'js' : undefined;
}

/** One edge for each specifier. A `/// <reference>` is a comment to dependency-analyze, and stays one. */
function distinctEdges(source: string, language: Language, file: string): Edge[] {
  const { edges } = inFile(file, source, () => new Source(source, language).detect({ validate: true }));
  return firstUses(
    edges.filter(({ relative }) => !relative),
    ({ id }) => id,
  );
}

/** Gives nothing for a file that is neither script nor stylesheet. */
export function edgesOfFile(file: string, content?: string | Uint8Array): Edge[] | undefined {
  const named = knownLanguageOf(file);
  if (!named || !sourceTypeOf(file)) return undefined;
  // dependency-analyze accepts types in .js files and `//` comments in .css files.
  const language = named.lenient?.() ?? named;
  const edges = distinctEdges(content == null ? readText(file) : textOf(content, file), language, file);
  return named.sheet ? edges.map((edge) => ({ ...edge, rule: named.sheet?.rule })) : edges;
}

function idsOf(edges: Edge[]): string[] {
  return edges.map(({ id }) => id);
}

/** The specifiers in JavaScript, JSX or TypeScript. */
export function parseJS(content: string | Uint8Array): string[] {
  return idsOf(distinctEdges(textOf(content, ''), anyScript, '<source>'));
}

/** The specifiers in CSS, SCSS or Less. */
export function parseCSS(content: string | Uint8Array): string[] {
  return idsOf(distinctEdges(textOf(content, ''), scss, '<source>'));
}

function filesUnder(root: string, withHidden: boolean): string[] {
  const tree = new FileTree();
  const files: string[] = [];
  const dirs = [{ dir: root, above: [tree.realPath(root)] }];
  for (const { dir, above } of dirs) {
    for (const name of readdirSync(dir).sort()) {
      if (name.startsWith('.') && !withHidden) continue;
      const file = path.join(dir, name);
      const kind = tree.stat(file);
      if (kind === 'file') files.push(file);
      // A link to a folder above would never end.
      else if (kind && !above.includes(tree.realPath(file)))
        dirs.push({ dir: file, above: [...above, tree.realPath(file)] });
    }
  }
  return files;
}

/** The specifiers of a file, or of each file under a folder that matches one of the globs. */
export function parse(fileOrDir: string, matches?: string | string[]): string[] | Record<string, string[]> | undefined {
  let isDirectory: boolean;
  try {
    isDirectory = statSync(fileOrDir).isDirectory();
  } catch (error) {
    throw unreadable(fileOrDir, error);
  }
  if (!isDirectory) return edgesOfFile(fileOrDir)?.map(({ id }) => id);
  const root = path.resolve(fileOrDir);
  const globs = listOf(matches);
  const isMatch = globs.length > 0 ? picomatch()(globs) : (): boolean => true;
  const result: Record<string, string[]> = {};
  for (const file of filesUnder(
    root,
    globs.some((pattern) => /(?:^|[/{,])\.[^./]/.test(pattern)),
  )) {
    const edges = isMatch(relativeSlashed(root, file)) ? edgesOfFile(file) : undefined;
    if (edges) setOwn(result, path.relative(root, file), idsOf(edges));
  }
  return result;
}
