import path from 'node:path';
import { firstOf, listOf } from '../collections';
import { ancestorsOf, folderOfBase, isInside, isPathSpecifier, isUrl, packageNameOf, readingsOf } from '../paths';
import type { Project } from './project';
import type { Origin } from './types';

/** Picks the file that a path stands for, such as `_a.scss` for `a`. */
export type Completion = (target: string) => string | undefined;

/** The folders that `/` may stand for: those above the file, but none outside the project. */
export function siteRoots({ basedir, packages, loadPaths }: Project, dir: string): string[] {
  const top = isInside(basedir, dir) ? basedir : (packages.around(dir)?.__dirname ?? dir);
  const above = ancestorsOf(dir).filter((ancestor) => isInside(top, ancestor));
  // Outermost first: `/logo.png` in a page of a subfolder does not mean the file beside that page.
  return [...above.reverse(), basedir]
    .flatMap((root) => [root, path.join(root, 'public'), path.join(root, 'static')])
    .concat(loadPaths);
}

export interface UrlLookup {
  complete?: Completion;
  /** Finds a file through a package's `exports`, which come before its files. */
  exported?(id: string): string | undefined;
  /** More folders to search, after that of the file. */
  dirs?: readonly string[];
  /** The page's `<base href>`. */
  base?: string;
}

/** A relative address as seen from the page itself. It keeps a leading `./`. */
export function rebased(url: string, base: string | undefined): string {
  if (base === undefined || isUrl(url)) return url;
  if (isUrl(base)) return base;
  if (url.startsWith('/')) return url;
  const joined = path.posix.join(folderOfBase(base), url);
  return isPathSpecifier(joined) ? joined : `./${joined}`;
}

/** The addresses to try. A base from the site's root may be just where the folder is deployed. */
export function underBase(url: string, base: string | undefined): string[] {
  return base?.startsWith('/') ? [rebased(url, base), url] : [rebased(url, base)];
}

function inPackages(
  project: Project,
  id: string,
  origin: Origin,
  pick: Completion,
  lookup: UrlLookup,
): string | undefined {
  const sibling = project.workspaces.named(packageNameOf(id), origin.dir);
  return (
    firstOf(project.tsconfigs.candidates(id, origin.file), pick) ??
    lookup.exported?.(id) ??
    firstOf(project.packageRoots(origin.dir), (root) => pick(path.join(root, id))) ??
    (lookup.exported ? undefined : project.exportedFile(id, origin.dir, ['style'])) ??
    firstOf(
      project.bundlers.candidates(id, origin.dir).filter((target) => path.isAbsolute(target)),
      pick,
    ) ??
    (sibling && pick(path.join(sibling.__dirname, id.slice(packageNameOf(id).length)))) ??
    (/^\W/.test(id) ? firstOf(listOf(project.guessPath?.(id, origin.dir)), pick) : undefined)
  );
}

/** Finds what a page or stylesheet means by an address: a file nearby, on a load path, or in a package. */
export function findByUrl(project: Project, url: string, origin: Origin, lookup: UrlLookup = {}): string | undefined {
  const { complete, dirs = [], base } = lookup;
  const pick = complete ?? ((target: string) => (project.tree.stat(target) === 'file' ? target : undefined));
  const under = (folders: string[], name: string): string | undefined =>
    firstOf(folders, (dir) => pick(path.join(dir, name)));
  return firstOf(underBase(url, base).flatMap(readingsOf), (written) => {
    const marked = /^(?:~(?!\/)|pkg:)/.exec(written)?.[0] ?? '';
    const unmarked = written.slice(marked.length);
    const id = project.aliased(unmarked) || unmarked;
    if (id !== unmarked && path.isAbsolute(id)) return pick(id);
    if (id.startsWith('/')) return under(siteRoots(project, origin.dir), id) ?? (complete && pick(path.resolve(id)));
    if (path.isAbsolute(id)) return pick(id);
    const nearby = marked ? undefined : under([origin.dir, ...dirs, ...project.loadPaths], id);
    return nearby ?? (isPathSpecifier(id) ? undefined : inPackages(project, id, origin, pick, lookup));
  });
}
