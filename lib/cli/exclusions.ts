import { existsSync } from 'node:fs';
import path from 'node:path';
import { FileTree } from '../files/tree';
import { picomatch } from '../libraries';
import { relativeSlashed } from '../paths';

interface Exclusion {
  written: string;
  isMatch(name: string): boolean;
  /** It exists, or has matched a file. */
  applies: boolean;
}

function literally(name: string): string {
  return name.replace(/[^\w/.-]/gu, (character) => (/[ -~]/.test(character) ? `\\${character}` : character));
}

function exclusionOf(written: string): Exclusion {
  // Elsewhere a backslash escapes, unless it makes the path of a file.
  const slashed = written.replaceAll('\\', '/');
  const isPath = path.sep === '\\' || existsSync(slashed.replace(/[^/]*\*.*/, ''));
  const name = (isPath && !existsSync(written) ? slashed : written.replaceAll(path.sep, '/')).replace(/(?<=.)\/$/, '');
  const segments = name.split('/');
  const known = segments.findLastIndex((_segment, index) => existsSync(segments.slice(0, index + 1).join('/'))) + 1;
  const start = segments.slice(0, known).join('/');
  const rest = segments.slice(known);
  const starts = [start, new FileTree().realPath(path.resolve(start))].map((dir) =>
    literally(relativeSlashed('.', dir)),
  );
  // `(old)` and `[id]` are names of folders far more often than they are patterns.
  const rests = [rest, rest.map((segment) => segment.replace(/(?<!\\)[()[\]]/g, '\\$&'))];
  const globs = starts.flatMap((head) => rests.map((tail) => [head, ...tail].filter(Boolean).join('/') || '**'));
  if (known === 0 && path.isAbsolute(name)) globs.push(relativeSlashed('.', name));
  const anywhere = segments.length === 1 ? [...globs, ...globs.map((pattern) => `**/${pattern}`)] : globs;
  const isMatch = picomatch()(
    anywhere.flatMap((pattern) => [pattern, `${pattern}/**`]),
    { dot: true },
  );
  return { written, isMatch: (file) => isMatch(file), applies: rest.length === 0 };
}

/** What `--exclude` leaves out. A name without a slash matches at any depth, and a folder stands for all in it. */
export class Exclusions {
  private readonly all: Exclusion[];

  constructor(patterns: string[]) {
    this.all = patterns.map(exclusionOf);
  }

  readonly has = (file: string): boolean => {
    const name = this.all.length > 0 ? relativeSlashed('.', file) : '';
    const matching = this.all.filter(({ isMatch }) => isMatch(name));
    for (const exclusion of matching) exclusion.applies = true;
    return matching.length > 0;
  };

  /** The patterns that match none of these files, and none that was asked about. */
  idle(files: string[]): string[] {
    if (this.all.some(({ applies }) => !applies)) files.forEach(this.has);
    return this.all.flatMap(({ written, applies }) => (applies ? [] : written));
  }
}
