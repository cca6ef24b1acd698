import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { codeOf, failure, type DepstreamError } from '../errors';
import { unwritable } from '../files/write';
import { ancestorsOf, isInside } from '../paths';

const PARTIAL = /^\.depstream-(\d+)(?:-\d+)?\.partial$/;

/** The real path of something that may not exist yet. */
function eventualPath(file: string): string {
  const existing = ancestorsOf(file).find((ancestor) => existsSync(ancestor)) ?? file;
  return path.join(existsSync(existing) ? realpathSync.native(existing) : existing, path.relative(existing, file));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** The output may be served from, or copied to, a disk that ignores letter case. */
export function collisionKey(name: string): string {
  return name.normalize().toLowerCase();
}

export function nameCollision(first: string, second: string, target: string): DepstreamError {
  return failure('NAME_COLLISION', `${first} and ${second} would both be written to ${target}`, {
    file: target,
    cure: 'Rename one of them, or put content hashes in the names (--hash).',
  });
}

/** A folder to write into. Claim every name first: all refusals then come before the first write. */
export class OutputFolder {
  private readonly root: string;
  private readonly sources: Set<string>;
  private readonly owners = new Map<string, string>();
  private readonly preparedDirs = new Set<string>();

  constructor(dir: string, sources: Iterable<string>) {
    this.root = eventualPath(path.resolve(dir));
    this.sources = new Set(Array.from(sources, eventualPath));
  }

  /** Reserves a relative name for `owner` and gives the path to write. */
  claim(name: string, owner: string): string {
    const wanted = path.resolve(this.root, name);
    // The last segment is not followed: a rename replaces a link rather than writing through it.
    const target = path.join(eventualPath(path.dirname(wanted)), path.basename(wanted));
    if (!isInside(this.root, target) || target === this.root) {
      throw failure('UNSAFE_OUTPUT', `${owner} would be written to ${target}, outside the output folder ${this.root}`, {
        cure: 'Use a name inside the folder, and remove symbolic links that lead out of it.',
      });
    }
    if (this.sources.has(eventualPath(target))) {
      throw failure('UNSAFE_OUTPUT', `Writing ${target} would overwrite a source file`, {
        file: target,
        cure: 'Choose an output folder that holds no sources.',
      });
    }
    const key = collisionKey(target);
    const other = this.owners.get(key) ?? owner;
    if (other !== owner) throw nameCollision(other, owner, target);
    this.owners.set(key, owner);
    return target;
  }

  copy(source: string, target: string): void {
    this.place([[target, (partial) => copyFileSync(source, partial, constants.COPYFILE_EXCL)]]);
  }

  write(files: [target: string, contents: string | Buffer][]): void {
    this.place(
      files.map(([target, contents]) => [target, (partial) => writeFileSync(partial, contents, { flag: 'wx' })]),
    );
  }

  /** No file gets its final name before all are whole, so a full disk leaves the last build as it was. */
  private place(files: [target: string, fill: (partial: string) => void][]): void {
    const partials = files.map(([target], index) =>
      path.join(path.dirname(target), `.depstream-${process.pid}-${index}.partial`),
    );
    let current = '';
    try {
      for (const [index, [target, fill]] of files.entries()) {
        current = target;
        this.prepare(path.dirname(target));
        if (lstatSync(target, { throwIfNoEntry: false })?.isDirectory())
          throw Object.assign(new Error('it is a folder'), { code: 'EISDIR' });
        fill(partials[index]);
      }
      for (const [index, [target]] of files.entries()) {
        current = target;
        renameSync(partials[index], target);
      }
    } catch (cause) {
      for (const partial of partials) if (existsSync(partial)) rmSync(partial);
      throw unwritable(current, cause);
    }
  }

  /** Also clears away what a killed run left. */
  private prepare(dir: string): void {
    if (this.preparedDirs.has(dir)) return;
    this.preparedDirs.add(dir);
    mkdirSync(dir, { recursive: true });
    for (const name of readdirSync(dir)) {
      const pid = Number(PARTIAL.exec(name)?.[1]);
      if (pid === process.pid || (pid && !isRunning(pid))) rmSync(path.join(dir, name), { force: true });
    }
  }
}

export function isUpToDate(source: string, target: string): boolean {
  const copy = statSync(target, { throwIfNoEntry: false });
  return copy !== undefined && copy.mtimeMs >= statSync(source).mtimeMs;
}
