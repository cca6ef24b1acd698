import path from 'node:path';
import { firstOf, listOf, remember } from '../collections';
import { Packages } from '../files/packages';
import { FileTree, childOf, parentOf } from '../files/tree';
import { picomatch } from '../libraries';
import { isInside, isInstalled, isPathSpecifier, packageNameOf, relativeSlashed } from '../paths';
import type { Warning } from '../types';
import { readTsconfig, type CompilerOptions, type Tsconfig } from './tsconfig-file';
import { Workspaces } from './workspaces';

/** The paths that a `paths` table gives for a specifier: an exact key, or else the pattern with the longest prefix. */
export function mappedPaths(table: Record<string, string[]>, id: string): string[] {
  if (Object.hasOwn(table, id)) return listOf(table[id]).map(String);
  let best: { prefix: string; suffix: string; targets: string[] } | undefined;
  for (const [pattern, targets] of Object.entries(table)) {
    const [prefix, suffix] = pattern.split('*') as [string, string?];
    if (suffix === undefined || id.length < prefix.length + suffix.length) continue;
    if (id.startsWith(prefix) && id.endsWith(suffix) && prefix.length > (best?.prefix.length ?? -1))
      best = { prefix, suffix, targets };
  }
  const wildcard = best && id.slice(best.prefix.length, id.length - best.suffix.length);
  return listOf(best?.targets).map((target) => String(target).replace('*', () => wildcard ?? ''));
}

/** A pattern without wildcards is a folder or file. */
function matcherOf(pattern: string): (file: string) => boolean {
  const wildcard = pattern.search(/[*?]/);
  if (wildcard < 0) return (file) => isInside(pattern, file);
  const base = path.dirname(`${pattern.slice(0, wildcard)}_`);
  const glob = relativeSlashed(base, pattern);
  const isMatch = picomatch()([glob, `${glob}/**`], { dot: true });
  return (file) => isInside(base, file) && isMatch(relativeSlashed(base, file));
}

const NO_OPTIONS: CompilerOptions = {};

/** What it takes to find the configuration that an `extends` names. */
interface PackageFinder {
  tree: FileTree;
  packages: Packages;
  workspaces: Workspaces;
  packageRoots(dir: string): readonly string[];
  exportedFile(id: string, dir: string, conditions: string[]): string | undefined;
}

/** Finds the tsconfig.json or jsconfig.json in charge of a file, through `extends` and project references. */
export class Tsconfigs {
  private readonly nearest = new Map<string, string | undefined>();
  private readonly configs = new Map<string, Tsconfig>();
  private readonly warnings = new Map<CompilerOptions, Warning[]>();
  private readonly matchers = new Map<string, (file: string) => boolean>();
  private readonly options = new Map<string, CompilerOptions>();

  constructor(
    private readonly project: PackageFinder,
    private readonly chosen: string | false | undefined,
  ) {}

  /** Every configuration file that was read. */
  readonly files = new Set<string>();

  /** Installed packages are built already, and the configuration that some ship does not describe the result. */
  optionsFor(file: string): CompilerOptions {
    if (this.chosen === false || isInstalled(file)) return NO_OPTIONS;
    const root = this.chosen ?? this.nearestTo(parentOf(file));
    return root
      ? remember(this.options, file, () => this.inChargeOf(file, this.configAt(root)).compilerOptions)
      : NO_OPTIONS;
  }

  /** The warnings about the configuration that was used for a file, each only once. */
  takeWarningsFor(file: string): Warning[] {
    const options = this.options.get(file);
    const warnings = (options && this.warnings.get(options)) ?? [];
    return warnings.splice(0);
  }

  /** Absolute paths, without extensions, that `paths` and `baseUrl` offer for a bare specifier. */
  candidates(id: string, file: string): string[] {
    const { paths = {}, baseUrl } = this.optionsFor(file);
    const mapped = mappedPaths(paths, id);
    return mapped.length === 0 && baseUrl ? [path.resolve(baseUrl, id)] : mapped;
  }

  private nearestTo(dir: string): string | undefined {
    return remember(this.nearest, dir, () => {
      const own = this.firstFile(childOf(dir, 'tsconfig.json'), childOf(dir, 'jsconfig.json'));
      return own ?? (path.dirname(dir) === dir ? undefined : this.nearestTo(path.dirname(dir)));
    });
  }

  /** The root, or the nearest project that it refers to and that includes the file. */
  private inChargeOf(file: string, root: Tsconfig): Tsconfig {
    if (root.references.length === 0) return root;
    // JavaScript beside TypeScript belongs to the same project, even where the patterns name only the latter.
    const names = [file, file.replace(/\.jsx?$/, '.ts')];
    const matches = (patterns: string[] = []): boolean =>
      patterns.some((pattern) => names.some(remember(this.matchers, pattern, matcherOf)));
    const projects = new Set([root]);
    for (const config of projects) {
      if (config.files?.includes(file) || (matches(config.include) && !matches(config.exclude))) return config;
      for (const reference of config.references) {
        const referenced = this.firstFile(reference, childOf(reference, 'tsconfig.json'));
        if (referenced) projects.add(this.configAt(referenced));
      }
    }
    return root;
  }

  private configAt(file: string): Tsconfig {
    return remember(this.configs, file, () => {
      this.files.add(file);
      const warnings: Warning[] = [];
      const config = readTsconfig(file, (specifier, extending) => {
        const base = this.findBase(specifier, path.dirname(extending));
        // A fresh checkout lacks what is generated or installed.
        const message = `${extending} extends '${specifier}', which is not there, so its settings are missing; install or generate it`;
        if (base) this.files.add(base);
        else warnings.push({ code: 'TSCONFIG_BASE_MISSING', file: extending, message });
        return base;
      });
      this.warnings.set(config.compilerOptions, warnings);
      return config;
    });
  }

  private findBase(specifier: string, dir: string): string | undefined {
    const { project } = this;
    const complete = (target: string): string | undefined =>
      this.firstFile(
        target,
        `${target}.json`,
        path.resolve(target, String(project.packages.at(target)?.tsconfig ?? 'tsconfig.json')),
      );
    if (isPathSpecifier(specifier)) return complete(path.resolve(dir, specifier));
    const base =
      firstOf(project.packageRoots(dir), (root) => complete(path.join(root, specifier))) ??
      project.exportedFile(specifier, dir, ['require', 'types']) ??
      this.inSibling(specifier, dir, complete);
    return base && project.tree.realPath(base);
  }

  private inSibling(
    specifier: string,
    dir: string,
    complete: (target: string) => string | undefined,
  ): string | undefined {
    const name = packageNameOf(specifier);
    const sibling = this.project.workspaces.named(name, dir);
    return sibling && complete(path.join(sibling.__dirname, specifier.slice(name.length)));
  }

  private firstFile(...files: string[]): string | undefined {
    return files.find((file) => this.project.tree.stat(file) === 'file');
  }
}
