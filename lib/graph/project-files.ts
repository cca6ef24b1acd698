import { readdirSync } from 'node:fs';
import path from 'node:path';
import { compareText } from '../collections';
import { FIXTURES } from '../conventions/tools';
import { failure } from '../errors';
import { decodeText, looksBinary } from '../files/decode';
import { borrowBytes, unreadable } from '../files/read';
import { FileTree, childOf } from '../files/tree';
import { knownLanguageOf } from '../languages/table';
import { picomatch } from '../libraries';
import { relativeSlashed } from '../paths';
import { isDeclarationFile } from '../resolve/declarations';
import type { Package, Warn, Warning } from '../types';
import { GitIgnores } from './git-ignores';

/** Data, prose and declarations are read by tools rather than imported, so their use cannot be seen. */
export function isSourceOrAsset(file: string): boolean {
  const language = knownLanguageOf(file);
  return language !== undefined && !language.readByTools && !isDeclarationFile(file);
}

/** Any other package.json only sets the type of a folder. */
export function isProject({ name, scripts, dependencies, devDependencies }: Package): boolean {
  return Boolean(name ?? scripts ?? dependencies ?? devDependencies);
}

/** Of the manifests above a folder, that of its project. */
export function homeAmong(manifests: Package[]): Package | undefined {
  return manifests.find(isProject) ?? manifests[0];
}

/** A test's input, which may be broken on purpose. */
export function isFixture(home: string, file: string): boolean {
  return picomatch()(FIXTURES, { dot: true })(relativeSlashed(home, file));
}

const SIGN_OF_SOURCE =
  /^[ \t]*(?:import|export)\b[^\n;]{0,200}?(?:\bfrom[ \t]*|(?<=import[ \t]))['"]|\brequire\(['"]|<(?:script|link|img)\b[^>]{0,200}\b(?:src|href)=|<script\b|^[ \t]*(?:script|link|img)\((?:[^)]{0,200} )?(?:src|href)=|^[ \t]*@(?:import|use) +['"]/m;
const NO_SOURCE = /\.(?:map|snap|lock|log|patch|diff|sh|py|rb|go|rst|adoc|depstream)$|^[^.]*$/;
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

export function cannotSee(file: string): Warning {
  const message = `${file} cannot be read, so what it uses is not seen; give this user permission to read it`;
  return { code: 'UNREADABLE', file, message };
}

/** The source, style and asset files under a folder, without hidden, installed and git-ignored ones. */
export function projectFiles(dir: string, warn?: Warn): string[] {
  const files = visibleFiles(dir, undefined, warn);
  for (const file of warn ? files.filter((file) => !knownLanguageOf(file) && looksLikeSource(file)) : []) {
    const message = `${file} looks like a source, but its type is unknown, so what it loads is not seen; name those files as entries`;
    warn?.({ code: 'UNKNOWN_FILE_TYPE', file, message });
  }
  return files.filter(isSourceOrAsset);
}

/**
 * The files under a folder that are neither installed nor git-ignored, nor hidden unless `admitsHidden` says so.
 * With `warn`, a folder inside that cannot be read is passed over.
 */
export function visibleFiles(dir: string, admitsHidden?: (name: string) => boolean, warn?: Warn): string[] {
  const root = path.resolve(dir);
  if (new FileTree().stat(root) !== 'directory')
    throw failure('ENOTDIR', `${root} is not a directory`, {
      file: root,
      cure: 'Name the folder that holds your sources.',
    });
  const ignores = new GitIgnores(root);
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    let entries;
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      if (!warn || folder === root) throw unreadable(folder, error);
      warn(cannotSee(folder));
      continue;
    }
    for (const entry of entries) {
      const { name } = entry;
      const file = childOf(folder, name);
      if (
        (name.startsWith('.') && !admitsHidden?.(name)) ||
        name === 'node_modules' ||
        ignores.has(file, entry.isDirectory())
      )
        continue;
      (entry.isDirectory() ? folders : files).push(file);
    }
  }
  return files.sort(compareText);
}

const TEST =
  /(?:^|[/\\])(?:tests?|specs?|e2e|cypress|stories|\.storybook|__(?:tests|mocks|fixtures)__)[/\\]|[.-](?:test|spec|cy|stories|story)\.\w+$/;

/** For a path from the project's folder. */
export function isTestOrStory(name: string): boolean {
  return TEST.test(name);
}
