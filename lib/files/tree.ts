import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { compareText, remember } from '../collections';
import { codeOf } from '../errors';
import { Folder } from './folder';
import { unreadable } from './read';

export type Kind = 'file' | 'directory' | undefined;

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'EINVAL', 'ERR_INVALID_ARG_VALUE']);

/** A child of a normalised folder, without the cost of `path.join`. */
export function childOf(dir: string, name: string): string {
  return dir.endsWith(path.sep) ? dir + name : dir + path.sep + name;
}

/** `path.dirname` for an absolute, normalised path, without its loop over the characters. */
export function parentOf(file: string): string {
  const cut = file.lastIndexOf(path.sep);
  return cut > 2 && !file.startsWith('\\\\') ? file.slice(0, cut) : path.dirname(file);
}

function nameOf(file: string): string {
  return file.slice(file.lastIndexOf(path.sep) + 1);
}

/** Answers questions about absolute, normalised paths from one listing per directory. It lives for one walk. */
export class FileTree {
  private readonly folders = new Map<string, Folder | undefined>();
  private readonly stats = new Map<string, Kind>();
  private readonly realDirectories = new Map<string, string>();
  private readonly above = new Map<string, boolean>();
  private readonly inMemory = new Set<string>();

  /** Makes a file whose source was handed in findable, whether or not it is on disk. */
  addInMemory(file: string): void {
    this.inMemory.add(file);
  }

  isFile(file: string): boolean {
    return this.kindOf(file) === 'file' || (this.inMemory.size > 0 && this.inMemory.has(file));
  }

  /** Spares the file system the question where the folder above is listed already. */
  isDirectory(dir: string): boolean {
    return (this.folders.has(parentOf(dir)) ? this.kindOf(dir) : this.stat(dir)) === 'directory';
  }

  /** Asks the file system itself, which unlike a listing may ignore letter case. */
  stat(file: string): Kind {
    return remember(this.stats, file, () => {
      try {
        const stats = statSync(file, { throwIfNoEntry: false });
        return stats && (stats.isDirectory() ? 'directory' : 'file');
      } catch (error) {
        if (ABSENT.has(codeOf(error) ?? '')) return undefined;
        throw unreadable(file, error);
      }
    });
  }

  /** Whether a file of this name lies in a folder or one above it. */
  hasAbove(dir: string, name: string): boolean {
    return remember(this.above, `${name}/${dir}`, () => {
      const parent = parentOf(dir);
      return this.isFile(childOf(dir, name)) || (parent !== dir && this.hasAbove(parent, name));
    });
  }

  /** The files in a folder and below, sorted, as relative paths with slashes. Links that lead in a circle end. */
  filesUnder(root: string, depth: number, admits: (name: string) => boolean): string[] {
    const files: string[] = [];
    const folders = [{ dir: root, prefix: '', above: [this.realPath(root)] }];
    for (const { dir, prefix, above } of folders) {
      for (const name of this.namesIn(dir).filter(admits)) {
        const child = childOf(dir, name);
        const kind = this.kindUnlessLoop(child);
        if (kind === 'file') files.push(prefix + name);
        else if (kind && above.length <= depth && !above.includes(this.realPath(child)))
          folders.push({ dir: child, prefix: `${prefix}${name}/`, above: [...above, this.realPath(child)] });
      }
    }
    return files.sort(compareText);
  }

  namesIn(dir: string): string[] {
    return this.folderAt(dir)?.names() ?? [];
  }

  realPath(file: string): string {
    const dir = parentOf(file);
    const name = nameOf(file);
    const entry = this.folderAt(dir)?.get(name);
    if (entry ? entry === 'link' : !this.inMemory.has(file)) return realOrSame(file);
    const realDir = this.realDirectory(dir);
    return realDir === dir ? file : childOf(realDir, name);
  }

  /** The system's answer costs a call for each folder on the way. */
  private realDirectory(dir: string): string {
    return remember(this.realDirectories, dir, this.findRealDirectory);
  }

  private readonly findRealDirectory = (dir: string): string => {
    const parent = parentOf(dir);
    const isPlain = parent !== dir && this.folders.get(parent)?.get(nameOf(dir)) === 'directory';
    return isPlain ? childOf(this.realDirectory(parent), nameOf(dir)) : realOrSame(dir);
  };

  /** A link that leads to itself is no more a file than one that leads nowhere. */
  private kindUnlessLoop(file: string): Kind {
    try {
      return this.kindOf(file);
    } catch (error) {
      if (codeOf(error) === 'ELOOP') return undefined;
      throw error;
    }
  }

  private kindOf(file: string): Kind {
    const entry = this.folderAt(parentOf(file))?.get(nameOf(file));
    return entry === 'link' ? this.stat(file) : entry;
  }

  private folderAt(dir: string): Folder | undefined {
    return remember(this.folders, dir, openFolder);
  }
}

function openFolder(dir: string): Folder | undefined {
  try {
    const stats = statSync(dir, { throwIfNoEntry: false });
    return stats?.isDirectory() ? new Folder(dir, stats.size) : undefined;
  } catch (error) {
    // Its files are asked for one by one, and give the error.
    return ABSENT.has(codeOf(error) ?? '') ? undefined : new Folder(dir, 0);
  }
}

function realOrSame(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}
