import path from 'node:path';
import { runInNewContext } from 'node:vm';
import { compareText, firstUses, isRecord, listOf } from '../collections';
import { failure } from '../errors';
import { JAVASCRIPT_LOOKUP, SOURCE_ENDINGS } from '../languages/javascript';
import { knownLanguageOf, languageOf } from '../languages/table';
import { picomatch } from '../libraries';
import { relativeSlashed, splitUrl } from '../paths';
import type { ContextPattern, GlobsPattern, Pattern, TemplatePattern } from '../types';
import { isDeclarationFile } from './declarations';
import { Project } from './project';
import type { Origin } from './types';
import { siteRoots } from './url';

/** A file that a pattern matches, by the name that the code has for it. */
export interface Match {
  /** The key of `deps`. */
  id: string;
  /** The name in the object or context that the code gets. */
  name: string;
  /** Set where the name takes no lookup. */
  file?: string;
}

const MATCHING_MS = 5000;

/** A pattern from a user's source may backtrack without end. */
export function matching(names: string[], pattern: RegExp | string): Set<string> {
  try {
    const code = 'names.filter((name) => name.search(pattern) >= 0)';
    return new Set(runInNewContext(code, { names, pattern }, { timeout: MATCHING_MS }) as string[]);
  } catch (cause) {
    throw failure('LIMIT_EXCEEDED', `Matching file names against ${pattern} took more than ${MATCHING_MS} ms`, {
      cause,
      cure: 'Make the pattern simpler.',
    });
  }
}

function isVisible(name: string): boolean {
  return !name.startsWith('.') && name !== 'node_modules';
}

/** The folder that the fixed start of a specifier names, be it relative, from the site's root, or an alias. */
function folderOf(project: Project, prefix: string, { file, dir }: Origin): string | undefined {
  if (/^\.\.?(?:\/|$)/.test(prefix)) return path.resolve(dir, prefix);
  const probe = `${prefix.replace(/\/?$/, '/')}_`;
  const aliased = project.aliased(probe);
  let candidates = [
    ...project.tsconfigs.candidates(probe, file),
    ...project.bundlers.aliased(probe, dir).filter((target) => path.isAbsolute(target)),
  ];
  if (aliased && aliased !== probe) candidates = path.isAbsolute(aliased) ? [aliased] : [];
  else if (prefix.startsWith('/')) candidates.push(...siteRoots(project, dir).map((root) => path.join(root, probe)));
  else if (candidates.length === 0) candidates = listOf(project.guessPath?.(probe, dir));
  return candidates
    .map((candidate) => path.dirname(candidate))
    .find((folder) => project.tree.stat(folder) === 'directory');
}

/** The shorter names by which a script finds a file: without its extension, and as its folder. */
function shortNames(name: string, tries: readonly string[]): string[] {
  const extension = path.posix.extname(name);
  if (!tries.includes(extension)) return [];
  const stem = name.slice(0, -extension.length);
  return stem.endsWith('/index') ? [stem, stem.slice(0, -'/index'.length)] : [stem];
}

/** `a.ts` may be asked for as `a.js`. */
function compiledNames(name: string): string[] {
  const extension = path.posix.extname(name);
  return Object.entries(SOURCE_ENDINGS).flatMap(([written, endings]) =>
    endings.includes(extension) ? name.slice(0, -extension.length) + written : [],
  );
}

function triesOf({ options }: Project, importer: string): string[] {
  const { tries, triesFirst = [] } = languageOf(importer).lookup ?? JAVASCRIPT_LOOKUP;
  return [...triesFirst, ...listOf(options.extensions), ...tries];
}

/** As in esbuild, a gap after a slash may hold folders, and any other may not. */
function matchTemplate(project: Project, { parts }: TemplatePattern, origin: Origin): Match[] | undefined {
  const prefix = parts[0].slice(0, parts[0].lastIndexOf('/') + 1);
  const dir = prefix.startsWith('/') ? undefined : folderOf(project, prefix, origin);
  if (dir === undefined) return undefined;
  const { pathname: ending, query } = splitUrl(parts[parts.length - 1]);
  const fixed = parts.with(-1, ending);
  const deep = fixed.slice(0, -1).some((part) => part.endsWith('/'));
  const source = fixed.map((part, index) => {
    const gap = index === 0 ? '' : fixed[index - 1].endsWith('/') ? '.*' : '[^/]*';
    return gap + part.replace(/[^\w/]/g, '\\$&');
  });
  const depth = deep ? Infinity : fixed.join('').slice(prefix.length).split('/').length - 1;
  const tries = triesOf(project, origin.file);
  const files = project.tree
    .filesUnder(dir, depth, isVisible)
    .filter((name) => !isDeclarationFile(name))
    // An open end would take in licences and source maps, and read them as scripts.
    .filter((name) => ending !== '' || knownLanguageOf(name) || tries.includes(path.extname(name)))
    .map((name) => ({
      full: prefix + name,
      short: shortNames(prefix + name, tries),
      compiled: compiledNames(prefix + name),
    }));
  const fits = matching(
    files.flatMap(({ full, short, compiled }) => [full, ...short, ...compiled]),
    new RegExp(`^${source.join('')}$`, 's'),
  );
  const names = files.flatMap(({ full, short, compiled }) =>
    fits.has(full) ? [full, ...short] : [...short, ...compiled],
  );
  const distinct = [...new Set(names)].filter((name) => fits.has(name) && name.length > prefix.length);
  return distinct.map((name) => ({ id: name + query, name: name + query }));
}

function queryOf({ as, query }: GlobsPattern['options']): string {
  const text = isRecord(query) ? String(new URLSearchParams(query as Record<string, string>)) : (query ?? as);
  return typeof text === 'string' && text !== '' ? `?${text.replace(/^\?/, '')}` : '';
}

/** Vite's rules: names are relative if all the globs are, and otherwise start at the site's root. */
function matchGlobs(project: Project, { globs, options }: GlobsPattern, origin: Origin): Match[] | undefined {
  const baseDir = typeof options.base === 'string' ? folderOf(project, options.base, origin) : origin.dir;
  if (baseDir === undefined) return undefined;
  const root = project.packages.around(origin.dir)?.__dirname ?? project.basedir;
  const dot = options.exhaustive === true;
  const files = new Set<string>();
  const exclusions: ((file: string) => boolean)[] = [];
  for (const written of globs) {
    const { base, glob, negated } = picomatch().scan(written, { unescape: true });
    const [prefix, rest] = glob ? [base, glob] : [path.posix.dirname(base), path.posix.basename(base)];
    const start = /^!?\.\//.test(written) ? `./${prefix}` : prefix;
    const dir = start === '' ? root : folderOf(project, start, { ...origin, dir: baseDir });
    const isMatch = picomatch()(rest, { dot: dot || negated });
    if (negated)
      exclusions.push((file) =>
        isMatch(start === '' ? file.replaceAll(path.sep, '/').replace(/^\//, '') : relativeSlashed(dir ?? root, file)),
      );
    else if (dir === undefined) return undefined;
    else {
      const depth = rest.includes('**') ? Infinity : rest.split('/').length - 1;
      const admits = (name: string): boolean => dot || name !== 'node_modules';
      for (const name of project.tree.filesUnder(dir, depth, admits))
        if (isMatch(name)) files.add(path.join(dir, name));
    }
  }
  const relative = globs.every((glob) => /^[.!]/.test(glob));
  const nameFrom = (dir: string, file: string): string => relativeSlashed(dir, file).replace(/^(?!\.\.\/)/, './');
  return [...files]
    .filter((file) => file !== origin.file && !exclusions.some((excludes) => excludes(file)))
    .sort(compareText)
    .map((file) => {
      const name = relative ? nameFrom(baseDir, file) : `/${relativeSlashed(root, file)}`;
      return { id: (relative ? nameFrom(origin.dir, file) : name) + queryOf(options), name, file };
    });
}

/** webpack's rules: the filter sees each file from the folder, with and without its extension. */
function matchContext(
  project: Project,
  { dir: written, recursive, filter }: ContextPattern,
  origin: Origin,
): Match[] | undefined {
  const dir = folderOf(project, written, origin);
  if (dir === undefined) return undefined;
  const tries = triesOf(project, origin.file);
  const candidates = project.tree
    .filesUnder(dir, recursive ? Infinity : 0, isVisible)
    .filter((name) => !isDeclarationFile(name) && (filter || knownLanguageOf(name)))
    .flatMap((inside) => {
      const match = { id: `${written.replace(/\/$/, '')}/${inside}`, file: path.join(dir, inside) };
      return [`./${inside}`, ...shortNames(`./${inside}`, tries)].map((name) => ({ ...match, name }));
    });
  const fits = matching(
    candidates.map(({ name }) => name),
    filter ?? /^\.\//,
  );
  return firstUses(
    candidates.filter(({ name }) => fits.has(name)),
    ({ name }) => name,
  );
}

/** The files that a pattern stands for, in a fixed order; nothing when it has no folder that we can find. */
export function matchesOf(project: Project, pattern: Pattern, origin: Origin): Match[] | undefined {
  if (pattern.type === 'template') return matchTemplate(project, pattern, origin);
  return pattern.type === 'globs' ? matchGlobs(project, pattern, origin) : matchContext(project, pattern, origin);
}
