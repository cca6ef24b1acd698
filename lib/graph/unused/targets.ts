// What a mention may mean.
import path from 'node:path';
import { remember } from '../../collections';
import { parentOf } from '../../files/tree';
import { isAsset, isCode } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { picomatch } from '../../libraries';
import { ancestorsOf, decodePath, isInside, isPathSpecifier, isUrl, splitUrl } from '../../paths';
import type { Project } from '../../resolve/project';
import { PathIndex, slashed, stemOf } from '../path-index';
import type { Mention } from './words';

/** Some files of one folder. */
export interface Spread {
  dir: string;
  /** For the paths from the folder; without it, all that lies below. */
  glob?: string;
}

const BUILT = /(?:^|\/)(?:\.?(?:dist|build|out|output)|lib)\//;
// A lone name that so many scripts share says nothing about any of them.
const MOST_NAMESAKES = 3;
const MOST_SEGMENTS = 20;

function cleaned(text: string): string {
  const name = text.replace(/^\*\*?\/(?=.)|^<rootDir>\/|^~(?=\w)|^[a-z][\w-]+:(?=[^/])/, '');
  const bare = name.replace(/^.*!(?!\()/, '');
  return decodePath(bare.slice(0, 1) + splitUrl(bare.slice(1)).pathname).replace(/(?<=.)\/+$/, '');
}

function segmentsOf(name: string): string[] {
  return path.posix
    .normalize(name)
    .split('/')
    .filter((segment) => !/^\.{0,2}$/.test(segment))
    .slice(-MOST_SEGMENTS);
}

export class Targets {
  private readonly index: PathIndex;
  private readonly filesByFolder = new Map<string, string[]>();
  private readonly foldersByName = new Map<string, string[]>();
  /** By each word between the dots of a name, and by its first letters. */
  private readonly filesByWord = new Map<string, string[]>();
  /** Searches by ending do not depend on who asks, so each is made once. */
  private readonly searched = new Set<string>();

  /** `files` are the sources and assets under the root, reached or not. */
  constructor(
    private readonly project: Project,
    private readonly root: string,
    files: string[],
  ) {
    this.index = new PathIndex(files);
    for (const file of files) {
      for (const word of new Set([path.basename(file).slice(0, 2), ...path.basename(file).split('.').slice(1, -1)]))
        remember(this.filesByWord, word, (): string[] => []).push(file);
      for (let dir = parentOf(file); dir.length >= root.length; dir = parentOf(dir)) {
        if (!this.filesByFolder.has(dir))
          remember(this.foldersByName, path.basename(dir), (): string[] => []).push(dir);
        remember(this.filesByFolder, dir, (): string[] => []).push(file);
        if (dir === root) break;
      }
    }
  }

  /** The files that a mention in `holder` may name. */
  files({ text, role }: Mention, holder: string): string[] {
    // What is computed at the start is most likely a base address.
    const name = cleaned(text).replace(/^\*(?=\w)/, '');
    if (/\*|^[./]*$/.test(name)) return [];
    const hasType = knownLanguageOf(name) !== undefined;
    const segments = segmentsOf(name);
    // A plain word in a program is hardly a file's name.
    const isInSource = knownLanguageOf(holder) !== undefined && !knownLanguageOf(holder)?.readByTools;
    if (segments.length === 0 || (!hasType && role === 'text' && !name.includes('/') && isInSource)) return [];
    if (!hasType && !name.includes('.') && !this.index.has(segments[segments.length - 1])) return [];
    // A file system may ignore the case of an import, but "Node.js" in a sentence is no file.
    const fitsCase = (file: string): boolean =>
      role === 'import' ||
      segments.length > 1 ||
      slashed(file).includes(segments[0].slice(0, stemOf(segments[0]).length));
    const exact = this.readings(name, holder).flatMap((target) => this.index.at(target));
    if (exact.length > 0 && !BUILT.test(name)) return exact.filter(fitsCase);
    const byEnding = this.byEnding(segments, role, isUrl(name) || name.includes('node_modules/'));
    // `src/orders.list` may be the function `list` of a script.
    const handler = hasType || segments.length < 2 ? undefined : /^(.*\w)\.\w+$/.exec(name)?.[1];
    const handlers = handler ? this.files({ text: `${handler}.js`, role, spread: 'never' }, holder) : [];
    return [...exact, ...byEnding, ...handlers].filter(fitsCase);
  }

  /** The folders that a mention may name, or that hold what its pattern matches. */
  spreads({ text, role, spread }: Mention, holder: string): Spread[] {
    const name = cleaned(text.replace(/^\*\*\//, './**/').replace(/^\*(?=\w+\/)/, '')).replace(
      /(?<!\/\*?|^)\*+(?=\*)/g,
      '',
    );
    const start = name.search(/[*{]/);
    const cut = start < 0 ? name.length : name.lastIndexOf('/', start);
    const written = name.slice(0, cut);
    const glob = start < 0 ? undefined : name.slice(cut + 1);
    // `flag-${code}.svg` may lie in any folder.
    if (cut <= 0 && glob !== undefined)
      return /^[\w-]{2,}\*.*\.\w+$|^\*[\w.-]{2,}\.\w+$/.test(glob) ? [{ dir: this.root, glob: `**/${glob}` }] : [];
    const isPath = role === 'path' || knownLanguageOf(name) !== undefined;
    // `/users/${id}` is a route, unless the folder holds assets.
    const mayMean = (dir: string): boolean =>
      isPath || (glob !== undefined && this.under({ dir }).every((file) => isAsset(knownLanguageOf(file))));
    const isRouteLike = text.startsWith('/') && glob !== undefined;
    let dirs = this.readings(written, holder).filter(
      (dir) => this.filesByFolder.has(dir) && (!isRouteLike || mayMean(dir)),
    );
    const segments = segmentsOf(written);
    if (
      dirs.length === 0 &&
      segments.length > 0 &&
      !name.includes('node_modules/') &&
      this.isNew(spread, isPath, glob, ...segments)
    ) {
      const named = this.foldersByName.get(segments[segments.length - 1]) ?? [];
      const whole = named.filter((dir) => slashed(dir).endsWith(`/${segments.join('/')}`));
      dirs = (whole.length > 0 || !glob ? whole : named).filter(mayMean);
    }
    const isHome = (dir: string): boolean => dir === this.root || this.project.packages.at(dir) !== undefined;
    const isBroad = glob === undefined || /^[*/]*(?:\.[\w{},]+)?$/.test(glob);
    return dirs
      .filter((dir) => !isBroad || !isHome(dir) || (glob === undefined && !isInside(dir, holder) && spread !== 'never'))
      .map((dir) => ({ dir, glob: glob ?? (spread === 'always' ? '*{,/index.*}' : undefined) }));
  }

  /** Each folder, with all the files below it. */
  folders(): Iterable<[string, string[]]> {
    return this.filesByFolder;
  }

  under({ dir, glob }: Spread): string[] {
    const files = this.filesByFolder.get(dir) ?? [];
    if (glob === undefined) return files;
    // A computed part may hold folders, and a path may leave out its extension or name what is compiled from a source.
    const stem = glob.replace(/\.(?:[cm]?js|css)$/, (ending) =>
      ending === '.css' ? '.{css,scss,sass,less,styl}' : '.{js,jsx,mjs,cjs,ts,tsx,mts,cts}',
    );
    const globs = [stem, `${stem}.*`, ...(/^\*(?:\.\w+)?$/.test(glob) ? [`**/${stem}`] : [])];
    if (glob.split('*').length > 8) return files;
    const isMatch = picomatch()(globs);
    const word = /\.([\w-]+)\.[^./]+$/.exec(glob)?.[1] ?? /^\*\*\/([\w-]{2})[^/]*$/.exec(glob)?.[1];
    const likely =
      word === undefined ? files : (this.filesByWord.get(word) ?? []).filter((file) => isInside(dir, file));
    return likely.filter((file) => isMatch(slashed(file.slice(dir.length + 1))));
  }

  private isNew(...parts: unknown[]): boolean {
    return this.searched.size < this.searched.add(parts.join('/')).size;
  }

  /** A path as seen from its holder, from each package around that, and through aliases. */
  private readings(name: string, holder: string): string[] {
    if (isUrl(name)) return [];
    const { packages, tsconfigs, bundlers } = this.project;
    const dir = parentOf(holder);
    const homes = packages.above(dir).map(({ __dirname }) => __dirname);
    const bases = new Set([dir, ...homes, this.root, ...(isInside(this.root, dir) ? [] : ancestorsOf(this.root))]);
    const aliased = isPathSpecifier(name)
      ? []
      : [this.project.aliased(name) || name, ...bundlers.candidates(name, dir), ...tsconfigs.candidates(name, holder)];
    return [...[...bases].map((base) => path.join(base, name)), ...aliased.filter((target) => path.isAbsolute(target))];
  }

  /** The files that share the longest ending with a path whose start we cannot place. */
  private byEnding(segments: string[], role: Mention['role'], isForeign: boolean): string[] {
    if (!this.isNew(role, isForeign, ...segments)) return [];
    const hasType = knownLanguageOf(segments.at(-1) ?? '') !== undefined;
    const spare = role === 'import' ? 1 : 0;
    // What an alias stands for is often a folder of its name.
    const names = segments.map((segment, index) =>
      index === 0 && role === 'import' ? segment.replace(/^[@~#$]+(?=\w)/, '') : segment,
    );
    for (let skipped = 0; skipped < names.length; skipped++) {
      const length = names.length - skipped;
      const found = this.index.endingIn(names.slice(skipped).join('/')).map(({ file }) => file);
      const files = found.filter(
        (file) => !(BUILT.test(segments.join('/')) && slashed(file).endsWith(segments.join('/'))),
      );
      if (files.length === 0) continue;
      if (length > 1) return skipped <= spare || hasType || role === 'path' ? files : [];
      const isFew = files.length <= MOST_NAMESAKES || !files.some((file) => isCode(knownLanguageOf(file)));
      const isName = hasType ? !isForeign : role !== 'text' && skipped <= spare;
      return isFew && isName ? files : [];
    }
    return [];
  }
}
