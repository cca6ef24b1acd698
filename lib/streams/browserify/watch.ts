import { statSync } from 'node:fs';
import { remember } from '../../collections';
import { Project } from '../../resolve/project';

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

/** The tsconfig and package.json files behind watchify's cache. A change to one may change any row. */
export class Configuration {
  private readonly stamps = new Map<string, string>();

  /** Notes the files that a walk has used, and gives them all: a walk from the cache uses few of them itself. */
  note({ tsconfigs, packages }: Project): string[] {
    for (const file of [...tsconfigs.files, ...packages.files]) remember(this.stamps, file, stampOf);
    return [...this.stamps.keys()];
  }

  emptyIfChanged(...caches: (Record<string, unknown> | undefined)[]): void {
    if ([...this.stamps].every(([file, stamp]) => stampOf(file) === stamp)) return;
    this.stamps.clear();
    for (const cache of caches) for (const key of Object.keys(cache ?? {})) delete cache?.[key];
  }
}
