import type * as errors from '../errors';
import type * as transforms from '../transform/types';
import type * as types from '../types';
import { isSourceStream, type Input as WalkInput } from '../walk/inputs';
import type * as options from '../walk/options';
import { DepsStream, type Files } from '../walk/stream';

interface Mdeps {
  /** Walks from the given entries. Rows come entry first. */
  (files: Files, options?: mdeps.Options): DepsStream;
  /** Walks from the paths and rows that are written to it. Rows come dependencies first. */
  (options?: mdeps.Options): DepsStream;
  new (files: Files, options?: mdeps.Options): DepsStream;
  new (options?: mdeps.Options): DepsStream;
}

function createStream(first?: Files | mdeps.Options, second?: mdeps.Options): DepsStream {
  const hasFiles = typeof first === 'string' || Array.isArray(first) || isSourceStream(first);
  return hasFiles ? new DepsStream(first, second ?? {}) : new DepsStream(undefined, first ?? second ?? {});
}
createStream.prototype = DepsStream.prototype;

const mdeps = createStream as Mdeps;

declare namespace mdeps {
  type Options = options.WalkOptions;
  type Parent = options.Parent;
  type CacheEntry = options.CacheEntry;
  type Input = WalkInput;
  type Row = types.ModuleRow;
  type EdgeKind = types.EdgeKind;
  type Warning = types.Warning;
  type Transform = transforms.TransformSpec;
  type Error = errors.DepstreamError;
  type Stream = DepsStream;
}

export = mdeps;
