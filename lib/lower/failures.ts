import type { Message } from 'esbuild';
import type { Script } from '../detect/script/dialect';
import { parse } from '../detect/script/parse';
import {
  SourceError,
  failure,
  messageOf,
  nativeMissing,
  placeIn,
  type DepstreamError,
  type ErrorDetails,
} from '../errors';
import { offsetOf } from '../position';

export function cannotLower(file: string, reason: string, details: ErrorDetails): DepstreamError {
  return failure('CANNOT_LOWER', `Cannot lower ${file} to CommonJS: ${reason}`, { file, ...details });
}

/** The reason and the offset in what a compiler threw. SWC reports in prose with a picture. */
function reportOf(cause: unknown, source: string): [reason: string, offset: number] {
  if (cause instanceof SourceError) return [cause.message, cause.offset];
  const [message] = (cause as { errors?: Message[] }).errors ?? [];
  if (message) {
    const { line = 0, column = 0, lineText = '' } = message.location ?? {};
    return [message.text, line ? offsetOf(source, line, Buffer.from(lineText).toString('utf8', 0, column).length) : -1];
  }
  const report = messageOf(cause);
  const [, line, caret] = /^ *(\d+) \|.*\n *: ( *)\^/m.exec(report) ?? [];
  return [
    /^\s*x (.*)/m.exec(report)?.[1] ?? report.split('\n')[0],
    line ? offsetOf(source, Number(line), caret.length) : -1,
  ];
}

/** Our own parser is asked for the place first. */
export function compileError(script: Script & { file: string }, cause: unknown): DepstreamError {
  const { file, source } = script;
  let [reason, offset] = reportOf(cause, source);
  try {
    parse(script);
  } catch (error) {
    if (error instanceof SourceError) [reason, offset] = [error.message, error.offset];
  }
  const cure = 'Fix the source, or add a transform that compiles it.';
  return cannotLower(file, reason, { ...placeIn(file, source, offset), cure, cause });
}

export function compilerMissing(file: string, compiler: string, cause: unknown): DepstreamError {
  return nativeMissing(`The compiler ${compiler}, which ${file} needs,`, cause);
}
