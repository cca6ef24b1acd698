import path from 'node:path';
import { getOwn, isRecord } from '../collections';
import { Packages } from '../files/packages';
import { parentOf } from '../files/tree';
import { installedPackageOf, isInstalled } from '../paths';
import type { Package } from '../types';

/** A package name or absolute path, to the same or to `false` for an empty module. */
export type BrowserMap = Map<string, string | false>;

const browserMaps = new WeakMap<Package, BrowserMap>();
const scopes = new WeakMap<Package, Package | undefined>();

function browserFieldOf(pkg: Package): unknown {
  return pkg.browser || (typeof pkg.browserify === 'string' ? pkg.browserify : undefined);
}

function mainOf(pkg: Package): string | undefined {
  return typeof pkg.main === 'string' && pkg.main !== '' ? pkg.main : undefined;
}

function buildMap(pkg: Package, field: unknown): BrowserMap {
  const inPackage = (name: string): string => path.resolve(pkg.__dirname, name);
  const map: BrowserMap = new Map();
  if (typeof field === 'string') map.set(inPackage(mainOf(pkg) ?? 'index.js'), inPackage(field));
  if (!isRecord(field)) return map;
  for (const [key, value] of Object.entries(field)) {
    if (value !== false && (typeof value !== 'string' || value === '')) continue;
    map.set(/^[./]/.test(key) ? inPackage(key) : key, value && value.startsWith('.') ? inPackage(value) : value);
  }
  for (const extension of ['.js', '.json']) {
    for (const [key, value] of [...map]) if (!map.has(key + extension)) map.set(key + extension, value);
  }
  return map;
}

/** What a package replaces in its own requires. */
export function browserMapOf(pkg: Package | undefined): BrowserMap | undefined {
  const field = pkg && browserFieldOf(pkg);
  if (!pkg || !field) return undefined;
  const map = browserMaps.get(pkg) ?? buildMap(pkg, field);
  browserMaps.set(pkg, map);
  return map;
}

function replacementIn(field: Record<string, unknown>, ...keys: string[]): string | undefined {
  return keys
    .map((key) => getOwn(field, key))
    .find((value): value is string => typeof value === 'string' && value !== '');
}

/** The main file that a package names for browsers. */
export function browserMainOf(pkg: Package): string | undefined {
  const field = browserFieldOf(pkg);
  if (!isRecord(field)) return typeof field === 'string' ? field : undefined;
  const main = mainOf(pkg);
  return main ? replacementIn(field, main, `./${main}`) : replacementIn(field, './index.js');
}

/** What a package puts in place of a path inside it, whoever asks for that path. */
export function browserPathFor(pkg: Package | undefined, file: string): string | undefined {
  if (!pkg || !isRecord(pkg.browser)) return undefined;
  const relative = path.relative(pkg.__dirname, file).replaceAll(path.sep, '/');
  const key = relative.startsWith('.') ? relative : `./${relative}`;
  return replacementIn(pkg.browser, key, ...(path.extname(key) === '' ? [`${key}.js`, `${key}.json`] : []));
}

/** The package whose `browser` field binds a folder. A package.json inside a package does not hide the one above it. */
export function browserScopeOf(packages: Packages, dir: string): Package | undefined {
  const pkg = packages.around(dir);
  if (!pkg || browserFieldOf(pkg)) return pkg;
  if (!scopes.has(pkg)) scopes.set(pkg, outerScopeOf(packages, pkg));
  return scopes.get(pkg);
}

function outerScopeOf(packages: Packages, pkg: Package): Package | undefined {
  const { __dirname: home } = pkg;
  const isNested = isInstalled(home) ? installedPackageOf(home)?.dir !== home : pkg.name === undefined;
  return isNested && parentOf(home) !== home ? browserScopeOf(packages, parentOf(home)) : pkg;
}
