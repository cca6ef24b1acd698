import path from 'node:path';
import type { ResolverFactory } from 'oxc-resolver';
import { remember } from '../collections';
import { failure, type DepstreamError } from '../errors';
import { oxcResolver } from '../libraries';
import type { Package } from '../types';

export const TYPESCRIPT_REWRITES: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export interface ExportsAnswer {
  file?: string;
  /** The name of the Node built-in that an `imports` entry leads to. */
  builtin?: string;
  reason?: string;
}

/** The `exports` and `imports` fields, as oxc-resolver reads them. */
export class PackageExports {
  private readonly resolvers = new Map<string, ResolverFactory>();

  constructor(private readonly extraRoots: readonly string[]) {}

  find(id: string, dir: string, conditions: readonly string[]): ExportsAnswer {
    const { path: file, builtin, error } = this.resolverFor(conditions).sync(dir, id);
    // oxc-resolver keeps a query in the path that it gives back.
    if (file?.includes('?') && id.includes('?')) return { reason: 'Cannot find module' };
    return { file, builtin: builtin?.resolved.replace(/^node:/, ''), reason: error };
  }

  private resolverFor(conditions: readonly string[]): ResolverFactory {
    return remember(this.resolvers, conditions.join(), () => {
      const options = {
        conditionNames: [...conditions],
        extensionAlias: Object.fromEntries(Object.entries(TYPESCRIPT_REWRITES).map(([from, to]) => [from, [from, ...to]])),
        extensions: ['.js', '.json', '.ts', '.tsx', '.jsx'],
        modules: ['node_modules', ...this.extraRoots],
        builtinModules: true,
        nodePath: false,
        symlinks: false,
      };
      // Clones share one file cache.
      const [first] = this.resolvers.values();
      return first ? first.cloneWithOptions(options) : new (oxcResolver().ResolverFactory)(options);
    });
  }
}

/** An error for a package that refuses a specifier, or nothing when its target is simply not there. */
export function refusal(id: string, pkg: Package, conditions: readonly string[], reason = ''): DepstreamError | undefined {
  const manifest = path.join(pkg.__dirname, 'package.json');
  const under = `under the conditions ${[...conditions, 'default'].join(', ')}`;
  if (reason.includes('is not exported')) {
    const subpath = /^"([^"]*)"/.exec(reason)?.[1] ?? id;
    return failure('ERR_PACKAGE_PATH_NOT_EXPORTED', `the subpath '${subpath}' is not exported by ${manifest} ${under}`, {
      cure: 'Import a path that the package lists in "exports", or choose other conditions (--conditions).',
    });
  }
  if (id.startsWith('#') && reason.includes('is not defined')) {
    return failure('ERR_PACKAGE_IMPORT_NOT_DEFINED', `it is not defined by "imports" in ${manifest} ${under}`, {
      cure: 'Add it to "imports", or choose other conditions (--conditions).',
    });
  }
  return reason.startsWith('Cannot find module') ? undefined : failure('ERR_INVALID_PACKAGE_CONFIG', `${reason} (${manifest})`);
}
