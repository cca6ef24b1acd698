/** Left to itself, Node frees its heap page by page first. A transform that waits for this moment may have more to do. */
export function exitWhenIdle(): void {
  if (process.listenerCount('beforeExit') === 0) process.once('beforeExit', () => process.exit());
}
