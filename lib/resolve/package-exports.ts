// Node's rules for `exports` and `imports`, over a package.json that is already parsed. Native resolvers read the
// file again themselves, so they miss `packageFilter` and other encodings; those in JavaScript stop at the first
// matching condition even when nothing under it matches. The tests compare this with Node on generated packages.
import path from 'node:path';
import { isRecord } from '../collections';
import { failure, type DepstreamError } from '../errors';
import { decodePath, isPathSpecifier, isUrl, packageNameOf } from '../paths';
import type { Package } from '../types';

/** A target; `null` when the package hides the path, `undefined` when no condition matches. */
type Choice = string | null | undefined | DepstreamError;

const FORBIDDEN_SEGMENT = /(?:^|[/\\])(?:\.\.?|node_modules)(?:[/\\]|$)/i;

const PLAIN_TARGET = /^[\w@.*/-]*$/;
const PACKAGE = '/-package-/';

function manifestOf(pkg: Package): string {
  return path.join(pkg.__dirname, 'package.json');
}

function invalid(pkg: Package, what: string): DepstreamError {
  return failure('ERR_PACKAGE_TARGET_INVALID', `${what} in ${manifestOf(pkg)} is not valid`, {
    cure: 'A target must start with ./ and stay inside its package.',
  });
}

/** A target is a URL: a backslash is a slash, and a query is no part of the name. Gives nothing if it leaves the package. */
function pathnameOf(target: string): string | undefined {
  if (PLAIN_TARGET.test(target)) return target;
  const { pathname } = new URL(target, `file://${PACKAGE}`);
  return pathname.startsWith(PACKAGE) ? `./${pathname.slice(PACKAGE.length)}` : undefined;
}

/** The entry for a key: an exact one, or else the pattern with the longest prefix and then the longest text. */
function entryFor(table: Record<string, unknown>, key: string): { target: unknown; wildcard?: string } {
  if (Object.hasOwn(table, key) && !key.includes('*') && !key.endsWith('/')) return { target: table[key] };
  const [best] = Object.keys(table)
    .map((pattern) => ({ pattern, parts: pattern.split('*') }))
    .filter(
      ({ pattern, parts }) =>
        parts.length === 2 && key.length >= pattern.length && key.startsWith(parts[0]) && key.endsWith(parts[1]),
    )
    .sort((a, b) => b.parts[0].length - a.parts[0].length || b.pattern.length - a.pattern.length);
  return best
    ? { target: table[best.pattern], wildcard: key.slice(best.parts[0].length, key.length - best.parts[1].length) }
    : { target: null };
}

function choose(pkg: Package, target: unknown, conditions: readonly string[], mayNamePackage: boolean): Choice {
  if (typeof target === 'string') {
    const valid = target.startsWith('./')
      ? !FORBIDDEN_SEGMENT.test(decodePath(target.slice(2))) && pathnameOf(target) !== undefined
      : mayNamePackage && !isPathSpecifier(target) && !isUrl(target);
    return valid ? target : invalid(pkg, `the target '${target}'`);
  }
  if (Array.isArray(target)) {
    let last: Choice = target.length === 0 ? null : undefined;
    for (const item of target) {
      const choice = choose(pkg, item, conditions, mayNamePackage);
      if (typeof choice === 'string') return choice;
      if (choice !== undefined) last = choice;
    }
    return last;
  }
  if (!isRecord(target)) return target === null ? null : invalid(pkg, `the target ${String(target)}`);
  for (const [condition, inner] of Object.entries(target)) {
    const choice =
      condition === 'default' || conditions.includes(condition)
        ? choose(pkg, inner, conditions, mayNamePackage)
        : undefined;
    if (choice !== undefined) return choice;
  }
  return undefined;
}

/**
 * What a package maps a specifier to: an absolute path or, for `#name`, possibly another package's specifier.
 * Gives the error to report when it maps it to nothing.
 */
export function exportedTarget(pkg: Package, id: string, conditions: readonly string[]): string | DepstreamError {
  const isImport = id.startsWith('#');
  const key = isImport ? id : `.${id.slice(packageNameOf(id).length)}`;
  const field = isImport ? pkg.imports : pkg.exports;
  const isTable = isRecord(field) && (isImport || Object.keys(field).some((name) => name.startsWith('.')));
  const { target, wildcard } = entryFor(isTable ? field : { '.': field ?? null }, key);
  const choice = choose(pkg, target, conditions, isImport);
  if (choice instanceof Error) return choice;
  if (typeof choice === 'string') {
    if (wildcard !== undefined && choice.startsWith('./') && FORBIDDEN_SEGMENT.test(decodePath(wildcard)))
      return invalid(pkg, `a match for '${key}'`);
    const filled = wildcard === undefined ? choice : choice.replaceAll('*', () => wildcard);
    if (!filled.startsWith('./')) return filled;
    const pathname = pathnameOf(filled);
    return pathname === undefined || /%2f|%5c/i.test(pathname)
      ? invalid(pkg, `the target '${filled}'`)
      : path.resolve(pkg.__dirname, decodePath(pathname));
  }
  const where = `${manifestOf(pkg)} under the conditions ${[...conditions, 'default'].join(', ')}`;
  const cure = `Use a path that the package lists in "${isImport ? 'imports' : 'exports'}", or choose other conditions (--conditions).`;
  if (isImport)
    return failure('ERR_PACKAGE_IMPORT_NOT_DEFINED', `it is not defined by "imports" in ${where}`, { cure });
  return failure('ERR_PACKAGE_PATH_NOT_EXPORTED', `the subpath '${key}' is not exported by ${where}`, { cure });
}
