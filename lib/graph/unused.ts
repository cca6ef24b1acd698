import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { compareText } from '../collections';
import { failure } from '../errors';
import { readText, unreadable } from '../files/read';
import { FileTree } from '../files/tree';
import { knownLanguageOf } from '../languages/table';
import { gitignore } from '../libraries';
import { ancestorsOf, relativeSlashed } from '../paths';
import { isDeclarationFile } from '../resolve/declarations';
import { graphOf, type GraphInput } from './graph';
import { arrivals } from './reach';

interface IgnoreFile {
  dir: string;
  rules: Ignore;
}

function ignoreFileIn(dir: string): IgnoreFile[] {
  const file = path.join(dir, '.gitignore');
  return existsSync(file) ? [{ dir, rules: gitignore()({ ignorecase: false }).add(readText(file)) }] : [];
}

/** The nearest .gitignore that has an opinion decides. */
function isIgnored(ignoreFiles: IgnoreFile[], file: string, isDirectory: boolean): boolean {
  for (const { dir, rules } of ignoreFiles) {
    const { ignored, unignored } = rules.test(relativeSlashed(dir, file) + (isDirectory ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Data, prose and declarations are read by tools rather than imported, so their use cannot be seen. */
function isSourceOrAsset(file: string): boolean {
  const language = knownLanguageOf(file);
  return language !== undefined && !language.readByTools && !isDeclarationFile(file);
}

/** The source, style and asset files under a folder, without hidden, installed and git-ignored ones. */
export function projectFiles(dir: string): string[] {
  const tree = new FileTree();
  const root = path.resolve(dir);
  if (tree.stat(root) !== 'directory')
    throw failure('ENOTDIR', `${root} is not a directory`, {
      file: root,
      cure: 'Name the folder that holds your sources.',
    });
  const ancestors = ancestorsOf(root);
  const top = ['.git', 'package.json']
    .map((name) => ancestors.findIndex((above) => existsSync(path.join(above, name))))
    .find((index) => index >= 0);
  // A folder that was asked for by name is searched even if it is ignored as a whole.
  const inherited = ancestors
    .slice(1, (top ?? ancestors.indexOf(process.cwd())) + 1)
    .flatMap(ignoreFileIn)
    .filter((above) => !isIgnored([above], root, true));
  const files: string[] = [];
  const folders = [{ folder: root, inherited }];
  for (const { folder, inherited: above } of folders) {
    const ignoreFiles = [...ignoreFileIn(folder), ...above];
    let entries;
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      throw unreadable(folder, error);
    }
    for (const entry of entries) {
      const file = path.join(folder, entry.name);
      if (
        entry.name.startsWith('.') ||
        entry.name === 'node_modules' ||
        isIgnored(ignoreFiles, file, entry.isDirectory())
      )
        continue;
      if (entry.isDirectory()) folders.push({ folder: file, inherited: ignoreFiles });
      else if (isSourceOrAsset(file)) files.push(file);
    }
  }
  return files.sort(compareText);
}

/** The files under a folder that no entry reaches. */
export function unused(input: GraphInput, dir: string): string[] {
  const graph = graphOf(input);
  if (graph.files.length > 0 && !graph.files.some(({ entry }) => entry)) {
    throw failure('NO_ENTRY', 'None of the rows is an entry, so every file would count as unused', {
      cure: 'Use the rows of module-deps.',
    });
  }
  const tree = new FileTree();
  const used = new Set([...arrivals(graph).keys()].map((index) => tree.realPath(graph.files[index].file)));
  return projectFiles(dir).filter((file) => !used.has(tree.realPath(file)));
}
