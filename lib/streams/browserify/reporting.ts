import type { EventEmitter } from 'node:events';
import type { DepstreamError } from '../../errors';
import { describeError } from '../../messages';
import type { Warn, Warning } from '../../types';
import type { Parent } from '../../walk/options';
import { DepsStream } from '../../walk/stream';
import { printAtEnd, warningsOfLeftOut } from '../unheard';

/** browserify's command prints an error's stack and nothing else, so the stack has to tell what ours would. */
export function annotate(error: DepstreamError): DepstreamError {
  const [message, ...details] = describeError(error);
  if (error.code === 'PARSE_ERROR') {
    // As browserify's own syntax errors end.
    const annotated = [...details.filter((line) => line !== error.cure), `ParseError: ${message}`, error.cure].join(
      '\n',
    );
    Reflect.set(error, 'annotated', annotated);
    Reflect.set(error, 'stack', annotated);
  } else {
    const trace = /^(?:TRANSFORM|HOOK|WALK)_FAILED$/.test(error.code) ? (error.stack?.match(/^ {4}at .*/gm) ?? []) : [];
    Reflect.set(error, 'stack', [`${error.name}: ${message}`, ...details, ...trace].join('\n'));
  }
  return error;
}

/** Passes a walk's warnings to the bundler's listeners. If it has none, prints them when the walk is over. */
export function relayWarnings(walker: DepsStream, listeners: EventEmitter[], expectsBuiltins: boolean): Warn {
  const print = printAtEnd(walker);
  const relay = (warning: Warning): void => {
    if (!listeners.map((listener) => listener.emit('warning', warning)).includes(true)) print(warning);
  };
  walker.on('warning', relay);
  for (const [event, warningOf] of Object.entries(warningsOfLeftOut(walker.options.ignoreMissing)))
    if (event !== 'builtin' || !expectsBuiltins)
      walker.on(event, (id: string, parent: Parent) => relay(warningOf(id, parent)));
  return relay;
}
