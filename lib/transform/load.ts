import path from 'node:path';
import { firstOf, remember } from '../collections';
import { adopt, codeOf, failure, messageOf } from '../errors';
import { nodeResolve } from '../libraries';
import type { TransformFunction } from './types';

function moduleFile(name: string, basedir: string, paths: string[]): string | undefined {
  try {
    return nodeResolve().sync(name, { basedir, paths, preserveSymlinks: false });
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
  }
  try {
    // Node knows `exports`, which resolve does not.
    return require.resolve(name, { paths: [basedir] });
  } catch {
    return undefined;
  }
}

/** The transforms that have run without a cache. Nobody knows what they have read and remember. */
export const unobservedRuns = new WeakMap<object, { since: number; id: number }>();

export function noteUnobservedRun(transform: TransformFunction): void {
  if (!unobservedRuns.has(transform)) unobservedRuns.set(transform, { since: Date.now(), id: Math.random() });
}

/** Finds transform modules by name, and remembers them for one walk. */
export class TransformModules {
  private readonly files = new Map<string, string | undefined>();

  constructor(private readonly paths: string[]) {}

  /** `dirs` are the folders to look from, in order. */
  find(name: string, dirs: string[]): string | undefined {
    return firstOf(dirs, (dir) => remember(this.files, `${dir}\0${name}`, () => moduleFile(name, dir, this.paths)));
  }

  load(name: string, dirs: string[], file: string): TransformFunction {
    const found = this.find(name, dirs);
    if (!found) {
      throw failure(
        'MODULE_NOT_FOUND',
        `Cannot find module '${name}' from '${path.dirname(file)}', a transform for ${file}`,
        { file, cure: 'Install the transform, or correct its name or path.' },
      );
    }
    let exported: unknown;
    try {
      exported = require(found);
    } catch (thrown) {
      const error = adopt(thrown, 'TRANSFORM_FAILED', { file });
      error.message = `${messageOf(thrown)} while loading the transform ${found} for ${file}`;
      throw error;
    }
    const transform = typeof exported === 'function' ? exported : (exported as { default?: unknown } | null)?.default;
    if (typeof transform === 'function') return transform as TransformFunction;
    const message = `Unexpected ${typeof exported} exported by the ${JSON.stringify(found)} package. Expected a transform function.`;
    throw failure('TRANSFORM_FAILED', message, {
      file,
      cure: 'Export a function (file, options) that returns a stream.',
    });
  }
}
