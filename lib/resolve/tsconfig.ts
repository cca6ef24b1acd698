import path from 'node:path';
import { firstOf, listOf, remember } from '../collections';
import { Packages } from '../files/packages';
import { FileTree, childOf, parentOf } from '../files/tree';
import { isInstalled, isPathSpecifier, isUrl, packageNameOf } from '../paths';
import type { Package, Warning } from '../types';
import { exportedTarget } from './package-exports';
import { mappingOf, readTsconfig, type CompilerOptions, type Tsconfig } from './tsconfig-file';
import type { Mapping } from './tsconfig-patterns';
import { Workspaces } from './workspaces';

const NO_OPTIONS: CompilerOptions = {};

/** TypeScript goes on to the next condition where one gives no JSON. */
const BASE_CONDITIONS = [['node', 'require', 'types'], ['node', 'types'], ['node', 'require'], ['node'], []];

/** What it takes to find the configuration that an `extends` names. */
interface PackageFinder {
  tree: FileTree;
  packages: Packages;
  workspaces: Workspaces;
  packageRoots(dir: string): readonly string[];
}

/** Finds the tsconfig.json or jsconfig.json in charge of a file, through `extends` and project references. */
export class Tsconfigs {
  private readonly nearest = new Map<string, string | undefined>();
  private readonly configs = new Map<string, Tsconfig>();
  private readonly warnings = new Map<CompilerOptions, Warning[]>();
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
      ? remember(
          this.options,
          file,
          () => (this.ownerOf(file, this.configAt(root), new Set()) ?? this.configAt(root)).compilerOptions,
        )
      : NO_OPTIONS;
  }

  /** The warnings about the configuration that was used for a file, each only once. */
  takeWarningsFor(file: string): Warning[] {
    const options = this.options.get(file);
    const warnings = (options && this.warnings.get(options)) ?? [];
    return warnings.splice(0);
  }

  /** Absolute paths, without extensions, that `paths` and `baseUrl` offer for a specifier. */
  candidates(id: string, file: string): string[] {
    return this.targets(id, file).map((target) => target.path);
  }

  targets(id: string, file: string): Mapping['targets'] {
    const options = this.optionsFor(file);
    const { baseUrl } = options;
    const isBare = baseUrl !== undefined && !isPathSpecifier(id) && !isUrl(id);
    return mappingOf(options, id)?.targets ?? (isBare ? [{ path: path.resolve(baseUrl, id), isWhole: false }] : []);
  }

  private nearestTo(dir: string): string | undefined {
    return remember(this.nearest, dir, () => {
      const own = this.firstFile(childOf(dir, 'tsconfig.json'), childOf(dir, 'jsconfig.json'));
      return own ?? (path.dirname(dir) === dir ? undefined : this.nearestTo(path.dirname(dir)));
    });
  }

  /** A project that is referred to owns its files before the one that refers to it. */
  private ownerOf(file: string, config: Tsconfig, seen: Set<Tsconfig>): Tsconfig | undefined {
    if (seen.size === seen.add(config).size) return undefined;
    const owner = firstOf(config.references, (reference) => {
      const referenced = this.firstFile(reference, childOf(reference, 'tsconfig.json'));
      return referenced === undefined ? undefined : this.ownerOf(file, this.configAt(referenced), seen);
    });
    // JavaScript beside TypeScript belongs to the same project, even where the patterns name only the latter.
    return owner ?? (seen.size === 1 || config.covers([file, file.replace(/\.jsx?$/, '.ts')]) ? config : undefined);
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

  private findBase(written: string, dir: string): string | undefined {
    const { project } = this;
    const specifier = written.replaceAll('\\', '/');
    const complete = (target: string): string | undefined => {
      const named = path.resolve(target, String(project.packages.at(target)?.tsconfig ?? 'tsconfig.json'));
      return this.firstFile(target, `${target}.json`, named, `${named}.json`, childOf(target, 'tsconfig.json'));
    };
    if (isPathSpecifier(specifier)) return complete(path.resolve(dir, specifier));
    const name = packageNameOf(specifier);
    const exportedBy = (pkg: Package): string | undefined =>
      firstOf(BASE_CONDITIONS, (conditions) => {
        const target = exportedTarget(pkg, specifier, conditions);
        return typeof target === 'string' && target.endsWith('.json') && path.isAbsolute(target)
          ? this.firstFile(target)
          : undefined;
      });
    const inFolder = (folder: string): string | undefined => {
      const pkg = project.packages.at(folder);
      return pkg?.exports == null ? complete(path.join(folder, specifier.slice(name.length))) : exportedBy(pkg);
    };
    const own = project.packages.around(dir);
    const sibling = (): string | undefined => project.workspaces.named(name, dir)?.__dirname;
    const base =
      (own && (specifier.startsWith('#') || (own.name === name && own.exports != null))
        ? exportedBy(own)
        : undefined) ??
      firstOf(project.packageRoots(dir), (root) => inFolder(path.join(root, name))) ??
      firstOf(listOf(sibling()), inFolder);
    return base && project.tree.realPath(base);
  }

  private firstFile(...files: string[]): string | undefined {
    return files.find((file) => this.project.tree.stat(file) === 'file');
  }
}
