// Where the project's own tools would look, when no ordinary rule finds a specifier.
import path from 'node:path';
import { isInside, isPathSpecifier } from '../paths';
import { Project } from './project';
import type { Origin } from './types';

/** The same path in the other folders that `rootDirs` merges. */
export function inRootDirs({ tsconfigs }: Project, id: string, { file, dir }: Origin): string[] {
  const { rootDirs = [] } = tsconfigs.optionsFor(file);
  const target = path.resolve(dir, id);
  const [home] = rootDirs.filter((root) => isInside(root, target)).sort((a, b) => b.length - a.length);
  return home === undefined ? [] : rootDirs.map((root) => path.join(root, path.relative(home, target)));
}

/** The paths and specifiers to try in place of one that leads nowhere, best first. */
export function alternativesTo(project: Project, id: string, origin: Origin): string[] {
  const names = isPathSpecifier(id)
    ? [id, ...inRootDirs(project, id, origin)]
    : [id, ...project.bundlers.candidates(id, origin.dir)];
  const extensions = project.bundlers.extensions(origin.dir);
  const bases = [...names, ...(isPathSpecifier(id) ? [] : project.tsconfigs.candidates(id, origin.file))];
  const completed = extensions.flatMap((extension) =>
    bases.flatMap((name) => [name + extension, `${name}/index${extension}`]),
  );
  return [...names.slice(1), ...completed];
}

/** `raw-loader!./a.txt`, as webpack reads it. */
export function inlineLoaderOf(id: string): { resource: string; givesData: boolean } | undefined {
  const cut = id.lastIndexOf('!');
  if (cut < 0 || cut === id.length - 1) return undefined;
  return {
    resource: id.slice(cut + 1),
    givesData: /(?:^|!)(?:raw|file|url|text)(?:-loader)?(?:\?[^!]*)?$/.test(id.slice(0, cut)),
  };
}
