import path from 'node:path';
import { firstOf, isRecord, listOf, remember } from '../collections';
import { badOption } from '../errors';
import { Packages, type PackageOptions } from '../files/packages';
import { FileTree, childOf, parentOf } from '../files/tree';
import { isPathSpecifier, packageNameOf } from '../paths';
import type { Package } from '../types';
import { BundlerSettings } from './bundler-settings';
import { exportedTarget } from './package-exports';
import { Tsconfigs } from './tsconfig';
import { Workspaces } from './workspaces';

export interface ResolveOptions extends PackageOptions {
  /** Where relative entries and relative paths in options start. Default: the working folder. */
  basedir?: string;
  /** More folders to search for packages. Default: `NODE_PATH`. */
  paths?: string | string[];
  /** Extensions to try first. Default: `['.js']`. */
  extensions?: string | string[];
  /** Specifiers to absolute paths, such as shims for Node's built-ins. */
  modules?: Record<string, string | undefined>;
  /** Specifiers, or their first segments, to other specifiers, to paths, or to `false`. */
  alias?: Record<string, string | false>;
  /** Export conditions. Setting them turns on Node's strict rules for every edge. */
  conditions?: string | string[];
  /** A tsconfig file to use in place of the nearest one, or `false` for none. */
  tsconfig?: string | false;
  /** Keep the path of a symbolic link instead of that of the real file. */
  preserveSymlinks?: boolean;
  /** More folders to search for stylesheets and assets. */
  loadPaths?: string | string[];
  /** A RequireJS configuration, or the path of a file that holds one. */
  requireConfig?: string | Record<string, unknown>;
  /** `false` resolves for Node: no `browser` field and no `browser` condition. */
  browserField?: boolean;
}

export function commaList(value: string | readonly string[] | undefined): string[] {
  return listOf(value)
    .flatMap((item) => String(item).split(','))
    .map((item) => item.trim())
    .filter(Boolean);
}

export function searchPaths({ basedir = '.', paths }: ResolveOptions): string[] {
  const given = paths || process.env.NODE_PATH || '';
  return listOf(typeof given === 'string' ? given.split(path.delimiter) : given).map((dir) =>
    path.resolve(basedir, dir),
  );
}

/** The settings and caches that all lookup rules share during one walk. */
export class Project {
  readonly basedir: string;
  readonly paths: string[];
  readonly loadPaths: string[];

  readonly packages: Packages;
  readonly tsconfigs: Tsconfigs;
  readonly workspaces: Workspaces;
  readonly bundlers: BundlerSettings;
  /** The last resort for a bare specifier, where a caller is willing to guess. */
  guessPath?: (id: string, dir: string) => string | undefined;
  private readonly aliases: [string, string | false][];
  private readonly roots = new Map<string, readonly string[]>();

  /** A stage that has settings of its own passes the `tree` of the run's project, so that no folder is listed twice. */
  constructor(
    readonly options: ResolveOptions = {},
    readonly tree = new FileTree(),
  ) {
    const { alias = {}, tsconfig } = options;
    if (!isRecord(alias)) throw badOption('alias', 'an object', alias);
    this.basedir = path.resolve(options.basedir ?? '.');
    this.paths = searchPaths(options);
    this.loadPaths = listOf(options.loadPaths).map((dir) => path.resolve(this.basedir, dir));
    this.aliases = Object.entries(alias).sort(([a], [b]) => b.length - a.length);
    this.packages = new Packages(this.tree, options);
    this.workspaces = new Workspaces(this.tree, this.packages);
    this.bundlers = new BundlerSettings(this.tree, this.packages);
    const chosen = typeof tsconfig === 'string' ? path.resolve(this.basedir, tsconfig) : undefined;
    if (chosen && this.tree.stat(chosen) !== 'file')
      throw badOption('tsconfig', 'the path of an existing file, or false', chosen);
    this.tsconfigs = new Tsconfigs(this, tsconfig === false ? false : chosen);
  }

  /** The existing folders in which packages are looked for from `dir`, nearest first. Equal lists are one object. */
  packageRoots(dir: string): readonly string[] {
    return remember(this.roots, dir, () => {
      const parent = parentOf(dir);
      const above =
        parent === dir ? this.paths.filter((root) => this.tree.stat(root) === 'directory') : this.packageRoots(parent);
      const own = childOf(dir, 'node_modules');
      return this.tree.isDirectory(own) ? [own, ...above] : above;
    });
  }

  /** The nearest installed package that a bare specifier names. */
  installed(id: string, dir: string): Package | undefined {
    return firstOf(this.packageRoots(dir), (root) => this.packages.at(path.join(root, packageNameOf(id))));
  }

  /** The existing file that `exports` or `imports` gives for a bare specifier. */
  exportedFile(id: string, dir: string, conditions: readonly string[]): string | undefined {
    const pkg = id.startsWith('#')
      ? this.packages.around(dir)
      : (this.installed(id, dir) ?? this.workspaces.named(packageNameOf(id), dir));
    const target = pkg && (pkg.exports ?? pkg.imports) != null ? exportedTarget(pkg, id, conditions) : undefined;
    return typeof target === 'string' && path.isAbsolute(target) && this.tree.isFile(target) ? target : undefined;
  }

  /** The specifier after `alias`, whose longest matching key wins. */
  aliased(id: string): string | false {
    for (const [name, target] of this.aliases) {
      if (id !== name && !id.startsWith(name.endsWith('/') ? name : `${name}/`)) continue;
      if (target === false) return false;
      const rest = id.slice(name.length);
      return isPathSpecifier(target) ? path.join(path.resolve(this.basedir, target), rest) : target + rest;
    }
    return id;
  }
}
