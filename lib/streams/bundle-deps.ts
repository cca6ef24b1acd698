import type { ModuleRow } from '../types';
import type { Extensions } from '../walk/extensions';
import { followedKinds, type WalkOptions } from '../walk/options';

/** Rows as browser-bundle-deps has them: with `format`, without `file`. */
export const BUNDLE_DEPS: Extensions = {
  shapeRow({ id, source, deps, file: _file, ...rest }, { format }) {
    return { id, source, format, deps, ...rest } as ModuleRow;
  },
};

/** A RequireJS project starts at its page, so a page among the entries is followed too. */
export function withAmd(options: WalkOptions, entries: unknown[]): WalkOptions {
  const hasPage = !options.follow && entries.some((entry) => typeof entry === 'string' && /\.html?$/i.test(entry));
  return { ...options, follow: [...followedKinds(options), 'amd', ...(hasPage ? (['markup'] as const) : [])] };
}
