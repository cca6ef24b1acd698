import path from 'node:path';
import type { ResolverFactory, TsconfigCompilerOptions } from 'oxc-resolver';
import { remember } from '../collections';
import { failure, messageOf } from '../errors';
import { childOf, type FileTree } from '../files/tree';
import { oxcResolver } from '../libraries';
import { isInstalled } from '../paths';

export type CompilerOptions = TsconfigCompilerOptions;

/** The paths that a `paths` table gives for a specifier: an exact key, or else the pattern with the longest prefix. */
function mappedPaths(table: Record<string, string[]>, id: string): string[] {
  if (Object.hasOwn(table, id)) return table[id];
  let best: { prefix: string; suffix: string; targets: string[] } | undefined;
  for (const [pattern, targets] of Object.entries(table)) {
    const [prefix, suffix] = pattern.split('*') as [string, string?];
    if (suffix === undefined || id.length < prefix.length + suffix.length) continue;
    if (id.startsWith(prefix) && id.endsWith(suffix) && prefix.length > (best?.prefix.length ?? -1)) best = { prefix, suffix, targets };
  }
  const wildcard = best && id.slice(best.prefix.length, id.length - best.suffix.length);
  return best?.targets.map((target) => target.replace('*', () => wildcard ?? '')) ?? [];
}

/** Finds the tsconfig.json or jsconfig.json in charge of a file, through `extends` and project references. */
export class Tsconfigs {
  private readonly nearest = new Map<string, string | undefined>();
  private readonly readers = new Map<string, ResolverFactory>();
  private readonly options = new Map<string, CompilerOptions>();

  constructor(
    private readonly tree: FileTree,
    private readonly chosen: string | false | undefined,
  ) {}

  /** Installed packages are built already, and the configuration that some ship does not describe the result. */
  optionsFor(file: string): CompilerOptions {
    if (this.chosen === false || isInstalled(file)) return {};
    const configFile = this.chosen ?? this.nearestTo(path.dirname(file));
    return configFile ? remember(this.options, file, () => this.read(configFile, file)) : {};
  }

  /** Absolute paths, without extensions, that `paths` and `baseUrl` offer for a bare specifier. */
  candidates(id: string, file: string): string[] {
    const { paths = {}, baseUrl } = this.optionsFor(file);
    return [...mappedPaths(paths, id), ...(baseUrl ? [path.resolve(baseUrl, id)] : [])];
  }

  private nearestTo(dir: string): string | undefined {
    return remember(this.nearest, dir, () => {
      const own = ['tsconfig.json', 'jsconfig.json'].map((name) => childOf(dir, name)).find((file) => this.tree.stat(file) === 'file');
      return own ?? (path.dirname(dir) === dir ? undefined : this.nearestTo(path.dirname(dir)));
    });
  }

  private read(configFile: string, file: string): CompilerOptions {
    try {
      const reader = remember(this.readers, configFile, () => new (oxcResolver().ResolverFactory)({ tsconfig: { configFile, references: 'auto' } }));
      let found = reader.findTsconfigSync(file);
      // A root that only lists references has no options; scripts that no project includes get their folder's.
      if (found?.tsconfig.files?.length === 0 && !found.tsconfig.include) found = reader.findTsconfigSync(`${file}.ts`);
      return found?.tsconfig.compilerOptions ?? {};
    } catch (cause) {
      const detail = /path: "(.*)", message: "(.*)", line: (\d+), column: (\d+)/.exec(messageOf(cause));
      const broken = detail?.[1].replaceAll('\\\\', '\\') ?? configFile;
      throw failure('INVALID_TSCONFIG', `Cannot read ${broken}: ${detail?.[2] ?? messageOf(cause)}`, {
        file: broken,
        ...(detail && { line: Number(detail[3]), column: Math.max(1, Number(detail[4])) }),
        cure: 'Fix the file and save it as UTF-8, name another with --tsconfig, or pass --no-tsconfig.',
        cause,
      });
    }
  }
}
