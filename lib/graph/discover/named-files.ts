// The files that a package's own settings name.
import path from 'node:path';
import { firstOf, isRecord, listOf } from '../../collections';
import { READS_ONLY } from '../../conventions/commands';
import { readText } from '../../files/read';
import { isAsset } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { picomatch } from '../../libraries';
import { decodePath, isInside, isInstalled, relativeSlashed } from '../../paths';
import { matching } from '../../resolve/glob';
import { Project } from '../../resolve/project';
import { readSettings, settingsUnder } from '../../resolve/settings';
import { mainSourceOf, sourceOf } from '../../resolve/sources';
import type { Package } from '../../types';
import { isSourceOrAsset } from '../project-files';

const NAMES_NO_ENTRY =
  /exclude|ignore|coverage|external|^(?:content|purge|alias|paths|out\w*|output|dest|rules|overrides|watch|references|extends|lint-staged|files|include)$/i;
const TAKES_GLOBS =
  /^(?:entry|entries|entryPoints|input|testMatch|stories|spec|specs|specPattern|setupFiles\w*|entities|migrations|subscribers|schema)$/;
const TAKES_FOLDERS = /^(?:assets|publicDir|staticDirs|static|from)$/;
const BUILDS = /^(?:entry|entries|entryPoints|input)$/;
const RUNS_GLOBS = /^(?:node|tsx|mocha|tap|tape|ava|borp|jasmine|uvu|tsd|esbuild|browserify|parcel)$/;
const WATCHES_PATHS = /^(?:nodemon|ts-node-dev|tsup|supervisor|pm2)$/;
const PATH_IN_PROSE = /(?<![\w@~./%-])(layout: *['"]?)?([\w@~./%-]{1,500}\.[a-z]\w{1,5})\b/g;
const IS_GLOB = /[*{]/;

/** A package, with the files in it. */
export interface Home {
  project: Project;
  pkg: Package;
  /** Relative, with slashes. */
  names: string[];
}

export function matchingFiles({ pkg, names }: Home, globs: readonly string[]): string[] {
  const wanted = globs.filter((pattern) => pattern !== '' && !pattern.startsWith('!'));
  if (wanted.length === 0) return [];
  const isMatch = picomatch()(wanted, {
    dot: true,
    ignore: globs.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1)),
  });
  return names.filter((name) => isMatch(name)).map((name) => path.join(pkg.__dirname, name));
}

export function matchingFrom(home: Home, dir: string, pattern: string): string[] {
  return matchingFiles(home, [relativeSlashed(home.pkg.__dirname, path.resolve(dir, pattern))]);
}

/** The source of the file that a string names from one of some folders. */
export function fileNamed({ project, pkg }: Home, text: string, dirs: string[]): string[] {
  if (!/[./]/.test(text) || /^[./]*$|[\n*]/.test(text) || text.length > 500) return [];
  const name = text.replace(/^(?:<rootDir>|~|@)\//, '');
  const candidates = [
    ...project.bundlers.aliased(text, pkg.__dirname).filter((target) => path.isAbsolute(target)),
    ...dirs.flatMap((dir) => (path.isAbsolute(name) ? [name, path.join(dir, name)] : [path.join(dir, name)])),
  ];
  const inside = candidates
    .map((file) => path.resolve(file))
    .filter(
      (file) =>
        file !== pkg.__dirname &&
        isInside(pkg.__dirname, file) &&
        !isInstalled(path.relative(pkg.__dirname, file).replace(/^/, '/')),
    );
  return listOf(firstOf(inside, (file) => sourceOf(project, pkg, file)));
}

/** `main`, `bin`, `exports` and the like, each traced back to its source. */
export function publishedFiles(home: Home): string[] {
  const { project, pkg, names } = home;
  const fields = [
    'main',
    'module',
    'browser',
    'source',
    'svelte',
    'types',
    'typings',
    'bin',
    'exports',
    'imports',
    'style',
    'sass',
    'less',
    'unpkg',
    'react-native',
  ];
  const targets = fields
    .flatMap((field) => settingsUnder(pkg[field]))
    .flatMap(({ keys, value }) => {
      // A pattern of `imports` is an alias, and says nothing about which files are used.
      const isAlias = keys[0]?.startsWith('#') && keys[0].includes('*');
      return typeof value === 'string' && !isAlias ? value : [];
    });
  const patterned = (target: string): string[] => {
    const [head, tail] = target.replace(/^\.\//, '').split('*');
    const sourceHeads = [
      head,
      ...['src/', 'source/'].flatMap((folder) =>
        [1, 2].map((count) => folder + head.split('/').slice(count).join('/')),
      ),
    ];
    const stemOf = (name: string): string => name.replace(/(?:\.d)?\.[cm]?[jt]sx?$/, '');
    const under = (start: string): string[] =>
      names.filter((name) => name.startsWith(start) && stemOf(name).endsWith(stemOf(tail)));
    return (sourceHeads.map(under).find((matches) => matches.length > 0) ?? []).map((name) =>
      path.join(pkg.__dirname, name),
    );
  };
  const isLibrary =
    pkg.main !== undefined || pkg.exports !== undefined || pkg.module !== undefined || names.includes('index.js');
  const named = targets.flatMap((target) =>
    target.includes('*') ? patterned(target) : fileNamed(home, `./${target}`, [pkg.__dirname]),
  );
  const published = [...named, ...listOf(isLibrary && mainSourceOf(project, pkg, []))];
  if (published.some(isSourceOrAsset)) return published;
  // A package that names no file of code is used by the paths of those that it ships.
  return matchingFiles(
    home,
    listOf(pkg.files).flatMap((name) => [String(name), `${name}/**`]),
  );
}

/** The images that Markdown shows, by a path or by an address that ends in one, and the layouts that it names. */
export function filesInDocuments(home: Home): string[] {
  const { pkg, names } = home;
  const known = new Set(names);
  return matchingFiles(home, ['**/*.{md,mdx,markdown}']).flatMap((document) =>
    [...readText(document).matchAll(PATH_IN_PROSE)].flatMap(([, isLayout, written]) => {
      if (!isLayout && !isAsset(knownLanguageOf(written))) return [];
      const segments = decodePath(written)
        .replace(/^[~@]\//, 'src/')
        .split('/');
      const tails = segments.map((_segment, index) => segments.slice(index).join('/'));
      const near = relativeSlashed(pkg.__dirname, path.resolve(document, '..', tails[0]));
      const name = [near, ...tails].find((candidate) => known.has(candidate));
      return name === undefined ? [] : path.join(pkg.__dirname, name);
    }),
  );
}

/** The files that shell commands run. Those that a linter merely reads do not count. */
export function filesInCommands(home: Home, commands: unknown[]): string[] {
  const dir = home.pkg.__dirname;
  return commands
    .flatMap((text) => (typeof text === 'string' ? text.split(/&&|\|\|?|[;\n]/) : []))
    .flatMap((command) => {
      const words = command.split(/[\s='"\\]+/).filter(Boolean);
      const programs = words.map((word) => path.posix.basename(word));
      if (programs.some((name) => READS_ONLY.test(name))) return [];
      const runsGlobs = programs.some((name) => RUNS_GLOBS.test(name));
      return words.flatMap((word, index) => {
        const before = words[index - 1] ?? '';
        if (/^(?:-o|--out\w*|--out-\w+|--ignore|--exclude|>)$/.test(before)) return [];
        // For most programs, this flag takes no value.
        if (before === '--watch' && programs.some((name) => WATCHES_PATHS.test(name))) return [];
        if (IS_GLOB.test(word)) return runsGlobs ? matchingFrom(home, dir, word) : [];
        return fileNamed(home, /^(?:node|nodemon|tsx|ts-node)$/.test(programs[index - 1] ?? '') ? `./${word}` : word, [
          dir,
        ]);
      });
    });
}

function runsMatches(keys: string[], pkg: Package): boolean {
  const [holder, key] = ['', '', ...keys].slice(-2);
  // A build of every file, one by one, says nothing where `exports` tells which of them can be reached.
  if (BUILDS.test(key)) return pkg.exports === undefined;
  return TAKES_GLOBS.test(key) || (holder === 'test' && key === 'include');
}

/** The folders at which a tool's paths start: Jest's `rootDir`, and the `root` or `test.dir` of Vite and Vitest. */
export function rootsIn(config: string, settings: unknown): string[] {
  return settingsUnder(settings).flatMap(({ keys, value }) =>
    /(?:^|\.)(?:rootDir|root|test\.dir)$/.test(keys.join('.')) && typeof value === 'string'
      ? path.resolve(config, '..', value)
      : [],
  );
}

/** The files that a tool's settings name. `copied` ones are used as they are. */
export function filesInSettings(home: Home, config: string, settings: unknown): { run: string[]; copied: string[] } {
  const { pkg, names, project } = home;
  const all = settingsUnder(settings);
  const dirs = [path.dirname(config), pkg.__dirname, ...rootsIn(config, settings)];
  // In these, `files` are the programs to run, and not the files that some rules apply to.
  const listsPrograms = /^(?:[tj]sconfig|karma|\.borp|\.taprc|ava)\b/.test(path.basename(config));
  const run: string[][] = [];
  const copied: string[][] = [];
  for (const { keys, value } of all) {
    const key = keys.at(-1) ?? '';
    const listed = key === 'files' && (listsPrograms || keys[0] === 'ava');
    const globs = listed || runsMatches(keys, pkg);
    if (keys.some((name, index) => NAMES_NO_ENTRY.test(name) && !(globs && index === keys.length - 1))) continue;
    if (key === 'testRegex' && (typeof value === 'string' || value instanceof RegExp)) {
      run.push(
        [
          ...matching(
            names.map((name) => `/${name}`),
            value,
          ),
        ].map((name) => path.join(pkg.__dirname, name)),
      );
    } else if (key === 'assets' && isRecord(value)) {
      copied.push(dirs.flatMap((dir) => matchingFrom(home, dir, path.join(String(value.input), String(value.glob)))));
    } else if (typeof value !== 'string' || keys.at(-2) === 'assets') continue;
    else if (TAKES_FOLDERS.test(key)) {
      const folder = dirs
        .map((dir) => path.resolve(dir, value))
        .find((target) => target !== pkg.__dirname && target !== config && project.tree.stat(target));
      copied.push(
        folder ? [...matchingFrom(home, folder, '**'), ...listOf(project.tree.isFile(folder) && folder)] : [],
      );
    } else if (!IS_GLOB.test(value)) run.push(fileNamed(home, key === 'entryFile' ? `src/${value}` : value, dirs));
    else if (globs) run.push(dirs.flatMap((dir) => matchingFrom(home, dir, value.replace(/^<rootDir>\//, ''))));
  }
  return { run: run.flat(), copied: copied.flat() };
}

/** Without modules, files cannot import one another, and the compiler takes all that its tsconfig covers. */
export function filesWithoutModules(home: Home): string[] {
  return matchingFiles(home, ['**/tsconfig{,.*}.json']).flatMap((config) => {
    const settings = readSettings(config, home.pkg.__dirname);
    if (!isRecord(settings) || !isRecord(settings.compilerOptions)) return [];
    const { files, include = files ? [] : ['.'], exclude, compilerOptions } = settings;
    if (!/^none$/i.test(String(compilerOptions.module)) && !compilerOptions.outFile) return [];
    const matches = (names: unknown): string[] =>
      listOf(names).flatMap((name) =>
        [String(name), `${name}/**`].flatMap((glob) => matchingFrom(home, path.dirname(config), glob)),
      );
    const excluded = new Set(matches(exclude));
    const covered = [...matches(files), ...matches(include).filter((file) => !excluded.has(file))];
    return covered.filter((file) => knownLanguageOf(file)?.lookup?.typed);
  });
}
