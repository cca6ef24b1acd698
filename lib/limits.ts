import { badOption } from './errors';

export interface Limits {
  /** Largest file that is read, in bytes. */
  maxFileSize: number;
  /** Largest JSON row that a command reads, in bytes. */
  maxRowSize: number;
  /** Deepest nesting in a source that needs a parser, and in a filter expression. */
  maxNesting: number;
  /** How long one transform or hook may take for one file, in milliseconds. */
  timeout: number;
  /** How many files are transformed, and how many hooks are pending, at once. */
  concurrency: number;
  /** Most bytes in the folder `cacheDir`. */
  maxCacheSize: number;
}

const MEBIBYTE = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  maxFileSize: 128 * MEBIBYTE,
  maxRowSize: 384 * MEBIBYTE,
  maxNesting: 1000,
  timeout: 120_000,
  concurrency: 16,
  maxCacheSize: 256 * MEBIBYTE,
};

export function limitsFrom(options: Partial<Limits>): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const value = options[name] ?? limits[name];
    if (typeof value !== 'number' || !(value >= 1)) throw badOption(name, 'a number of at least 1', value);
    limits[name] = value;
  }
  return limits;
}
