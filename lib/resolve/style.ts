import path from 'node:path';
import { compareText, firstOf } from '../collections';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { isStyle } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { glob } from '../libraries';
import { isUrl } from '../paths';
import type { Edge, StyleRule } from '../types';
import type { Project } from './project';
import { found, type Origin, type Resolution } from './types';
import { findByUrl } from './url';

/** The files that an import of `target` may mean, best first. */
function fileCandidates(target: string, rule: StyleRule): string[] {
  const withExtensions = rule.extensions.map((extension) => target + extension);
  const names = isStyle(knownLanguageOf(target)) ? [target, ...withExtensions] : [...withExtensions, target];
  return rule.partials
    ? names.flatMap((name) => [name, path.join(path.dirname(name), `_${path.basename(name)}`)])
    : names;
}

function completeStyle(
  { tree, packages }: Project,
  target: string,
  rule: StyleRule,
  importer: string,
): string | undefined {
  // `@use 'bootstrap'` in bootstrap.scss means the package, not the file itself.
  const asFile = (name: string): string | undefined =>
    fileCandidates(name, rule).find((file) => file !== importer && tree.stat(file) === 'file');
  const asMain = (field: string): string | undefined => {
    const main = packages.at(target)?.[field];
    const file = typeof main === 'string' ? asFile(path.resolve(target, main)) : undefined;
    return file && isStyle(knownLanguageOf(file)) ? file : undefined;
  };
  const indexes = rule.namesakeIndex ? ['index', path.basename(target)] : ['index'];
  const file =
    asFile(target) ?? firstOf(rule.fields, asMain) ?? firstOf(indexes, (name) => asFile(path.join(target, name)));
  return file ?? (target === importer ? importer : undefined);
}

export function resolveStyle(
  project: Project,
  { id, rule = PLAIN_SHEET.rule }: Pick<Edge, 'id' | 'rule'>,
  origin: Origin,
): Resolution {
  if ((isUrl(id) && !id.startsWith('pkg:')) || rule.computed?.test(id)) return 'external';
  return found(findByUrl(project, id, origin, (target) => completeStyle(project, target, rule, origin.file)));
}

/** Stylus imports every file that a glob matches; each becomes an edge of its own. */
export function expandGlob(edge: Edge, dir: string): Edge[] {
  if (!edge.rule?.globs || !edge.id.includes('*')) return [edge];
  const { extensions } = edge.rule;
  const pattern = extensions.some((extension) => edge.id.endsWith(extension)) ? edge.id : edge.id + extensions[0];
  const matches = glob().globSync(pattern, { cwd: dir }).sort(compareText);
  return matches.length > 0 ? matches.map((id) => ({ ...edge, id })) : [edge];
}
