import { readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { compareText, remember } from '../collections';
import { codeOf } from '../errors';
import { unreadable } from './read';

export type Kind = 'file' | 'directory' | undefined;

/** `link` stands for anything that takes a closer look. */
type Listing = Map<string, Kind | 'link'>;

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'EINVAL', 'ERR_INVALID_ARG_VALUE']);
const EMPTY: Listing = new Map();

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
  private readonly listings = new Map<string, Listing | undefined>();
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
    return (this.listings.has(parentOf(dir)) ? this.kindOf(dir) : this.stat(dir)) === 'directory';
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
        const kind = this.kindOf(child);
        if (kind === 'file') files.push(prefix + name);
        else if (kind && above.length <= depth && !above.includes(this.realPath(child)))
          folders.push({ dir: child, prefix: `${prefix}${name}/`, above: [...above, this.realPath(child)] });
      }
    }
    return files.sort(compareText);
  }

  namesIn(dir: string): string[] {
    return [...(this.listing(dir)?.keys() ?? [])];
  }

  realPath(file: string): string {
    const dir = parentOf(file);
    const name = nameOf(file);
    const entry = this.listing(dir)?.get(name);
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
    const isPlain = parent !== dir && this.listings.get(parent)?.get(nameOf(dir)) === 'directory';
    return isPlain ? childOf(this.realDirectory(parent), nameOf(dir)) : realOrSame(dir);
  };

  private kindOf(file: string): Kind {
    const listing = this.listing(parentOf(file));
    if (!listing) return this.stat(file);
    const entry = listing.get(nameOf(file));
    return entry === 'link' ? this.stat(file) : entry;
  }

  /** Gives nothing for a directory that may be entered but not listed. */
  private listing(dir: string): Listing | undefined {
    return remember(this.listings, dir, this.list);
  }

  private readonly list = (dir: string): Listing | undefined => {
    try {
      // Looking first is cheaper than the exception for a folder that is not there.
      const seen = this.listings.get(parentOf(dir))?.get(nameOf(dir));
      if (seen !== 'directory' && this.stat(dir) !== 'directory') return EMPTY;
      const listing: Listing = new Map();
      for (const entry of readdirSync(dir, { withFileTypes: true })) {
        listing.set(entry.name, entry.isFile() ? 'file' : entry.isDirectory() ? 'directory' : 'link');
      }
      return listing;
    } catch {
      return undefined;
    }
  };
}

function realOrSame(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}
