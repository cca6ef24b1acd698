import { codeFrame, locator, type Position } from './position';
import type { Warning } from './types';

export interface ErrorDetails {
  file?: string;
  line?: number;
  column?: number;
  /** The source lines around the place. */
  frame?: string;
  /** The files from the entry to `file`. */
  chain?: string[];
  /** What the user can do about it. */
  cure?: string;
  cause?: unknown;
}

/** Every error of ours has this shape, including a transform's or hook's own error passing through. */
export interface DepstreamError extends Error, Omit<ErrorDetails, 'cause'> {
  code: string;
}

export function failure(code: string, message: string, { cause, ...details }: ErrorDetails = {}): DepstreamError {
  return Object.assign(new Error(message, cause === undefined ? undefined : { cause }), { code }, details);
}

/** Adds what is missing to somebody else's error. It stays the same object, since callers test its class and fields. */
export function adopt(thrown: unknown, code: string, details: ErrorDetails = {}): DepstreamError {
  const usable = typeof thrown === 'object' && thrown !== null && 'message' in thrown && Object.isExtensible(thrown);
  const error = (usable ? thrown : new Error(messageOf(thrown))) as Record<string, unknown>;
  for (const [field, value] of Object.entries({ code, ...details })) {
    if (error[field] === undefined && value !== undefined) Reflect.set(error, field, value);
  }
  return error as unknown as DepstreamError;
}

export function messageOf(thrown: unknown): string {
  return String((thrown as Error | undefined)?.message ?? thrown);
}

export function codeOf(thrown: unknown): string | undefined {
  return (thrown as { code?: string } | undefined)?.code;
}

export function placeIn(file: string, source: string, offset: number): ErrorDetails {
  if (offset < 0) return { file };
  const position = locator(source)(offset);
  return { file, ...position, frame: codeFrame(source, position) };
}

/** `file:line:column`, as far as it is known. */
export function describePlace({ file, line, column }: ErrorDetails): string {
  return [file, line, line && column].filter(Boolean).join(':');
}

export function badOption(name: string, expected: string, value: unknown): DepstreamError {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return failure('INVALID_OPTION', `The ${name} option must be ${expected}, not ${shown}`);
}

/** A native package's loader tries several places, and most of its failures only say that nothing was there. */
export function nativeMissing(what: string, cause: unknown): DepstreamError {
  const attempts = [(cause as Error).cause].flat().filter(Boolean) as NodeJS.ErrnoException[];
  const telling = attempts.find(({ code }) => code !== 'MODULE_NOT_FOUND');
  const [reason] = messageOf(telling ?? cause)
    .trim()
    .split(/\n|(?<=binding\.) /);
  return failure('COMPILER_UNAVAILABLE', `${what} cannot be loaded: ${reason}`, {
    cause,
    cure: `The source is not at fault. ${telling ? 'Do as the message says, or install' : 'Install'} depstream again on this platform, with its optional dependencies: --omit=optional leaves out the native packages.`,
  });
}

/** Thrown by detectors, which know the place but not the file. */
export class SourceError extends Error {
  constructor(
    reason: string,
    public offset: number,
    readonly code: 'PARSE_ERROR' | 'LIMIT_EXCEEDED' = 'PARSE_ERROR',
  ) {
    super(reason);
  }
}

/** Runs a detector and names the file in what it throws. */
export function inFile<T>(file: string, source: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const place = placeIn(file, source, error.offset);
    // The suffix counts columns from 0, as module-deps's message does.
    const suffix = place.line && place.column ? ` (${place.line}:${place.column - 1})` : '';
    const cure =
      error.code === 'PARSE_ERROR'
        ? 'Fix the syntax, add a transform that compiles this file, or list it in noParse.'
        : 'Raise maxNesting (--max-nesting), or list the file in noParse.';
    throw failure(error.code, `Parsing file ${file}: ${error.message}${suffix}`, { ...place, cure });
  }
}

/** A warning whose message starts with its place. */
export function warningAt(code: string, file: string, position: Position, text: string): Warning {
  const place = position.line > 0 ? { file, ...position } : { file };
  return { code, message: `${describePlace(place)} ${text}`, ...place };
}
