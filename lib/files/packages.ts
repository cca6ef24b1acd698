import path from 'node:path';
import { getOwn, isRecord, remember } from '../collections';
import { failure } from '../errors';
import type { Package } from '../types';
import { parseJson } from './json';
import { readText } from './read';
import { childOf, parentOf, type FileTree } from './tree';

export type PackageFilter = (pkg: Package, dir: string) => Record<string, unknown>;
export type PackageCache = Record<string, Record<string, unknown> | false | undefined>;

export interface PackageOptions {
  /** Changes a package.json before its fields are used. */
  packageFilter?: PackageFilter;
  /** Paths of files, or of package.json files, to package.json contents. Filled as packages are read. */
  packageCache?: PackageCache;
}

function deepCopy<T>(value: T): T {
  if (Array.isArray(value)) return value.map(deepCopy) as T;
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, deepCopy(item)])) as T;
}

/** The package.json files of one walk. */
export class Packages {
  private readonly manifests = new Map<string, Package | undefined>();
  private readonly owners = new Map<string, Package | undefined>();
  private readonly targets = new Map<string, Package | undefined>();
  private readonly given = new Map<string, Package | undefined>();

  constructor(
    private readonly tree: FileTree,
    private readonly options: PackageOptions = {},
  ) {}

  /** Every package.json that was used. */
  get files(): string[] {
    return [...this.manifests].flatMap(([dir, manifest]) => (manifest ? childOf(dir, 'package.json') : []));
  }

  /** The package.json in a folder that a specifier names. */
  at(dir: string): Package | undefined {
    return remember(this.targets, dir, () => this.filteredCopy(this.manifest(dir)));
  }

  /** The nearest package.json at or above a folder, without leaving an installed package. */
  around(dir: string): Package | undefined {
    return remember(this.owners, dir, this.findOwner);
  }

  /** Every package.json at or above a folder, nearest first. */
  above(dir: string): Package[] {
    const pkg = this.around(dir);
    return pkg ? [pkg, ...(parentOf(pkg.__dirname) === pkg.__dirname ? [] : this.above(parentOf(pkg.__dirname)))] : [];
  }

  /** The package that a file belongs to; one with no fields when there is none, as module-deps has it. */
  of(file: string): Package {
    const dir = parentOf(file);
    return this.givenFor(file) ?? this.around(dir) ?? { __dirname: dir };
  }

  /** What the caller's `packageCache` says about this very file. */
  givenFor(file: string): Package | undefined {
    const fields = getOwn(this.options.packageCache, file);
    if (!fields) return undefined;
    return remember(this.given, file, () => {
      const dir = parentOf(file);
      const __dirname = (fields.__dirname as string | undefined) ?? this.around(dir)?.__dirname ?? dir;
      return this.filteredCopy({ ...fields, __dirname });
    });
  }

  /** Runs the caller's filter on a package.json that was read elsewhere. */
  filtered(fields: Record<string, unknown>, dir: string): Package {
    const pkg = Object.assign(fields, { __dirname: dir });
    if (!this.options.packageFilter) return pkg;
    const result = this.options.packageFilter(pkg, dir);
    if (isRecord(result)) return Object.assign(result, { __dirname: dir });
    const file = childOf(dir, 'package.json');
    throw failure('HOOK_FAILED', `packageFilter returned no package for ${file}`, {
      file,
      cure: 'Return the package object.',
    });
  }

  private readonly findOwner = (dir: string): Package | undefined => {
    if (path.basename(dir) === 'node_modules') return undefined;
    const manifest = this.manifest(dir);
    if (manifest) return this.filteredCopy(manifest);
    const parent = parentOf(dir);
    return parent === dir ? undefined : this.around(parent);
  };

  // Filters change their argument, so each call gets the package as it was read.
  private filteredCopy(manifest: Package | undefined): Package | undefined {
    return manifest && this.options.packageFilter ? this.filtered(deepCopy(manifest), manifest.__dirname) : manifest;
  }

  private manifest(dir: string): Package | undefined {
    return remember(this.manifests, dir, () => {
      const file = childOf(dir, 'package.json');
      const cache = this.options.packageCache;
      const cached = getOwn(cache, file);
      if (cached !== undefined) return cached ? { ...cached, __dirname: dir } : undefined;
      if (!this.tree.isFile(file)) return undefined;
      const fields = parseJson(readText(file), file);
      if (!isRecord(fields)) return undefined;
      fields.__dirname = dir;
      if (cache) cache[file] = fields;
      return fields as Package;
    });
  }
}
