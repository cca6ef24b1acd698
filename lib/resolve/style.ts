import path from 'node:path';
import { compareText, firstOf } from '../collections';
import { isStyle, knownLanguageOf } from '../detect/language';
import { isInterpolated } from '../detect/style';
import { glob } from '../libraries';
import { isUrl } from '../paths';
import type { Edge, StyleSyntax } from '../types';
import type { Project } from './project';
import { found, type Origin, type Resolution } from './types';
import { findByUrl } from './url';

const SASS = { extensions: ['.scss', '.sass', '.css'], fields: ['sass', 'scss', 'style', 'main'] };
const RULES: Record<StyleSyntax, { extensions: string[]; fields: string[] }> = {
  css: { extensions: ['.css'], fields: ['style', 'main'] },
  scss: SASS,
  sass: SASS,
  less: { extensions: ['.less', '.css'], fields: ['less', 'style', 'main'] },
  stylus: { extensions: ['.styl', '.css'], fields: ['stylus', 'style', 'main'] },
};

/** The files that an import of `target` may mean, best first. */
function fileCandidates(target: string, syntax: StyleSyntax): string[] {
  const withExtensions = RULES[syntax].extensions.map((extension) => target + extension);
  const names = isStyle(knownLanguageOf(target)) ? [target, ...withExtensions] : [...withExtensions, target];
  return RULES[syntax] === SASS
    ? names.flatMap((name) => [name, path.join(path.dirname(name), `_${path.basename(name)}`)])
    : names;
}

function completeStyle(
  { tree, packages }: Project,
  target: string,
  syntax: StyleSyntax,
  importer: string,
): string | undefined {
  // `@use 'bootstrap'` in bootstrap.scss means the package, not the file itself.
  const asFile = (name: string): string | undefined =>
    fileCandidates(name, syntax).find((file) => file !== importer && tree.stat(file) === 'file');
  const asMain = (field: string): string | undefined => {
    const main = packages.at(target)?.[field];
    const file = typeof main === 'string' ? asFile(path.resolve(target, main)) : undefined;
    return file && isStyle(knownLanguageOf(file)) ? file : undefined;
  };
  const indexes = syntax === 'stylus' ? ['index', path.basename(target)] : ['index'];
  const file =
    asFile(target) ??
    firstOf(RULES[syntax].fields, asMain) ??
    firstOf(indexes, (name) => asFile(path.join(target, name)));
  return file ?? (target === importer ? importer : undefined);
}

export function resolveStyle(
  project: Project,
  { id, syntax = 'css' }: Pick<Edge, 'id' | 'syntax'>,
  origin: Origin,
): Resolution {
  if ((isUrl(id) && !id.startsWith('pkg:')) || isInterpolated(id, syntax)) return 'external';
  return found(findByUrl(project, id, origin, (target) => completeStyle(project, target, syntax, origin.file)));
}

/** Stylus imports every file that a glob matches; each becomes an edge of its own. */
export function expandGlob(edge: Edge, dir: string): Edge[] {
  if (edge.syntax !== 'stylus' || !edge.id.includes('*')) return [edge];
  const pattern = /\.(?:styl|css)$/.test(edge.id) ? edge.id : `${edge.id}.styl`;
  const matches = glob().globSync(pattern, { cwd: dir }).sort(compareText);
  return matches.length > 0 ? matches.map((id) => ({ ...edge, id })) : [edge];
}
