// A plugin may supply an alias that no file declares. Its imports then tell where it leads.
import path from 'node:path';
import { mapIn, remember } from '../collections';
import { conventionsOf, declaresPackageOf, dependenciesOf } from '../conventions/table';
import { readText } from '../files/read';
import { parentOf } from '../files/tree';
import { isAsset } from '../languages/language';
import { Source } from '../languages/source';
import { knownLanguageOf, languageOf } from '../languages/table';
import { isInside, isInstalled, isPathSpecifier, isUrl, splitUrl } from '../paths';
import type { Project } from '../resolve/project';
import type { Package } from '../types';
import { PathIndex } from './path-index';
import { homeAmong, visibleFiles } from './project-files';

export interface Guess {
  alias: string;
  dir: string;
}

interface Sources {
  index: PathIndex;
  /** By the first segment, what follows it in the specifiers that no package declares. */
  rests: Map<string, Set<string>>;
}

// Frameworks generate these, and a file of the same name is another thing.
const VIRTUAL = /^(?:\$(?:app|env)|#(?:app|imports|build|components)|@(?:theme|generated)|~icons)$/;
// Among that many imports, a few may be broken. They are reported.
const MANY = 10;
const SHARE_OF_MANY = 0.9;

function split(id: string): [alias: string, rest: string] {
  const bare = id.slice(0, 1) + splitUrl(id.slice(1)).pathname;
  const cut = `${bare}/`.indexOf('/');
  return [bare.slice(0, cut), bare.slice(cut + 1).replace(/\/$/, '')];
}

export class AliasGuesses {
  /** The guesses that were made. */
  readonly followed: Guess[] = [];
  private readonly sources = new Map<string, Sources>();
  private readonly folders = new Map<string, Map<string, string | undefined>>();

  constructor(private readonly project: Project) {}

  /** The path that a specifier stands for, once every rule has failed. */
  pathFor(id: string, dir: string): string | undefined {
    const manifests = this.project.packages.above(dir);
    const pkg = this.homeOf(dir);
    if (!pkg || isInstalled(dir) || !this.mayBeOwn(id, manifests)) return undefined;
    const [alias, rest] = split(id);
    const folder = remember(mapIn(this.folders, pkg.__dirname), alias, () => this.guess(pkg, alias));
    return folder && path.join(folder, rest);
  }

  private homeOf(dir: string): Package | undefined {
    const { packages, basedir } = this.project;
    // The whole disk is no project.
    const isInBase = isInside(basedir, dir) && parentOf(parentOf(basedir)) !== parentOf(basedir);
    return homeAmong(packages.above(dir)) ?? (isInBase ? { __dirname: basedir } : undefined);
  }

  private mayBeOwn(id: string, manifests: Package[]): boolean {
    if (id === '' || isPathSpecifier(id) || isUrl(id) || declaresPackageOf(manifests, id)) return false;
    return id.includes('/') || !/^\w/.test(id);
  }

  private guess(pkg: Package, alias: string): string | undefined {
    const manifests = this.project.packages.above(pkg.__dirname);
    const isScope = manifests.flatMap(dependenciesOf).some((name) => name.startsWith(`${alias}/`));
    const isTaken = conventionsOf(manifests).some(({ provides }) => provides?.test(`${alias}/`));
    if (
      isScope ||
      isTaken ||
      VIRTUAL.test(alias) ||
      this.project.bundlers.aliased(`${alias}/_`, pkg.__dirname).length > 0
    )
      return undefined;
    const { index, rests } = remember(this.sources, pkg.__dirname, () => this.read(pkg));
    const wanted = [...(rests.get(alias) ?? [])];
    const name = alias.replace(/^\W+/, '').toLowerCase();
    const counts = new Map<string, number>();
    for (const rest of wanted) {
      // An alias by itself stands for the index of a folder of its name.
      const dirs = index.endingIn(rest || `${name}/index`).map(({ file, start }) => {
        const depth = start.split('/').length - (rest === '' ? 0 : 1);
        return file.split(path.sep).slice(0, depth).join(path.sep);
      });
      for (const dir of new Set(dirs)) counts.set(dir, (counts.get(dir) ?? 0) + 1);
    }
    const needed = wanted.length < MANY ? wanted.length : wanted.length * SHARE_OF_MANY;
    // `lodash/map` is no file of the user's, even if they have a map.js.
    const nested = wanted.filter((rest) => rest.includes('/')).length;
    const isNoPackage = /^\w/.test(alias) ? nested > 1 : !/^@\w/.test(alias) || nested > 0 || wanted.length > 1;
    const isPlausible = (dir: string): boolean =>
      isNoPackage || alias === pkg.name || path.basename(dir).toLowerCase() === name;
    const dirs = [...counts].filter(
      ([dir, count]) => count >= needed && dir.length >= pkg.__dirname.length && isPlausible(dir),
    );
    if (dirs.length !== 1) return undefined;
    this.followed.push({ alias, dir: dirs[0][0] });
    return dirs[0][0];
  }

  private read(pkg: Package): Sources {
    const { packages } = this.project;
    const files = visibleFiles(pkg.__dirname, undefined, () => undefined).filter(
      (file) => knownLanguageOf(file) && this.homeOf(parentOf(file))?.__dirname === pkg.__dirname,
    );
    const manifests = packages.above(pkg.__dirname);
    const rests = new Map<string, Set<string>>();
    for (const id of new Set(files.flatMap(specifiersIn))) {
      const [alias, rest] = split(id);
      if (this.mayBeOwn(id, manifests)) remember(rests, alias, () => new Set<string>()).add(rest);
    }
    return { index: new PathIndex(files), rests };
  }
}

function specifiersIn(file: string): string[] {
  const language = languageOf(file);
  try {
    const { edges } =
      isAsset(language) || language.inert ? { edges: [] } : new Source(readText(file), language).detect();
    return edges.flatMap(({ id, kind }) => (kind === 'style' || kind === 'markup' ? [] : id));
  } catch {
    // The walk reports a file that matters.
    return [];
  }
}
