import { existsSync } from 'node:fs';
import path from 'node:path';
import { compareText, isRecord } from '../collections';
import { failure } from '../errors';
import { parseJson } from '../files/json';
import { readText } from '../files/read';
import { FileTree } from '../files/tree';
import { writeWhole } from '../files/write';
import { relativeSlashed } from '../paths';

const VERSION = 1;

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string');
}

/** The findings that a project has accepted for now. Paths are absolute here, and relative to the file in it. */
export class Baseline {
  private cycles: string[][] = [];
  private unused: string[] = [];
  private readonly dir: string;
  private readonly tree = new FileTree();
  /** A folder may be spelled through a link, or with another case of its drive letter. */
  private readonly real = (file: string): string =>
    path.join(this.tree.realPath(path.dirname(file)), path.basename(file));

  constructor(
    private readonly file: string,
    mayBeNew: boolean,
  ) {
    const absolute = path.resolve(file);
    this.dir = path.dirname(this.real(absolute));
    if (!existsSync(file)) {
      if (mayBeNew) return;
      throw failure('INVALID_BASELINE', `There is no baseline ${file}`, {
        file: absolute,
        cure: 'Write it with --update-baseline.',
      });
    }
    const fields = parseJson(readText(file), absolute);
    const { version, cycles = [], unused = [] } = isRecord(fields) ? fields : ({} as Record<string, unknown>);
    if (version !== VERSION || !isNames(unused) || !Array.isArray(cycles) || !cycles.every(isNames)) {
      const newer = typeof version === 'number' && version > VERSION;
      throw failure(
        'INVALID_BASELINE',
        newer
          ? `${file} is a baseline of version ${version}, and this depstream reads ${VERSION}`
          : `${file} is not a baseline`,
        {
          file: absolute,
          cure: newer
            ? 'Upgrade depstream.'
            : 'Name another file, or delete this one and write it with --update-baseline.',
        },
      );
    }
    const resolve = (name: string): string => this.real(path.resolve(this.dir, name));
    this.cycles = cycles.map((group) => group.map(resolve));
    this.unused = unused.map(resolve);
  }

  /** A cycle that has shrunk is still known; one that has grown is not. */
  admitsCycle(given: string[]): boolean {
    const files = given.map(this.real);
    return this.cycles.some((known) => known.includes(files[0]) && files.every(Set.prototype.has, new Set(known)));
  }

  /** Tells the files that are known to be unused. */
  admittedUnused(): (file: string) => boolean {
    const known = new Set(this.unused);
    return (file) => known.has(this.real(file));
  }

  /** Takes the cycles found among the files that `covers` tells, and gives the known ones that no longer apply. */
  setCycles(given: string[][], covers: (file: string) => boolean): string[][] {
    const found = given.map((files) => files.map(this.real).sort(compareText));
    const keys = new Set(found.map(String));
    const others = this.cycles.filter((known) => !known.some(covers));
    const stale = this.cycles.filter((known) => known.some(covers) && !keys.has(String(known.toSorted(compareText))));
    this.cycles = [...others, ...found];
    return stale;
  }

  /** Likewise for unused files. */
  setUnused(given: string[], covers: (file: string) => boolean): string[] {
    const found = given.map(this.real);
    const still = new Set(found);
    const stale = this.unused.filter((file) => covers(file) && !still.has(file));
    this.unused = [...this.unused.filter((file) => !covers(file)), ...found];
    return stale;
  }

  save(): void {
    const names = (files: string[]): string[] => files.map((file) => relativeSlashed(this.dir, file)).sort(compareText);
    const cycles = this.cycles.map(names).sort((a, b) => compareText(a[0], b[0]));
    writeWhole(this.file, `${JSON.stringify({ version: VERSION, cycles, unused: names(this.unused) }, null, 2)}\n`);
  }
}
