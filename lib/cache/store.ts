import { existsSync } from 'node:fs';
import type { CacheFolder } from './folder';
import { entryOf, open, type Entry } from './entries';

/** The key of the list of the transforms' code. Any other is a file, a digest of its inputs and one of that code. */
const CODE = '\0';
/** Enough for two branches or settings in turn, and an edit. */
const MOST_VERSIONS = 3;

type DigestOfCode = (files: string[]) => string;

function codeIn(entries: Map<string, Entry>): string[] {
  const entry = entries.get(CODE);
  const data = entry && open(entry)?.data;
  return data ? (JSON.parse(data) as string[]) : [];
}

function withCode(entry: Entry, from: Set<string>, to: string): Entry | undefined {
  const cut = entry.key.lastIndexOf('\0') + 1;
  const code = entry.key.slice(cut);
  if (code === to || !from.has(code)) return entry;
  const opened = open(entry);
  return opened && entryOf(entry.key.slice(0, cut) + to, opened.data, opened.text.toString());
}

/** The entries of one walk: those that it found, and those that it made. */
export class Store {
  private readonly found: Map<string, Entry>;
  private readonly used: Entry[] = [];
  private readonly made: Entry[] = [];
  private foundCode?: string;

  constructor(
    private readonly folder: CacheFolder,
    private readonly digestOfCode: DigestOfCode,
  ) {
    this.found = folder.read();
  }

  /** `key` is a file and a digest of its inputs. `usesCode` says that a transform has a part in it. */
  get(key: string, usesCode: boolean): ReturnType<typeof open> {
    const code = usesCode ? (this.foundCode ??= this.digestOfCode(codeIn(this.found))) : '';
    const entry = this.found.get(`${key}\0${code}`);
    if (entry) this.used.push(entry);
    return entry && open(entry);
  }

  set(key: string, usesCode: boolean, data: string, text: string): void {
    this.made.push(entryOf(`${key}\0${usesCode ? 'new' : ''}`, data, text));
  }

  get hasNewCode(): boolean {
    return this.made.some(({ key }) => key.endsWith('\0new'));
  }

  /** Without `loaded`, the files of the transforms' code, nothing is kept that a transform has just made. */
  save(loaded: string[] | undefined): void {
    if (this.made.length === 0) return this.folder.touch();
    // Another run may have written in the meantime.
    const latest = this.folder.read();
    const made = this.made.filter(({ key }) => loaded || !key.endsWith('\0new'));
    let entries = [...made, ...this.used, ...latest.values()].filter(({ key }) => key !== CODE);
    let code = codeIn(latest);
    if (loaded) {
      const lists = [codeIn(this.found), code].map((files) => ({ files, digest: this.digestOfCode(files) }));
      const live = lists.filter(({ digest }) => entries.some(({ key }) => key.endsWith(digest)));
      code = [...new Set([...loaded, ...live.flatMap(({ files }) => files)])].sort();
      const [from, to] = [new Set(['new', ...live.map(({ digest }) => digest)]), this.digestOfCode(code)];
      entries = entries.flatMap((entry) => withCode(entry, from, to) ?? []);
    }
    this.folder.write(
      this.worthKeeping([entryOf(CODE, JSON.stringify(code)), ...entries], made.length + this.used.length),
    );
  }

  /** The entries come newest first, and those up to `lastUsed` belong to this walk. */
  private worthKeeping(entries: Entry[], lastUsed: number): Entry[] {
    const versions = new Map<string, string[]>();
    let room = this.folder.maxSize;
    return entries.filter(({ key, bytes }, index) => {
      const file = key.slice(0, key.indexOf('\0'));
      const kept = versions.get(file) ?? [];
      if (kept.includes(key) || kept.length === MOST_VERSIONS || bytes.length > room) return false;
      if (index > lastUsed && kept.length === 0 && !existsSync(file)) return false;
      versions.set(file, [...kept, key]);
      room -= bytes.length;
      return true;
    });
  }
}
