import path from 'node:path';
import { firstOf, isRecord, remember } from '../collections';
import { readText } from '../files/read';
import { isInstalled, isPathSpecifier, packageNameOf } from '../paths';
import type { Package } from '../types';
import { inRootDirs } from './fallbacks';
import { FileLookup } from './file-lookup';
import { exportedTarget } from './package-exports';
import type { Project } from './project';
import { mappedPaths } from './tsconfig-patterns';
import type { Origin } from './types';

const RULES = {
  extensions: ['.d.ts', '.d.mts', '.d.cts'],
  mainFields: ['types', 'typings'],
  browser: false,
  prefersRewrites: true,
  rewrites: { '.js': ['.d.ts'], '.mjs': ['.d.mts'], '.cjs': ['.d.cts'], '.ts': ['.d.ts'] },
};

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/i.test(file);
}

const AMBIENT_MODULE = /^[ \t]*declare\s+module\s+['"]([^'"\n]+)['"]/gm;

/** In a file with imports or exports of its own, `declare module` only adds to a module that is declared elsewhere. */
function globalDeclarations(file: string): string {
  const text = readText(file);
  return /^(?:import|export)\b/m.test(text) ? '' : text;
}

/** Finds the declaration files that TypeScript would read for a specifier. */
export class Declarations {
  private readonly files: FileLookup;
  private readonly ambient = new Map<string, Record<string, string[]>>();

  constructor(private readonly project: Project) {
    this.files = new FileLookup(project.tree, project.packages, RULES);
  }

  find(id: string, origin: Origin): string | undefined {
    const { tsconfigs } = this.project;
    const { file, dir } = origin;
    if (isPathSpecifier(id))
      return firstOf(
        [...(id[0] === '.' ? [] : tsconfigs.candidates(id, file)), id, ...inRootDirs(this.project, id, origin)],
        (name) => this.declared(dir, name),
      );
    return (
      firstOf(tsconfigs.candidates(id, file), (candidate) => this.declared(dir, candidate)) ??
      this.inPackage(id, this.ownPackageFor(id, dir)) ??
      firstOf(
        this.project.packageRoots(dir),
        (root) => this.under(root, id) ?? this.under(root, `@types/${id.replace(/^@([^/]+)\//, '$1__')}`),
      )
    );
  }

  /** The project's own file with a `declare module` for a name. */
  findAmbient(id: string, { file, dir }: Origin): string | undefined {
    const { tsconfigs, packages, tree } = this.project;
    const root = tsconfigs.optionsFor(file).configDir ?? packages.around(dir)?.__dirname;
    if (root === undefined || isPathSpecifier(id) || isInstalled(file)) return undefined;
    const table = remember(this.ambient, root, () => {
      const names = tree
        .filesUnder(root, Infinity, (name) => name !== 'node_modules' && name !== '.git')
        .filter(isDeclarationFile);
      return Object.fromEntries(
        names.flatMap((name) =>
          Array.from(globalDeclarations(path.join(root, name)).matchAll(AMBIENT_MODULE), (match) => [
            match[1],
            [path.join(root, name)],
          ]),
        ),
      );
    });
    // A pattern such as `*.svg` says what a file gives, and not that it is there.
    const patterns = Object.fromEntries(Object.entries(table).filter(([name]) => !name.startsWith('*')));
    return mappedPaths(patterns, id)[0];
  }

  private ownPackageFor(id: string, dir: string): Package | undefined {
    const own = this.project.packages.around(dir);
    return id.startsWith('#') || (own?.exports != null && own.name === packageNameOf(id)) ? own : undefined;
  }

  private declared(from: string, name: string): string | undefined {
    const file = this.files.find(from, name);
    return file !== undefined && isDeclarationFile(file) ? file : undefined;
  }

  private inPackage(id: string, pkg: Package | undefined): string | undefined {
    const target = pkg && exportedTarget(pkg, id, ['types', 'import', 'require']);
    return pkg && typeof target === 'string' && path.isAbsolute(target)
      ? this.declared(pkg.__dirname, target)
      : undefined;
  }

  private under(root: string, id: string): string | undefined {
    const name = packageNameOf(id);
    const pkg = this.project.packages.at(path.join(root, name));
    // `exports` hides declarations just as it hides code.
    if (pkg?.exports != null) return this.inPackage(id, pkg);
    const subpath = id.slice(name.length + 1) || String(pkg?.types ?? pkg?.typings ?? 'index').replace(/^\.\//, '');
    const tables = Object.values(isRecord(pkg?.typesVersions) ? pkg.typesVersions : {}).filter(isRecord);
    const versioned = tables.flatMap((table) => mappedPaths(table as Record<string, string[]>, subpath, '*'));
    return (
      firstOf(versioned, (target) => this.declared(path.join(root, name), `./${target}`)) ?? this.declared(root, id)
    );
  }
}
