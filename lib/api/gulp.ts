import type { BundleOptions } from '../site/context';
import { BundleStream } from '../site/stream';
import { VinylDepsStream, toVinyl } from '../streams/gulp';
import type { WalkOptions } from '../walk/options';
import type { DepsStream } from '../walk/stream';

/** Takes vinyl pages and scripts, and gives the vinyl files of their site. */
function bundle(options?: BundleOptions): BundleStream {
  return new BundleStream(options);
}

/** Takes vinyl entries and gives rows. */
function deps(options?: WalkOptions): DepsStream {
  return new VinylDepsStream(options);
}

export = { bundle, deps, toVinyl };
