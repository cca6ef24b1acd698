// browserify tells an external module by the spelling of a specifier. With our lookups more spellings lead to one file.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { emptyModule } from '../../libraries';
import { isInstalled, isPathSpecifier, packageNameOf } from '../../paths';
import type { Resolver } from '../../resolve/resolver';
import type { Found, Origin } from '../../resolve/types';
import type { Edge, ModuleRow } from '../../types';
import { targetOf } from '../../walk/linker';

/** What a bundler has been told to leave out. */
export interface LeftOut {
  /** Each name as it was given, and as a path from the base folder with a slash before it. */
  _external: unknown[];
  _exclude: string[];
  _expose: Record<string, string | undefined>;
  _options: { bundleExternal?: boolean; filter?(id: string): unknown };
}

/** The externals of one build. */
export class Externals {
  private known?: Map<string, string>;
  /** The names that were used, by the importer and the specifier. A merged row has no importer of its own. */
  private readonly used = new Map<string, string>();

  constructor(
    private readonly bundler: LeftOut,
    private readonly resolver: Resolver,
  ) {}

  /** Whether the file that an edge leads to is in another bundle. */
  leavesOut(from: string, id: string, file: string): boolean {
    const { _external: names } = this.bundler;
    if (names.length === 0 || id === '_process') return false;
    const builtin = id.replace(/^node:/, '');
    // browserify's own hook gives the name in place of the file.
    const name =
      [builtin, file].find((text) => names.includes(text) && !this.namesByFile.has(text)) ?? this.namesByFile.get(file);
    if (name !== undefined) for (const importer of [from, '']) this.used.set(keyOf(importer, from, id), name);
    return name !== undefined;
  }

  /** Without `bundleExternal`, browserify drops whatever is spelled like a package, also an alias of the user's own file. */
  isOwnFile(edge: Edge, origin: Origin): boolean {
    const { _options: options, _external: names, _exclude: excluded } = this.bundler;
    const { id } = edge;
    if (options.bundleExternal !== false || [...names, ...excluded].includes(id) || options.filter?.(id) === false)
      return false;
    const { project } = this.resolver;
    const found = this.fileOf(edge, origin);
    if (!found || isBuiltin(id) || isInstalled(found.linkPath ?? found.file)) return false;
    return (
      !project.workspaces.named(packageNameOf(id), origin.dir) &&
      !project.paths.some((dir) => this.fileOf({ ...edge, id: path.join(dir, id) }, origin)?.file === found.file)
    );
  }

  /** Gives a row that browserify has labelled the names of its externals. */
  named(row: ModuleRow): ModuleRow {
    const file = (row.expose && this.bundler._expose[row.id]) || row.file;
    for (const id of this.used.size > 0 ? Object.keys(row.deps) : []) {
      const name = this.used.get(keyOf(row.merged ? '' : file, file, id));
      if (name !== undefined) row.deps[id] ||= name;
    }
    return row;
  }

  private fileOf(edge: Omit<Edge, 'offset'>, origin: Origin): Found | undefined {
    return targetOf(this.resolver.find(edge, origin));
  }

  /** Each file to the name under which another bundle has it. */
  private get namesByFile(): Map<string, string> {
    if (this.known) return this.known;
    const known = (this.known = new Map<string, string>());
    const { basedir } = this.resolver.project;
    const origin = { file: path.join(basedir, '_fake.js'), dir: basedir };
    const add = (id: string, name: string): boolean => {
      const files = (['require', 'import'] as const).flatMap((kind) => this.fileOf({ id, kind }, origin)?.file ?? []);
      for (const file of files) if (!known.has(file) && file !== emptyModule()) known.set(file, name);
      return files.length > 0;
    };
    const names = this.bundler._external.map(String);
    const slashed = new Set(names.filter((name) => name.startsWith('/')));
    for (const [index, name] of names.entries()) {
      const next = names[index + 1] ?? '';
      const hasPair = next.startsWith('/') && path.basename(next) === path.basename(path.resolve(name));
      // Several built-ins share one shim, so they go by their names.
      const isFound = isPathSpecifier(name)
        ? hasPair && add(name, next)
        : isBuiltin(name) || (!/^\d+$/.test(name) && add(name, name));
      if (isFound && hasPair) slashed.delete(next);
    }
    for (const name of slashed) add(path.join(basedir, name), name);
    return known;
  }
}

/** In a merged row, a relative specifier starts from another folder. */
function keyOf(importer: string, from: string, id: string): string {
  return `${importer}\0${id.startsWith('.') ? path.resolve(from, '..', id) : id}`;
}
