import path from 'node:path';
import { firstOf, isRecord } from '../collections';
import { decodePath, isPathSpecifier, isUrl } from '../paths';
import { Project } from './project';
import { found, type Origin, type Resolution } from './types';
import { findByUrl, rebased, siteRoots } from './url';

/** An address as an absolute path, keeping a closing slash. Anything else stays as it is. */
function locate(project: Project, url: string, dir: string): string {
  if (isUrl(url) || !isPathSpecifier(url)) return url;
  const name = decodePath(url);
  if (!url.startsWith('/')) return path.join(dir, name);
  const candidates = siteRoots(project, dir).map((root) => path.join(root, name));
  return candidates.find((candidate) => project.tree.stat(candidate)) ?? candidates[0];
}

function isFolder(key: string): boolean {
  return key.endsWith('/') || key.endsWith(path.sep);
}

/** The entries of a table that apply to a name, the most specific first. */
function entriesFor(table: unknown, name: string, normalize: (key: string) => string): [string, unknown][] {
  return Object.entries(isRecord(table) ? table : {})
    .map(([key, value]): [string, unknown] => [normalize(key), value])
    .filter(([key]) => key === name || (isFolder(key) && name.startsWith(key)))
    .sort(([a], [b]) => b.length - a.length);
}

/** What the page's import map makes of a specifier, as an answer that may be "not found"; nothing if it is silent. */
export function throughImportMap(project: Project, id: string, origin: Origin): { answer: Resolution } | undefined {
  if (!origin.importMap) return undefined;
  const { map, page } = origin.importMap;
  const dir = path.dirname(page);
  const normalize = (key: string): string => locate(project, isPathSpecifier(key) ? rebased(key, map.base) : key, dir);
  const name = locate(project, id, origin.dir);
  const scopes = entriesFor(map.scopes, origin.file, (key) =>
    normalize(isPathSpecifier(key) || isUrl(key) ? key : `./${key}`),
  );
  const entry = firstOf(
    [...scopes.map(([, table]) => table), map.imports],
    (table) => entriesFor(table, name, normalize)[0],
  );
  if (!entry) return undefined;
  const [key, target] = entry;
  if (typeof target !== 'string') return { answer: undefined };
  const url = target + name.slice(key.length).replaceAll(path.sep, '/');
  if (isUrl(rebased(url, map.base))) return { answer: 'external' };
  return { answer: found(findByUrl(project, url, { file: page, dir }, { base: map.base })) };
}
