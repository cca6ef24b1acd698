import type { EventEmitter } from 'node:events';
import type { DepstreamError } from '../../errors';
import { WarningSummary, describeError } from '../../messages';
import type { Warn, Warning } from '../../types';
import type { Parent } from '../../walk/options';
import { DepsStream } from '../../walk/stream';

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
  const unheard = new WarningSummary();
  const relay = (warning: Warning): void => {
    if (!listeners.map((listener) => listener.emit('warning', warning)).includes(true)) unheard.add(warning);
  };
  const leftOut =
    (code: string, text: string) =>
    (id: string, { filename: file }: Parent) =>
      relay({ code, file, message: `${file} loads '${id}', ${text}` });
  walker.on('warning', relay);
  if (!expectsBuiltins) {
    const text =
      'a Node built-in that has no shim and is not in the bundle; map it with --alias, or leave it out with --exclude';
    walker.on('builtin', leftOut('BUILTIN_WITHOUT_SHIM', text));
  }
  if (!walker.options.ignoreMissing)
    walker.on('missing', leftOut('NOT_BUNDLED', 'which was not found, in a place that can do without it'));
  const print = (): void => {
    for (const line of unheard.take()) console.error(`depstream: warning: ${line}`);
  };
  walker.prependListener('end', print).prependListener('error', print);
  return relay;
}
