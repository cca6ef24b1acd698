import type { ModuleRow } from '../types';
import type { Extensions } from '../walk/extensions';
import { followedKinds, type WalkOptions } from '../walk/options';

/** Rows as browser-bundle-deps has them: with `format`, without `file`. */
export const BUNDLE_DEPS: Extensions = {
  shapeRow({ id, source, deps, file: _file, ...rest }, format) {
    return { id, source, format, deps, ...rest } as ModuleRow;
  },
};

export function withAmd(options: WalkOptions): WalkOptions {
  return { ...options, follow: [...followedKinds(options), 'amd'] };
}
