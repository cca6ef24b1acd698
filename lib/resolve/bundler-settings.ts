import path from 'node:path';
import { isRecord, listOf, remember } from '../collections';
import { conventionsOf } from '../conventions/table';
import { Packages } from '../files/packages';
import { FileTree, childOf } from '../files/tree';
import { ancestorsOf, isInstalled } from '../paths';
import { readSettings, settingsUnder } from './settings';

/** How a package's bundler or framework finds modules, beyond Node's rules. */
interface Lookups {
  /** Each gives the paths or specifiers that it makes of a specifier. */
  aliases: ((id: string) => string[])[];
  moduleFolders: string[];
  extensions: string[];
}

const CONFIG_NAME =
  /^(?:(?:vite|vitest|vue|craco|rspack|rsbuild|astro|svelte|nuxt|next|electron\.vite)\.config|webpack|gatsby-node)(?:\..*)?\.[cm]?[jt]s$/;
const CONFIG_FOLDERS = ['.', 'config', 'build', 'webpack'];

/** A target may be a path from the disk's root, from the package, or another specifier. */
function readingsOfTarget(target: string, dir: string): string[] {
  if (target.startsWith('.')) return [path.join(dir, target)];
  return [target, path.join(dir, target)];
}

function aliasOf(key: unknown, targets: unknown, dir: string): Lookups['aliases'] {
  // Only a pattern that is a plain prefix is understood.
  const written =
    key instanceof RegExp ? /^\^((?:\\\W|[\w@~#-])+\$?)$/.exec(key.source)?.[1].replaceAll('\\', '') : key;
  if (typeof written !== 'string') return [];
  const exact = written.length > 1 && written.endsWith('$');
  const name = written.replace(/(?<=.)\$$|\/\*?$/, '');
  const folders = listOf(targets).flatMap((target) =>
    typeof target === 'string' ? target.replace(/(?<=.)\/\*?$/, '') : [],
  );
  return [
    (id) =>
      id === name || (!exact && id.startsWith(`${name}/`))
        ? folders.flatMap((folder) => readingsOfTarget(folder + id.slice(name.length), dir))
        : [],
  ];
}

/** The aliases and module folders that are written plainly in a Vite or webpack configuration, or that a framework has. */
export class BundlerSettings {
  private readonly byPackage = new Map<string, Lookups>();

  constructor(
    private readonly tree: FileTree,
    private readonly packages: Packages,
  ) {}

  aliased(id: string, dir: string): string[] {
    return this.around(dir).flatMap(({ aliases }) => aliases.flatMap((alias) => alias(id)));
  }

  /** What a specifier may stand for, best first. */
  candidates(id: string, dir: string): string[] {
    const folders = this.around(dir).flatMap(({ moduleFolders }) => moduleFolders);
    return [...this.aliased(id, dir), ...folders.map((folder) => path.join(folder, id))];
  }

  extensions(dir: string): string[] {
    return this.around(dir).flatMap(({ extensions }) => extensions);
  }

  private around(dir: string): Lookups[] {
    if (isInstalled(dir)) return [];
    const homes = this.packages.above(dir).map(({ __dirname }) => __dirname);
    // A project need not have a package.json.
    return (homes.length > 0 ? homes : ancestorsOf(dir)).map((home) =>
      remember(this.byPackage, home, () => this.read(home)),
    );
  }

  private read(dir: string): Lookups {
    const lookups: Lookups = { aliases: [], moduleFolders: [], extensions: [] };
    const files = CONFIG_FOLDERS.flatMap((name) => {
      const folder = path.join(dir, name);
      return this.tree
        .namesIn(folder)
        .filter((file) => CONFIG_NAME.test(file))
        .sort()
        .map((file) => childOf(folder, file));
    });
    for (const { keys, value } of settingsUnder(files.map((file) => readSettings(file, dir)))) {
      const [holder, key] = ['', '', ...keys].slice(-2);
      if (key === 'alias' && isRecord(value)) {
        const pairs = 'find' in value ? [[value.find, value.replacement]] : Object.entries(value);
        lookups.aliases.push(...pairs.flatMap(([name, targets]) => aliasOf(name, targets, dir)));
      } else if (holder === 'resolve' && typeof value === 'string') {
        if (key === 'extensions') lookups.extensions.push(value);
        else if (key === 'modules' || key === 'root') lookups.moduleFolders.push(path.resolve(dir, value));
      }
    }
    const ownName = this.packages.at(dir)?.name;
    for (const { aliases = {}, ownFolders, extensions = [] } of conventionsOf(this.packages.above(dir))) {
      const own = ownFolders && typeof ownName === 'string' ? { [ownName]: ownFolders } : {};
      lookups.aliases.push(
        ...Object.entries({ ...aliases, ...own }).flatMap(([name, folders]) =>
          aliasOf(
            name,
            folders.map((folder) => `./${folder}`),
            dir,
          ),
        ),
      );
      lookups.extensions.push(...extensions);
    }
    return lookups;
  }
}
