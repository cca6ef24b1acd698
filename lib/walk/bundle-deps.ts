import type { Flavour } from './context';
import { followedKinds, type WalkOptions } from './options';

export const BUNDLE_DEPS: Flavour = { bundleDeps: true };

export function withAmd(options: WalkOptions): WalkOptions {
  return { ...options, follow: [...followedKinds(options), 'amd'] };
}
