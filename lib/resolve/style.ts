import path from 'node:path';
import { compareText, firstOf } from '../collections';
import { isComputedPath, PLAIN_SHEET } from '../detect/style/syntax';
import { isStyle } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { glob } from '../libraries';
import { extensionOf, isUrl, packageNameOf } from '../paths';
import type { Edge, StyleRule } from '../types';
import type { Project } from './project';
import { found, type Origin, type Resolution } from './types';
import { findByUrl, rebased, type UrlLookup } from './url';

/** A stylesheet, or whatever else the rule looks for. */
function isWanted(file: string, { extensions }: StyleRule): boolean {
  return extensions.includes(extensionOf(file)) || isStyle(knownLanguageOf(file));
}

/** The names that an import of `target` may mean, best first. */
function candidatesFor(target: string, rule: StyleRule): string[] {
  const { extensions, infix, partials } = rule;
  const withExtensions = extensions.map((extension) => target + extension);
  const complete = isWanted(target, rule);
  const names = complete ? [target, ...withExtensions] : [...withExtensions, target];
  const preferred = infix ? names.slice(0, complete ? 1 : -1).map((name) => name.replace(/\.\w+$/, `${infix}$&`)) : [];
  return [...preferred, ...names].flatMap((name) => (partials ? [name, name.replace(/[^/\\]*$/, '_$&')] : name));
}

function completeStyle(
  { tree, packages }: Project,
  target: string,
  rule: StyleRule,
  importer: string,
): string | undefined {
  // `@use 'bootstrap'` in bootstrap.scss means the package, not the file itself.
  const asFile = (name: string): string | undefined =>
    candidatesFor(name, rule).find((file) => file !== importer && tree.stat(file) === 'file');
  const asMain = (field: string): string | undefined => {
    const main = packages.at(target)?.[field];
    const file = typeof main === 'string' ? asFile(path.resolve(target, main)) : undefined;
    return file && isWanted(file, rule) ? file : undefined;
  };
  const indexes = rule.namesakeIndex ? ['index', path.basename(target)] : ['index'];
  return asFile(target) ?? firstOf(rule.fields, asMain) ?? firstOf(indexes, (name) => asFile(path.join(target, name)));
}

/** A subpath may leave out in `exports` whatever it may leave out on disk. */
function exportedStyle(project: Project, id: string, rule: StyleRule, dir: string): string | undefined {
  const isRoot = id === packageNameOf(id) && !id.startsWith('#');
  const names = [id, ...(isRoot ? [] : candidatesFor(id, rule)), ...candidatesFor(`${id}/index`, rule)];
  return firstOf(names, (name) => {
    const file = project.exportedFile(name, dir, rule.conditions);
    return file && isWanted(file, rule) ? file : undefined;
  });
}

export function resolveStyle(
  project: Project,
  { id, rule = PLAIN_SHEET.rule, base }: Pick<Edge, 'id' | 'rule' | 'base'>,
  origin: Origin,
): Resolution {
  if ((isUrl(rebased(id, base)) && !id.startsWith('pkg:')) || isComputedPath(rule, id)) return 'external';
  const { sheetDirs = [] } = origin;
  let namesItself = false;
  const lookup: UrlLookup = {
    complete(target) {
      namesItself ||= target === origin.file;
      return completeStyle(project, target, rule, origin.file);
    },
    exported: (name) => exportedStyle(project, name, rule, origin.dir),
    dirs: rule.searches === 'importers' ? sheetDirs.toReversed() : sheetDirs.slice(0, rule.searches ? 1 : 0),
    base,
  };
  const names = rule.packagePrefix ? [id, rule.packagePrefix + id] : [id];
  return found(
    firstOf(names, (name) => findByUrl(project, name, origin, lookup)) ?? (namesItself ? origin.file : undefined),
  );
}

/** Stylus imports every file that a glob matches; each becomes an edge of its own. */
export function expandGlob(edge: Edge, dir: string): Edge[] {
  if (!edge.rule?.globs || !edge.id.includes('*')) return [edge];
  const { extensions } = edge.rule;
  const pattern = extensions.some((extension) => edge.id.endsWith(extension)) ? edge.id : edge.id + extensions[0];
  const matches = glob().globSync(pattern, { cwd: dir }).sort(compareText);
  return matches.length > 0 ? matches.map((id) => ({ ...edge, id })) : [edge];
}
