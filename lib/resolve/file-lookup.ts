import path from 'node:path';
import { firstOf, getOwn } from '../collections';
import type { Packages } from '../files/packages';
import { childOf, parentOf, type FileTree } from '../files/tree';
import { extensionAsWritten, isInstalled, isPathSpecifier } from '../paths';
import type { Package } from '../types';
import { browserMainOf, browserPathFor } from './browser-field';

export interface FileRules {
  /** Tried in order after a name as written. */
  extensions: readonly string[];
  /** Tried only after the folder of that name. */
  lateExtensions?: readonly string[];
  /** Put before each extension, in order, as in `a.ios.ts`. */
  suffixes?: readonly string[];
  /** In the user's own files, `rewrites` come before the name as written. */
  prefersRewrites?: boolean;
  /** The package.json fields that name a folder's main file, best first. */
  mainFields: readonly string[];
  browser: boolean;
  /** Endings to try in place of the written one, as when `./a.js` means `a.ts`. */
  rewrites?: Readonly<Record<string, readonly string[]>>;
}

const NO_SUFFIX = [''];

// Leading steps up, then plain names.
const PLAIN_RELATIVE = /^(?:\.\/|(?!\w:))((?:\.\.\/){0,32})((?:[^./\\][^/\\]*\/){0,32}[^./\\][^/\\]*)$/;

/** `path.resolve`, whose normalising is a tenth of a walk's time, with a short cut for ordinary specifiers. */
export function joinSpecifier(dir: string, id: string): string {
  const match = PLAIN_RELATIVE.exec(id);
  if (!match) return path.resolve(dir, id);
  let base = dir;
  for (let up = match[1].length / '../'.length; up > 0; up--) base = parentOf(base);
  return childOf(base, path.sep === '/' ? match[2] : match[2].replaceAll('/', path.sep));
}

/** Node's rules for files and folders, answered from cached listings. */
export class FileLookup {
  /** Many files name the same one, each in its own way. */
  private readonly hits = new Map<string, string>();

  constructor(
    private readonly tree: FileTree,
    private readonly packages: Packages,
    private readonly rules: FileRules,
  ) {}

  find(dir: string, id: string): string | undefined {
    const target = joinSpecifier(dir, id);
    const namesFolder = id.endsWith('/') || id === '.' || id === '..';
    const known = namesFolder ? undefined : this.hits.get(target);
    if (known) return known;
    const file = this.asFile(target, namesFolder) ?? this.asDirectory(target, []) ?? this.late(target, namesFolder);
    if (file && !namesFolder) this.hits.set(target, file);
    return file;
  }

  /** For a path that is meant to be complete, such as a target of `exports`. */
  exactly(target: string): string | undefined {
    return this.tree.isFile(target) ? target : this.rewritten(target);
  }

  /** module-deps credits a main file to the package that names it, even with another package.json nearer to it. */
  packageNaming(file: string, dir: string, id: string): Package | undefined {
    const folder = joinSpecifier(dir, id);
    const pkg = parentOf(file).startsWith(folder + path.sep) ? this.packages.at(folder) : undefined;
    const main = pkg && ((this.rules.browser && browserMainOf(pkg)) || pkg.main);
    return typeof main === 'string' && this.withEnding(path.resolve(folder, main)) === file ? pkg : undefined;
  }

  private asFile(target: string, namesFolder = false): string | undefined {
    const pkg = this.rules.browser ? this.packages.around(parentOf(target)) : undefined;
    const replacement = browserPathFor(pkg, target);
    if (pkg && replacement !== undefined) {
      const found = this.withEnding(path.resolve(pkg.__dirname, replacement));
      // A replacement that names a package is only known to the requiring package's own map.
      if (found || isPathSpecifier(replacement)) return found;
    }
    return namesFolder ? undefined : this.withEnding(target);
  }

  private withEnding(target: string): string | undefined {
    const { tree, rules } = this;
    const source = rules.prefersRewrites && !isInstalled(target) ? this.rewritten(target) : undefined;
    if (source ?? tree.isFile(target)) return source ?? target;
    return this.withExtension(target, rules.extensions) ?? this.rewritten(target);
  }

  private withExtension(stem: string, extensions: readonly string[]): string | undefined {
    const { tree, rules } = this;
    for (const extension of extensions)
      for (const suffix of rules.suffixes ?? NO_SUFFIX)
        if (tree.isFile(stem + suffix + extension)) return stem + suffix + extension;
    return undefined;
  }

  private rewritten(target: string): string | undefined {
    if (!this.rules.rewrites) return undefined;
    const written = extensionAsWritten(target);
    const endings = getOwn(this.rules.rewrites, written);
    return endings && this.withExtension(target.slice(0, -written.length), endings);
  }

  private late(target: string, namesFolder: boolean): string | undefined {
    const { lateExtensions } = this.rules;
    if (!lateExtensions) return undefined;
    return (
      (namesFolder ? undefined : this.withExtension(target, lateExtensions)) ??
      this.withExtension(childOf(target, 'index'), lateExtensions)
    );
  }

  /** `visited` ends the search when main fields lead in a circle. */
  private asDirectory(dir: string, visited: string[]): string | undefined {
    const pkg = visited.includes(dir) ? undefined : this.packages.at(dir);
    const mains = this.rules.mainFields.map((field) => {
      const replaced = pkg && this.rules.browser && field === 'main' ? browserMainOf(pkg) : undefined;
      return replaced ?? pkg?.[field];
    });
    const main = firstOf(mains, (name) => {
      if (typeof name !== 'string' || name === '') return undefined;
      const target = joinSpecifier(dir, name);
      return target === dir
        ? undefined
        : (this.withEnding(target) ?? this.asDirectory(target, [...visited, dir]) ?? this.late(target, false));
    });
    // As in module-deps, a path that a package.json led to is not looked up in a `browser` map here.
    const index = childOf(dir, 'index');
    return main ?? (pkg || visited.length > 0 ? this.withEnding(index) : this.asFile(index));
  }
}
