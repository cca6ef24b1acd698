import {
  SourceError,
  failure,
  inFile,
  messageOf,
  nativeMissing,
  placeIn,
  type DepstreamError,
  type ErrorDetails,
} from '../errors';
import { validateScript } from '../languages/script-edges';
import type { ScriptFile } from './types';

export function cannotLower(file: string, reason: string, details: ErrorDetails): DepstreamError {
  return failure('CANNOT_LOWER', `Cannot lower ${file} to CommonJS: ${reason}`, { file, ...details });
}

/**
 * Words a fault that a compiler or a later step found in a file. A fault of syntax is worded as a plain walk words it.
 * `isPlaced` says that the offset is one in the written text.
 */
export function compileError({ file, written }: ScriptFile, cause: unknown, isPlaced: boolean): DepstreamError {
  const { source } = written;
  inFile(file, source, () => validateScript(written));
  let fault = cause instanceof SourceError && isPlaced ? cause : new SourceError(messageOf(cause), -1);
  try {
    written.tree();
  } catch (error) {
    if (error instanceof SourceError) fault = error;
  }
  if (fault.code === 'LIMIT_EXCEEDED') inFile(file, source, () => written.checkNesting());
  const cure = 'Fix the source, or add a transform that compiles it.';
  return cannotLower(file, fault.message, { ...placeIn(file, source, fault.offset), cure, cause });
}

export function compilerMissing(file: string, compiler: string, cause: unknown): DepstreamError {
  return nativeMissing(`The compiler ${compiler}, which ${file} needs,`, cause);
}

export function loadedCompiler<T>(file: string, name: string, load: () => T): T {
  try {
    return load();
  } catch (cause) {
    throw compilerMissing(file, name, cause);
  }
}
