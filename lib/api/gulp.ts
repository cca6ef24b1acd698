import { VinylDepsStream, toVinyl } from '../streams/gulp';
import type { WalkOptions } from '../walk/options';
import type { DepsStream } from '../walk/stream';

/** Takes vinyl entries and gives rows. */
function deps(options?: WalkOptions): DepsStream {
  return new VinylDepsStream(options);
}

export = { deps, toVinyl };
