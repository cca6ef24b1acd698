import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { remember } from '../collections';
import { readText } from '../files/read';
import { parentOf } from '../files/tree';
import { gitignore } from '../libraries';
import { ancestorsOf, relativeSlashed } from '../paths';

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

/** The .gitignore files that bind what lies under a folder. */
export class GitIgnores {
  private readonly byFolder = new Map<string, IgnoreFile[]>();

  /** With `asked`, the folder is searched even if it is ignored as a whole. */
  constructor(root: string, asked = true) {
    const ancestors = ancestorsOf(root);
    const top = ['.git', 'package.json']
      .map((name) => ancestors.findIndex((above) => existsSync(path.join(above, name))))
      .find((index) => index >= 0);
    const inherited = ancestors
      .slice(1, (top ?? ancestors.indexOf(process.cwd())) + 1)
      .flatMap(ignoreFileIn)
      .filter((above) => !asked || !isIgnored([above], root, true));
    this.byFolder.set(root, [...ignoreFileIn(root), ...inherited]);
  }

  /** `file` lies under the folder. */
  has(file: string, isDirectory: boolean): boolean {
    return isIgnored(this.binding(parentOf(file)), file, isDirectory);
  }

  private binding(dir: string): IgnoreFile[] {
    return remember(this.byFolder, dir, () => [...ignoreFileIn(dir), ...this.binding(parentOf(dir))]);
  }
}
