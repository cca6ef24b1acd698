import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { compareText } from '../collections';
import { failure } from '../errors';
import { decodeText, looksBinary } from '../files/decode';
import { borrowBytes, readText, unreadable } from '../files/read';
import { FileTree } from '../files/tree';
import { knownLanguageOf } from '../languages/table';
import { gitignore } from '../libraries';
import { ancestorsOf, relativeSlashed } from '../paths';
import { isDeclarationFile } from '../resolve/declarations';
import type { Warn } from '../types';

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

const SIGN_OF_SOURCE =
  /^[ \t]*(?:import|export)\b[^\n;]{0,200}?(?:\bfrom[ \t]*|(?<=import[ \t]))['"]|\brequire\(['"]|<(?:script|link|img)\b[^>]{0,200}\b(?:src|href)=|<script\b|^[ \t]*(?:script|link|img)\((?:[^)]{0,200} )?(?:src|href)=|^[ \t]*@(?:import|use) +['"]/m;
const NO_SOURCE = /\.(?:map|snap|lock|log|patch|diff|sh|py|rb|go|rst|adoc)$|^[^.]*$/;
const LONGEST_SOURCE = 1 << 20;

/** Whether a file of a type that we do not know seems to name scripts or stylesheets. */
function looksLikeSource(file: string): boolean {
  if (NO_SOURCE.test(path.basename(file))) return false;
  try {
    const bytes = borrowBytes(file, LONGEST_SOURCE);
    return !looksBinary(bytes) && SIGN_OF_SOURCE.test(decodeText(bytes, file));
  } catch {
    // A file that is too large or cannot be read is hardly a source.
    return false;
  }
}

/** The source, style and asset files under a folder, without hidden, installed and git-ignored ones. */
export function projectFiles(dir: string, warn?: Warn): string[] {
  const files = visibleFiles(dir);
  for (const file of warn ? files.filter((file) => !knownLanguageOf(file) && looksLikeSource(file)) : []) {
    const message = `${file} looks like a source, but its type is unknown, so what it loads is not seen; name those files as entries`;
    warn?.({ code: 'UNKNOWN_FILE_TYPE', file, message });
  }
  return files.filter(isSourceOrAsset);
}

function visibleFiles(dir: string): string[] {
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
      else files.push(file);
    }
  }
  return files.sort(compareText);
}
