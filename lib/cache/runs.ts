// What the listeners of a transform's stream would miss if it did not run.
import type { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { nodeStreams } from '../libraries';
import type { TransformStream } from '../transform/types';

/** One transform at work on one file. */
export interface Run {
  file: string;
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

/** Keeps the announcements, and the other events that are plain data and that somebody listens to. */
export function noteRun(stream: TransformStream, file: string): Run {
  const run: Run = { file, events: [], dropped: [] };
  const emitter = stream as unknown as EventEmitter;
  const { emit } = emitter;
  emitter.emit = (name: string | symbol, ...values: unknown[]): boolean => {
    if (typeof name === 'string' && !OF_EVERY_STREAM.test(name)) {
      if (ANNOUNCEMENT.test(name) && !isPlain(values)) run.events.push([name, String(values[0])]);
      else if (ANNOUNCEMENT.test(name) || (emitter.listenerCount?.(name) > 0 && isPlain(values)))
        run.events.push([name, ...structuredClone(values)]);
      else if (!run.dropped.includes(name)) run.dropped.push(name);
    }
    return emit.call(emitter, name, ...values);
  };
  return run;
}

/** The files and folders that transforms said they have read. */
export function announcedIn(runs: Run[]): string[] {
  return runs.flatMap(({ events }) =>
    events.flatMap(([name, file]) => (name === 'file' || name === 'dir' ? String(file) : [])),
  );
}

/** Plays the runs on stand-ins, unless a listener wants what was not kept. */
export function replay(runs: Run[], announce: (stream: EventEmitter, file: string) => void): boolean {
  const streams = runs.map(({ file }) => {
    const stream = new (nodeStreams().PassThrough)();
    announce(stream, file);
    return stream;
  });
  const isMissed = ({ dropped }: Run, index: number): boolean =>
    ['data', 'readable', ...dropped].some((name) => streams[index].listenerCount(name) > 0);
  if (runs.some(isMissed)) return false;
  streams.forEach((stream, index) => {
    for (const [name, ...values] of runs[index].events) stream.emit(name, ...values);
    if (['end', 'finish', 'close'].some((name) => stream.listenerCount(name) > 0)) stream.end().resume();
  });
  return true;
}
