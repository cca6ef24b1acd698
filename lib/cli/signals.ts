import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Runs `cleanUp` before a signal ends the process. Gives a function that takes this back. */
export function onInterrupt(cleanUp: () => void): () => void {
  const stop = (): void => SIGNALS.forEach((signal) => process.off(signal, end));
  function end(signal: NodeJS.Signals): void {
    cleanUp();
    stop();
    process.kill(process.pid, signal);
  }
  for (const signal of SIGNALS) process.on(signal, end);
  return stop;
}

/** A signal that has a listener waits for synchronous work, so no half-written file is left. */
export async function uninterrupted<T>(write: () => T): Promise<T> {
  const stop = onInterrupt(() => undefined);
  try {
    return write();
  } finally {
    // The event loop learns of a signal between two turns.
    await setImmediate().then(() => setImmediate());
    stop();
  }
}
