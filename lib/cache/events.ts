// What the listeners of a transform's stream would miss if it did not run.
import type { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { nodeStreams } from '../libraries';
import type { TransformStream } from '../transform/types';

/** The events of one transform at work on one file. */
export interface Heard {
  events: [name: string, ...values: unknown[]][];
  /** The names of the events that were not kept. */
  dropped: string[];
}

const OF_EVERY_STREAM =
  /^(?:data|readable|end|finish|prefinish|close|error|drain|pause|resume|(?:un)?pipe|\w+Listener)$/;
const ANNOUNCEMENT = /^(?:file|dir|dep)$/;

function isPlain(values: unknown[]): boolean {
  try {
    return isDeepStrictEqual(values, JSON.parse(JSON.stringify(values)));
  } catch {
    return false;
  }
}

/**
 * Keeps the announcements, and the other events that are plain data and that somebody listens to.
 * `announce` is given each announcement, with the function that delivers it.
 */
export function listenTo(
  stream: TransformStream,
  heard: Heard,
  announce: (name: string, value: string, deliver: () => boolean) => boolean,
): void {
  const emitter = stream as unknown as EventEmitter;
  const { emit } = emitter;
  emitter.emit = (name: string | symbol, ...values: unknown[]): boolean => {
    const deliver = (): boolean => emit.call(emitter, name, ...values);
    if (typeof name !== 'string' || OF_EVERY_STREAM.test(name)) return deliver();
    if (ANNOUNCEMENT.test(name)) {
      heard.events.push(isPlain(values) ? [name, ...structuredClone(values)] : [name, String(values[0])]);
      return announce(name, String(values[0]), deliver);
    }
    if (emitter.listenerCount?.(name) > 0 && isPlain(values)) heard.events.push([name, ...structuredClone(values)]);
    else if (!heard.dropped.includes(name)) heard.dropped.push(name);
    return deliver();
  };
}

/** Plays the events on a stand-in, unless a listener wants what was not kept. */
export function replay({ events, dropped }: Heard, announce: (stream: EventEmitter) => void): boolean {
  const stream = new (nodeStreams().PassThrough)();
  announce(stream);
  if (['data', 'readable', ...dropped].some((name) => stream.listenerCount(name) > 0)) return false;
  for (const [name, ...values] of events) stream.emit(name, ...values);
  if (['end', 'finish', 'close'].some((name) => stream.listenerCount(name) > 0)) stream.end().resume();
  return true;
}
