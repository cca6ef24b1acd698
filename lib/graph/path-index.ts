import path from 'node:path';
import { remember } from '../collections';
import { isCode, isStyle } from '../languages/language';
import { knownLanguageOf } from '../languages/table';

/** What a file's name may gain for one platform, screen or build, and still be found without it. */
const VARIANT = /(?:\.(?:min|ios|android|native|web|windows|macos|browser|node|electron)|@[\d.]+x)+$/;

export function slashed(file: string): string {
  return path.sep === '/' ? file : file.replaceAll(path.sep, '/');
}

/** A path with slashes, without what a reference to it may leave out: the extension, a variant, a partial's mark. */
export function stemOf(name: string): string {
  const stem = knownLanguageOf(name) ? name.slice(0, name.lastIndexOf('.')) : name;
  return stem
    .replace(VARIANT, '')
    .replace(/(?<=^|\/)_(?=[^/]+$)/, '')
    .toLowerCase();
}

/** Whether a name may mean a file by its type, as `a.js` may mean `a.ts`, and `a.css` `a.scss`. */
function fitsType(name: string, file: string): boolean {
  const written = knownLanguageOf(name);
  if (!written || path.extname(name).toLowerCase() === path.extname(file).toLowerCase()) return true;
  const actual = knownLanguageOf(file);
  return (isCode(written) && isCode(actual)) || (isStyle(written) && isStyle(actual));
}

interface Entry {
  stem: string;
  file: string;
}

/** Finds files by the end of their paths. */
export class PathIndex {
  private readonly byName = new Map<string, Entry[]>();
  private readonly byEnding = new Map<string, Map<string, Entry[]>>();

  constructor(files: Iterable<string>) {
    for (const file of files) {
      const own = stemOf(slashed(file));
      for (const stem of own.endsWith('/index') ? [own, own.slice(0, -'/index'.length)] : [own])
        remember(this.byName, stem.slice(stem.lastIndexOf('/') + 1), (): Entry[] => []).push({ stem, file });
    }
  }

  /** Whether some file may be meant by a last segment. */
  has(name: string): boolean {
    return this.byName.has(stemOf(name));
  }

  /** The files that an absolute path may mean. */
  at(target: string): string[] {
    return this.endingIn(slashed(target).replace(/^\/+/, ''))
      .filter(({ start }) => /^\/*$/.test(start))
      .map(({ file }) => file);
  }

  /** The files whose paths may end in some segments, each with what comes before those. */
  endingIn(name: string): { file: string; start: string }[] {
    const stem = stemOf(name);
    const endings = remember(this.byEnding, stem.slice(stem.lastIndexOf('/') + 1), this.endingsOf);
    return (endings.get(stem) ?? [])
      .filter(({ file }) => fitsType(name, file))
      .map(({ file, stem: whole }) => ({ file, start: whole.slice(0, whole.length - stem.length) }));
  }

  private readonly endingsOf = (name: string): Map<string, Entry[]> => {
    const endings = new Map<string, Entry[]>();
    for (const entry of this.byName.get(name) ?? []) {
      const starts = [0, ...Array.from(entry.stem.matchAll(/\//g), ({ index }) => index + 1)];
      for (const start of starts) remember(endings, entry.stem.slice(start), (): Entry[] => []).push(entry);
    }
    return endings;
  };
}
