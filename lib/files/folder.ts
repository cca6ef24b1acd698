import { lstatSync, readdirSync, type Dirent, type Stats } from 'node:fs';
import path from 'node:path';

/** `link` stands for anything that takes a closer look, and `undefined` for a name that is not there. */
type Entry = 'file' | 'directory' | 'link' | undefined;

/** A folder's size on disk from which it holds thousands of names, as those of icon packages do. */
const HUGE = 128 * 1024;
/** Asking about one name takes as long as listing this much of a folder. */
const BYTES_PER_QUESTION = 512;

function entryOf(found: Dirent | Stats): Entry {
  return found.isFile() ? 'file' : found.isDirectory() ? 'directory' : 'link';
}

/** The names in one directory, exact in their letter case. A huge one is only listed once that pays. */
export class Folder {
  private readonly entries = new Map<string, Entry>();
  private listed = false;
  private questionsLeft: number;
  private heedsCase = false;
  /** It may be entered but not listed, so only the file system can tell what is in it. */
  private closed = false;

  constructor(
    private readonly dir: string,
    size: number,
  ) {
    this.questionsLeft = size < HUGE ? 0 : size / BYTES_PER_QUESTION;
  }

  get(name: string): Entry {
    if (!this.listed && !this.entries.has(name) && !(this.questionsLeft-- > 0 && this.ask(name))) this.list();
    return this.closed ? 'link' : this.entries.get(name);
  }

  names(): string[] {
    if (!this.listed) this.list();
    return [...this.entries.keys()];
  }

  /** Tells whether the answer is the one that a listing would give. */
  private ask(name: string): boolean {
    const look = (spelling: string): Stats | undefined =>
      lstatSync(this.dir + path.sep + spelling, { throwIfNoEntry: false });
    try {
      const stats = look(name);
      const otherCase = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
      if (stats && !(this.heedsCase ||= !look(otherCase))) return false;
      this.entries.set(name, stats && entryOf(stats));
      return true;
    } catch {
      return false;
    }
  }

  private list(): void {
    this.listed = true;
    this.entries.clear();
    try {
      for (const entry of readdirSync(this.dir, { withFileTypes: true })) this.entries.set(entry.name, entryOf(entry));
    } catch {
      this.closed = true;
    }
  }
}
