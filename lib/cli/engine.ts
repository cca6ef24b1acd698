// Settings for a process that is ours alone and lives for a second. The library leaves its host's process as it is.
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

const YOUNG_BYTES = 4 * 1024 * 1024;
const LOOK_EVERY_MS = 10;
const FLAGS = [
  // Only the hottest functions pay for being optimised.
  '--interrupt-budget=4000000',
  // The scanners' patterns are all hot.
  '--no-regexp-tier-up',
  // A small collection ends sooner than threads wake.
  '--no-parallel-scavenge',
  // Short pauses cost time in all, and nobody waits on them.
  '--no-incremental-marking',
  '--no-minor-gc-task',
];

/** Fresh memory is slow to touch, so a young generation that fits the processor's cache beats a large one. */
function capYoungGeneration(): void {
  const watch = setInterval(() => {
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    if (young && young.space_size < YOUNG_BYTES) return;
    setFlagsFromString('--semi-space-growth-factor=1');
    clearInterval(watch);
  }, LOOK_EVERY_MS).unref();
}

/** The flags are those of Node 20's V8; later ones name them differently and are left alone. */
export function tuneForShortRun(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString(FLAGS.join(' '));
  capYoungGeneration();
}

/** Left to itself, Node frees its heap page by page first. A transform that waits for this moment may have more to do. */
export function exitWhenIdle(): void {
  if (process.listenerCount('beforeExit') === 0) process.once('beforeExit', () => process.exit());
}
