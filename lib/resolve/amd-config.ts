import { existsSync } from 'node:fs';
import path from 'node:path';
import { getOwn, isRecord, listOf, setOwn } from '../collections';
import { isUrl, relativeSlashed } from '../paths';

export type Table = Record<string, unknown>;

/** AMD resolves relative specifiers against a module's name, not against its file. */
export interface AmdModuleName {
  name: string;
  config: AmdConfig;
}

/** `a/b/c`, `a/b`, `a` */
function prefixesOf(name: string): string[] {
  const segments = name.split('/');
  return segments.map((_segment, index) => segments.slice(0, segments.length - index).join('/'));
}

function tableOf(value: unknown): Table {
  return isRecord(value) ? value : {};
}

function stringsOf(value: unknown): string[] {
  return listOf(value).filter((item) => typeof item === 'string');
}

/** A `baseUrl` that starts with `/` is a folder on disk, or else starts at the site's root, `dir`. */
function baseFolder(dir: string, baseUrl: string): string {
  return path.isAbsolute(baseUrl) && existsSync(baseUrl) && baseUrl !== '/' ? baseUrl : path.join(dir, baseUrl);
}

/** A RequireJS configuration. It never changes; `with` makes another. */
export class AmdConfig {
  constructor(
    private readonly baseUrl: string,
    private readonly paths: Table = {},
    private readonly mains: Table = {},
    private readonly map: Table = {},
    private readonly shim: Table = {},
    /** Names to the names of the bundles that define them. */
    private readonly bundled: Table = {},
    /** Whether `baseUrl` was set, and is not just the default. */
    readonly hasBase = false,
  ) {}

  /** Adds options as a later `require.config` call would; a relative `baseUrl` starts at `dir`. */
  with(options: Table, dir: string): AmdConfig {
    const paths = { ...this.paths, ...tableOf(options.paths) };
    const mains = { ...this.mains };
    for (const item of listOf(options.packages)) {
      const { name, location, main = 'main' } = typeof item === 'string' ? ({ name: item } as Table) : tableOf(item);
      if (location) setOwn(paths, String(name), location);
      setOwn(mains, String(name), path.posix.join(String(name), String(main).replace(/\.js$/, '')));
    }
    const map = { ...this.map };
    for (const [scope, names] of Object.entries(tableOf(options.map)))
      setOwn(map, scope, { ...tableOf(getOwn(map, scope)), ...tableOf(names) });
    const bundled = { ...this.bundled };
    for (const [bundle, names] of Object.entries(tableOf(options.bundles)))
      for (const name of stringsOf(names)) setOwn(bundled, name, bundle);
    const baseUrl = typeof options.baseUrl === 'string' ? baseFolder(dir, options.baseUrl) : this.baseUrl;
    return new AmdConfig(
      baseUrl,
      paths,
      mains,
      map,
      { ...this.shim, ...tableOf(options.shim) },
      bundled,
      this.hasBase || typeof options.baseUrl === 'string',
    );
  }

  /** The name of a file that was not reached by name. */
  nameOf(file: string): AmdModuleName {
    return { name: relativeSlashed(this.baseUrl, file).replace(/\.js$/i, ''), config: this };
  }

  hasPathFor(name: string): boolean {
    return prefixesOf(name).some((prefix) => getOwn(this.paths, prefix));
  }

  shimDeps(name: string): string[] {
    const shim = getOwn(this.shim, name);
    return stringsOf(isRecord(shim) ? shim.deps : shim);
  }

  /** The full name that `id` stands for in the module `parent`, after `map` and `packages`. */
  normalize(id: string, parent: string): string {
    const name = this.mapped(/^\.\.?(?:\/|$)/.test(id) ? path.posix.join(parent, '..', id) : id, parent);
    return (getOwn(this.mains, name) as string | undefined) ?? name;
  }

  /** Where a name may be, in order of preference, without an extension. URLs and `empty:` stay as written. */
  locations(wanted: string): string[] {
    const name = (getOwn(this.bundled, wanted) as string | undefined) ?? wanted;
    const prefix = prefixesOf(name).find((candidate) => getOwn(this.paths, candidate));
    const places =
      prefix === undefined ? [name] : stringsOf(this.paths[prefix]).map((place) => place + name.slice(prefix.length));
    return places.flatMap((place) => {
      if (isUrl(place)) return place;
      return place.startsWith('/')
        ? [path.resolve(place), path.join(this.baseUrl, place)]
        : path.resolve(this.baseUrl, place);
    });
  }

  private mapped(name: string, parent: string): string {
    // Any rule for this module beats the rules for all modules.
    for (const scopes of [prefixesOf(parent), ['*']]) {
      for (const prefix of prefixesOf(name)) {
        const target = scopes
          .map((scope) => getOwn(tableOf(getOwn(this.map, scope)), prefix))
          .find((item) => typeof item === 'string');
        if (target !== undefined) return target + name.slice(prefix.length);
      }
    }
    return name;
  }
}
