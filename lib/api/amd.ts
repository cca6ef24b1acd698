import { BUNDLE_DEPS, withAmd } from '../streams/bundle-deps';
import { FormatStream, type FormatOptions as Options, type FormatRow as Row } from '../streams/format';
import type { WalkOptions } from '../walk/options';
import { DepsStream, type Files } from '../walk/stream';
import { callable, type Callable } from './callable';

interface Bdeps {
  /** Walks AMD, CommonJS and ES modules from the given entries. Rows have `format` and no `file`. */
  (files: Files, options?: WalkOptions): DepsStream;
  new (files: Files, options?: WalkOptions): DepsStream;
  FormatStream: Callable<typeof FormatStream>;
}

function createStream(files?: Files, options?: WalkOptions): DepsStream {
  return new DepsStream(files ?? [], withAmd(options ?? {}, [files].flat()), BUNDLE_DEPS);
}

const bdeps = Object.assign(createStream, { FormatStream: callable(FormatStream) }) as Bdeps;

declare namespace bdeps {
  type FormatOptions = Options;
  type FormatRow = Row;
}

export = bdeps;
