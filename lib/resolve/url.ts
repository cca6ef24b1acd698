import path from 'node:path';
import { firstOf } from '../collections';
import { ancestorsOf, isInside, isPathSpecifier, readingsOf } from '../paths';
import type { Project } from './project';
import type { Origin } from './types';

/** Picks the file that a path stands for, such as `_a.scss` for `a`. */
export type Completion = (target: string) => string | undefined;

/** The folders that `/` may stand for: those above the file, but none outside the project. */
function siteRoots({ basedir, packages, loadPaths }: Project, dir: string): string[] {
  const top = isInside(basedir, dir) ? basedir : (packages.around(dir)?.__dirname ?? dir);
  const above = ancestorsOf(dir).filter((ancestor) => isInside(top, ancestor));
  // Outermost first: `/logo.png` in a page of a subfolder does not mean the file beside that page.
  return [...above.reverse(), basedir].flatMap((root) => [root, path.join(root, 'public')]).concat(loadPaths);
}

function inPackages(project: Project, id: string, origin: Origin, complete: Completion): string | undefined {
  const candidates = [
    ...project.tsconfigs.candidates(id, origin.file),
    ...project.packageRoots(origin.dir).map((root) => path.join(root, id)),
  ];
  return firstOf(candidates, complete) ?? project.exportedFile(id, origin.dir, ['sass', 'less', 'style']);
}

/** Finds what a page or stylesheet means by an address: a file nearby, on a load path, or in a package. */
export function findByUrl(project: Project, url: string, origin: Origin, complete?: Completion): string | undefined {
  const pick = complete ?? ((target: string) => (project.tree.stat(target) === 'file' ? target : undefined));
  const under = (dirs: string[], name: string): string | undefined =>
    firstOf(dirs, (dir) => pick(path.join(dir, name)));
  return firstOf(readingsOf(url), (written) => {
    const marked = /^(?:~(?!\/)|pkg:)/.exec(written)?.[0] ?? '';
    const unmarked = written.slice(marked.length);
    const id = project.aliased(unmarked) || unmarked;
    if (id !== unmarked && path.isAbsolute(id)) return pick(id);
    if (id.startsWith('/')) return under(siteRoots(project, origin.dir), id) ?? (complete && pick(path.resolve(id)));
    if (path.isAbsolute(id)) return pick(id);
    const nearby = marked ? undefined : under([origin.dir, ...project.loadPaths], id);
    return nearby ?? (isPathSpecifier(id) ? undefined : inPackages(project, id, origin, pick));
  });
}
