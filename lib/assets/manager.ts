import { existsSync } from 'node:fs';
import path from 'node:path';
import { compareText, firstOf, listOf } from '../collections';
import { failure } from '../errors';
import { readBytes } from '../files/read';
import { glob } from '../libraries';
import { readingsOf, splitUrl } from '../paths';
import { didYouMean } from '../resolve/not-found';
import { Project } from '../resolve/project';
import { dataUri, sizeOf, type Size } from './image';
import { urlOf, type UrlOptions } from './url';

export interface AssetsOptions extends UrlOptions {
  /** Folders or globs to search, relative to `basePath`. */
  loadPaths?: string | string[];
  /** Search `basePath` before the load paths, as assets 3.0.1 does. */
  basePathFirst?: boolean;
}

export type Callback<T> = (error: Error | null, result?: T) => void;

export function expandLoadPaths({ basePath = '.', loadPaths }: AssetsOptions): string[] {
  return listOf(loadPaths).flatMap((pattern) => {
    const literal = path.resolve(basePath, pattern);
    if (!/[*?[{(]/.test(pattern)) return literal;
    const matches = glob().globSync(pattern, {
      cwd: path.resolve(basePath),
      onlyDirectories: true,
      absolute: true,
      expandDirectories: false,
    });
    // `images/**` includes `images` itself.
    const top = /^[^*?[{(]*\/\*\*\/?$/.test(pattern)
      ? [path.resolve(basePath, pattern.slice(0, pattern.indexOf('*')))]
      : [];
    return [literal, ...top, ...matches.map((match) => path.resolve(match)).sort(compareText)];
  });
}

function suggestion(project: Project, name: string, dir: string): string {
  try {
    return didYouMean(project, name, dir);
  } catch {
    // A failure to find a near name must not hide that the asset is missing.
    return '';
  }
}

/** `suffix` is the query and fragment, unless they turned out to be part of the file's name. */
function locate(to: string, options: AssetsOptions): { file: string; suffix: string } {
  if (typeof to !== 'string')
    throw failure('INVALID_OPTION', `The path of an asset must be a string, not ${String(to)}`);
  const basePath = path.resolve(options.basePath ?? '.');
  const loadPaths = expandLoadPaths(options);
  const dirs = options.basePathFirst ? [basePath, ...loadPaths] : [...loadPaths, basePath];
  const project = new Project();
  const { pathname } = splitUrl(to);
  const found = firstOf(readingsOf(to), (reading) => {
    const candidates = [
      ...dirs.map((dir) => path.resolve(dir, reading)),
      ...(path.isAbsolute(reading) ? [path.join(basePath, reading)] : []),
    ];
    const existing = [...new Set(candidates)].filter((candidate) => existsSync(candidate));
    const file =
      existing.find((candidate) => existing.length === 1 || project.tree.stat(candidate) === 'file') ?? existing.at(0);
    return file === undefined ? undefined : { file, suffix: reading === to ? '' : to.slice(pathname.length) };
  });
  if (found) return found;
  const advice = firstOf(dirs, (dir) => suggestion(project, pathname, dir)) ?? '';
  throw failure('ASSET_NOT_FOUND', `Asset not found or unreadable: ${pathname}${advice}`, {
    cure: `Put it in one of: ${dirs.join(', ')}`,
  });
}

export interface Question<T> {
  (to: string, options?: AssetsOptions, callback?: Callback<T>): Promise<T>;
  (to: string, callback: Callback<T>): Promise<T>;
}

function question<T>(answer: (file: string, suffix: string, options: AssetsOptions) => T): Question<T> {
  return (to: string, second?: AssetsOptions | Callback<T>, third?: Callback<T>): Promise<T> => {
    const [options, callback] = typeof second === 'function' ? [{}, second] : [second ?? {}, third];
    const result = new Promise<T>((resolve) => {
      const { file, suffix } = locate(to, options);
      resolve(answer(file, suffix, options));
    });
    // Outside the promise chain, so that what the callback throws is not swallowed.
    if (callback)
      result.then(
        (value) => process.nextTick(callback, null, value),
        (error) => process.nextTick(callback, error),
      );
    return result;
  };
}

/** Finds assets by name, and gives their paths, addresses, contents and sizes. */
export class Assets {
  static readonly path: Question<string> = question((file) => file);
  static readonly url: Question<string> = question((file, suffix, options) => urlOf(file, options, suffix));
  static readonly data: Question<string> = question(
    (file, suffix, { maxFileSize }) => dataUri(file, readBytes(file, maxFileSize)) + splitUrl(suffix).fragment,
  );
  static readonly size: Question<Size> = question((file, _suffix, { maxFileSize }) =>
    sizeOf(file, readBytes(file, maxFileSize)),
  );

  readonly options: AssetsOptions;

  constructor(options?: AssetsOptions) {
    this.options = { ...options };
    if (new.target.prototype === Assets.prototype) Object.freeze(this);
  }

  path(to: string, callback?: Callback<string>): Promise<string> {
    return Assets.path(to, this.options, callback);
  }

  url(to: string, callback?: Callback<string>): Promise<string> {
    return Assets.url(to, this.options, callback);
  }

  data(to: string, callback?: Callback<string>): Promise<string> {
    return Assets.data(to, this.options, callback);
  }

  size(to: string, callback?: Callback<Size>): Promise<Size> {
    return Assets.size(to, this.options, callback);
  }
}
