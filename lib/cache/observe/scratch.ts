// A tool's own cache and its temporary files are neither results nor inputs.
import { existsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { ancestorsOf, isInside } from '../../paths';
import { inputOf, isContent, pathOf, stateOf, type Input } from '../inputs';

const CACHE_NAME = /^\.(?:.*[-_])?cache$|^\.babel\..*\.json$/;
const DEVICE = /^\/(?:dev|proc)\/|^\\\\\.\\/;

/** What transforms have written for themselves in this process, and the folders above that. */
const written = new Set<string>();
const above = new Set<string>();

export class Scratch {
  private readonly areas: string[];

  /** `homes` are the folders of the project, which may itself lie in a temporary folder. */
  constructor(private readonly homes: string[]) {
    const { XDG_CACHE_HOME = path.join(homedir(), '.cache') } = process.env;
    this.areas = [
      tmpdir(),
      stateOf(inputOf('realPath', tmpdir())),
      XDG_CACHE_HOME,
      path.join(homedir(), 'Library/Caches'),
    ];
  }

  isScratch(file: string): boolean {
    const isOutsideProject = (area: string): boolean => {
      const top = path.join(area, path.relative(area, file).split(path.sep)[0]);
      return isInside(area, file) && !this.homes.some((home) => isInside(top, home) || isInside(home, file));
    };
    const names = path.relative(this.homes[0], file).split(path.sep);
    return DEVICE.test(file) || names.some((name) => CACHE_NAME.test(name)) || this.areas.some(isOutsideProject);
  }

  /** Gives a file that a run has left behind for the user, and takes note of the others. */
  resultIn(writes: Map<string, boolean>): string | undefined {
    let result: string | undefined;
    for (const [file, existed] of writes) {
      if (!this.isScratch(file) && (existed || existsSync(file))) result = file;
      else for (const dir of ancestorsOf(file)) (dir === file ? written : above).add(dir);
    }
    return result;
  }

  isOwn(input: Input): boolean {
    const file = written.size > 0 ? pathOf(input) : undefined;
    if (file === undefined) return false;
    return (
      ancestorsOf(file).some((dir) => written.has(dir)) ||
      (above.has(file) && !isContent(input) && this.isScratch(file))
    );
  }
}
