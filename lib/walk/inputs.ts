import path from 'node:path';
import { isRecord } from '../collections';
import { failure } from '../errors';
import { transformList } from '../transform/choose';
import { collectOutput } from '../transform/run';
import type { TransformFunction, TransformOptions, TransformSpec } from '../transform/types';
import type { FileRow } from './module';
import type { WalkOptions } from './options';

export interface TransformRow {
  transform: string | TransformFunction;
  options?: TransformOptions;
  global?: boolean;
}

export interface SourceStream {
  pipe: unknown;
  on(event: string, listener: (value: unknown) => void): unknown;
}

export type Input = string | SourceStream | FileRow | TransformRow;

export interface Entry {
  row: FileRow;
  /** The row was made here, so its `file` should become the resolved path. */
  made?: boolean;
  /** The source, while a stream still delivers it. */
  arriving?: Promise<Buffer>;
}

export function isSourceStream(value: unknown): value is SourceStream {
  return typeof (value as Partial<SourceStream> | undefined)?.pipe === 'function';
}

/** Collects what is written to a walker before the walk starts. */
export class Inputs {
  readonly transforms: TransformSpec[];
  readonly globalTransforms: TransformSpec[];
  private readonly entries = new Map<string, Entry>();
  private streamCount = 0;

  constructor(private readonly options: WalkOptions) {
    this.transforms = transformList(options.transform);
    this.globalTransforms = transformList(options.globalTransform);
  }

  get files(): Entry[] {
    return [...this.entries.values()];
  }

  /** A path or stream given as an argument: always a file, never a package name. */
  addFile(file: Input): void {
    if (typeof file === 'string')
      this.addEntry({ row: { file: path.resolve(this.options.basedir ?? '.', file) }, made: true });
    else this.add(file);
  }

  add(input: Input): void {
    const row: unknown = typeof input === 'string' ? { file: input } : input;
    if (isSourceStream(row)) {
      const { file = (row as { path?: unknown }).path } = row as { file?: unknown };
      const name = typeof file === 'string' ? file : `_stream_${this.streamCount++}.js`;
      this.addEntry({
        row: { file: path.resolve(this.options.basedir ?? '.', name) },
        made: true,
        arriving: collectOutput(row),
      });
    } else if (isRecord(row) && row.transform) {
      const { transform, options, global } = input as TransformRow;
      (global ? this.globalTransforms : this.transforms).push([transform, options]);
    } else if (isRecord(row) && typeof (row.file || row.id) === 'string') {
      this.addEntry({ row: { ...row } });
    } else {
      throw failure(
        'INVALID_ROW',
        `Expected a path, a stream, or a row with a file, id or transform, not ${JSON.stringify(input)}`,
      );
    }
  }

  /** browserify writes one file twice when it is both an entry and exposed. */
  private addEntry(entry: Entry): void {
    const { row } = entry;
    const key = `${row.file || row.id}\0${path.isAbsolute(row.file ?? '') ? '' : (row.basedir ?? '')}`;
    const first = this.entries.get(key)?.row;
    if (!first) {
      this.entries.set(key, entry);
      return;
    }
    if (first.entry === false) first.entry = row.entry;
    if (row.expose) first.expose ||= row.expose;
    if (first.expose && first.file === first.id && row.file !== row.id) first.id = row.id;
  }
}
