import { errorMonitor, type EventEmitter } from 'node:events';
import { WarningSummary } from '../messages';
import type { Warn, Warning } from '../types';
import type { Parent, WalkOptions } from '../walk/options';

/** Gathers warnings, and prints them when the stream is over. */
export function printAtEnd(stream: EventEmitter): Warn {
  const unheard = new WarningSummary();
  const print = (): void => {
    for (const line of unheard.take()) console.error(`depstream: warning: ${line}`);
  };
  for (const event of ['end', 'close', errorMonitor]) stream.prependListener(event, print);
  return (warning) => unheard.add(warning);
}

/** Makes warnings of the events for what a bundle lacks. */
export function warningsOfLeftOut(ignoreMissing: unknown): Record<string, (id: string, parent: Parent) => Warning> {
  const leftOut =
    (code: string, text: string) =>
    (id: string, { filename: file }: Parent): Warning => ({ code, file, message: `${file} loads '${id}', ${text}` });
  return {
    builtin: leftOut(
      'BUILTIN_WITHOUT_SHIM',
      'a Node built-in that has no shim and is not in the bundle; map it with --alias, or leave it out with --exclude',
    ),
    ...(!ignoreMissing && {
      missing: leftOut('NOT_BUNDLED', 'which was not found, in a place that can do without it'),
    }),
  };
}

/** Nobody listens in a gulp task, so what has no listener but ours is printed. */
export function printUnheard(stream: EventEmitter, { ignoreMissing }: WalkOptions, isBundle = true): void {
  const print = printAtEnd(stream);
  stream.on('warning', (warning: Warning) => stream.listenerCount('warning') === 1 && print(warning));
  for (const [event, warningOf] of Object.entries(isBundle ? warningsOfLeftOut(ignoreMissing) : {}))
    stream.on(event, (id: string, parent: Parent) => {
      if (stream.listenerCount(event) === 1) stream.emit('warning', warningOf(id, parent));
    });
}
