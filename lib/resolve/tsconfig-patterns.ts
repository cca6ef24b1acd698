// The wildcards of a tsconfig. Only what is written in it has any, whatever the folders above it are called.
import path from 'node:path';
import { listOf } from '../collections';

/** Stands for a written `*` in an absolute path. No file's name can hold it. */
export const STAR = '\0';
const ONE = '\0?';
const NO_PACKAGES = '(?!(?:node_modules|bower_components|jspm_packages)(?:/|$))';

/** Marks the wildcards of a pattern before it is made absolute. */
export function withMarks(pattern: string): string {
  return pattern.replace(/[*?]/g, (wildcard) => (wildcard === '*' ? `${STAR}*` : ONE));
}

function partOf(segment: string, isExclusion: boolean): string {
  if (segment === withMarks('**')) return isExclusion ? '(?:/.+?)?' : `(?:/${NO_PACKAGES}[^/.][^/]*)*?`;
  const pattern = segment.replace(/\0[*?]|\W/g, (mark) =>
    mark === ONE ? '[^/]' : mark[0] === STAR ? '[^/]*' : `\\${mark}`,
  );
  if (isExclusion || !segment.includes(STAR)) return `/${pattern}`;
  return `/${NO_PACKAGES}${segment[0] === STAR ? '(?!\\.)' : ''}${pattern}`;
}

/** For an absolute pattern of `include` or `exclude`, with its marks. */
export function matcherOf(pattern: string, isExclusion: boolean): (file: string) => boolean {
  const slashed = (name: string): string => `/${name.replaceAll(path.sep, '/').replace(/^\//, '')}`;
  const segments = slashed(pattern).split('/').slice(1);
  // A name without a dot or a wildcard is a folder.
  const isFolder = !isExclusion && !/[.\0]/.test(segments[segments.length - 1]);
  const parts = [...segments, ...(isFolder ? ['**', '*'].map(withMarks) : [])].map((segment) =>
    partOf(segment, isExclusion),
  );
  const regExp = new RegExp(`^${parts.join('')}${isExclusion ? '(?:$|/)' : '$'}`, path.sep === '/' ? '' : 'i');
  return (file) => regExp.test(slashed(file));
}

export interface Mapping {
  /** The key that matched. */
  pattern: string;
  targets: { path: string; isWhole: boolean }[];
}

/** What a `paths` table gives for a specifier: an exact key, or else the pattern with the longest prefix. */
export function mappingIn(table: Record<string, string[]>, id: string, star = STAR): Mapping | undefined {
  let best = Object.hasOwn(table, id) ? { pattern: id, start: Infinity, end: 0 } : undefined;
  for (const pattern of Object.keys(table)) {
    const [prefix, suffix, more] = pattern.split('*') as [string, string?, string?];
    if (suffix === undefined || more !== undefined || id.length < prefix.length + suffix.length) continue;
    if (id.startsWith(prefix) && id.endsWith(suffix) && prefix.length > (best?.start ?? -1))
      best = { pattern, start: prefix.length, end: id.length - suffix.length };
  }
  if (!best) return undefined;
  const wildcard = best.start === Infinity ? '*' : id.slice(best.start, best.end);
  const targets = listOf(table[best.pattern]).map((target) => ({
    path: String(target).replace(star, () => wildcard),
    // TypeScript takes a target that is written with its extension as it is, before any source of it.
    isWhole: /\.(?:[cm]?[jt]s|[jt]sx|json)$/.test(target),
  }));
  return { pattern: best.pattern, targets };
}

export function mappedPaths(table: Record<string, string[]>, id: string, star = STAR): string[] {
  return mappingIn(table, id, star)?.targets.map((target) => target.path) ?? [];
}
