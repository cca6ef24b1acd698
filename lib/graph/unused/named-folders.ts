import path from 'node:path';
import { isAsset } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import type { GraphFile } from '../model';
import { slashed } from '../path-index';
import { isSourceOrAsset, isTestOrStory } from '../project-files';
import { isConfigName } from './contexts';
import type { Spread, Targets } from './targets';
import type { Mention } from './words';

interface Named<Cause> extends Spread {
  /** Its files count unless most of them are among these. */
  loaded: ReadonlySet<string>;
  cause: Cause;
}

const NOTHING = new Set<string>();
const HOLDS_SOURCES = /\/(?:src|source|app|lib)(?:\/[^/]+)?$/;
const PICKS_NAMES = /\*\.\w+\.[\w{},]+$/;

/** Decides whether a folder or pattern that a text names stands for the files in it. */
export class NamedFolders<Cause> {
  /** What is reached from more than a test. */
  private readonly loaded = new Set<string>();
  /** The same, with the possibly used files that load one another. */
  private readonly perhapsLoaded: Set<string>;
  private readonly seen = new Set<string>();
  private waiting: Named<Cause>[] = [];

  constructor(
    private readonly root: string,
    private readonly targets: Targets,
    files: readonly GraphFile[],
  ) {
    const running = new Set(files.filter(({ file, entry }) => entry && !this.isTest(file)));
    for (const { file, links } of running) {
      this.loaded.add(file);
      for (const { to } of links) running.add(files[to]);
    }
    this.perhapsLoaded = new Set(this.loaded);
  }

  /** The folders that are mostly unreached to begin with. */
  open(): string[] {
    return [...this.targets.folders()].flatMap(([dir, files]) =>
      this.areMostlyUnreached(dir, files, this.loaded) ? dir : [],
    );
  }

  noteLoad(from: string, file: string): void {
    if (!this.isTest(from)) this.perhapsLoaded.add(from).add(file);
  }

  add(mention: Mention, from: string, cause: Cause): void {
    for (const spread of this.targets.spreads(mention, from)) {
      const { dir, glob = '' } = spread;
      // A pattern for assets, or for some names among many, is meant for each file that it matches.
      const isPicky = isAsset(knownLanguageOf(glob)) || PICKS_NAMES.test(path.posix.basename(glob));
      const always = isPicky || (mention.spread === 'always' && !this.isTest(from));
      // What a program copies or lists may well import its neighbours. Elsewhere, that explains the folder.
      const isProgram = isSourceOrAsset(from) && !isConfigName(path.basename(from));
      const isData = isProgram && !HOLDS_SOURCES.test(slashed(dir.slice(this.root.length)));
      if (this.seen.size === this.seen.add(`${always} ${isData} ${dir}/${glob}`).size) continue;
      const loaded = always ? NOTHING : isData ? this.loaded : this.perhapsLoaded;
      this.waiting.push({ ...spread, loaded, cause });
    }
  }

  /** Inner folders come first, and each is judged when its turn comes: one missed entry makes those above it look unreached. */
  *take(): Generator<{ files: string[]; cause: Cause }> {
    while (this.waiting.length > 0) {
      const folders = this.waiting.sort((a, b) => b.dir.length - a.dir.length);
      this.waiting = [];
      for (const { dir, glob, loaded, cause } of folders) {
        const files = this.targets.under({ dir, glob });
        if (!this.areMostlyUnreached(dir, files, loaded)) continue;
        // A heap of images must not hide the dead code beside it.
        const isImage = (file: string): boolean => isAsset(knownLanguageOf(file));
        const takesAll = this.areMostlyUnreached(
          dir,
          files.filter((file) => !isImage(file)),
          loaded,
        );
        yield { files: takesAll ? files : files.filter(isImage), cause };
      }
    }
  }

  private isTest(file: string): boolean {
    return isTestOrStory(file.slice(this.root.length));
  }

  private areMostlyUnreached(dir: string, files: string[], loaded: ReadonlySet<string>): boolean {
    const counted = this.isTest(`${dir}/`) ? files : files.filter((file) => !this.isTest(file));
    return counted.filter((file) => loaded.has(file)).length * 2 < counted.length;
  }
}
