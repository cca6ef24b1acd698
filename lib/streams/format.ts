import type { TransformCallback } from 'node:stream';
import { listOf } from '../collections';
import { badOption, inFile } from '../errors';
import { FileTree } from '../files/tree';
import { Source } from '../languages/source';
import { limitsFrom } from '../limits';
import { assertRow } from '../rows/fields';
import { sourceOfRow } from '../rows/source';
import type { Format, Row } from '../types';
import { TypedTransform } from '../walk/row-stream';

const FORMATS: Format[] = ['amd', 'commonJS', 'esm', 'style', 'markup', 'asset'];

export interface FormatOptions {
  /** Keeps only the rows of this format. */
  only?: Format | Format[];
  maxNesting?: number;
}

export interface FormatRow extends Row {
  format: Format;
  /** The specifiers that an AMD loader would fetch. */
  amd: string[];
}

/** Takes module rows and gives copies with `format` and `amd`. */
export class FormatStream extends TypedTransform<FormatRow, object> {
  private readonly only: Format[];
  private readonly maxNesting: number;
  private readonly tree = new FileTree();

  constructor(options: FormatOptions = {}) {
    super({ objectMode: true });
    this.only = listOf(options.only);
    this.maxNesting = limitsFrom(options).maxNesting;
    if (!this.only.every((format) => FORMATS.includes(format)))
      throw badOption('only', `one of ${FORMATS.join(', ')}`, options.only);
  }

  override _transform(row: unknown, _encoding: string, callback: TransformCallback): void {
    let described: FormatRow;
    try {
      assertRow(row);
      const { file, language, source = new Source('', language) } = sourceOfRow(row, this.tree, this.maxNesting);
      const { edges, format } = inFile(file, source.text, () => source.detect({ amd: true }));
      described = { ...row, format, amd: [...new Set(edges.filter(({ kind }) => kind === 'amd').map(({ id }) => id))] };
    } catch (error) {
      return callback(error as Error);
    }
    callback(null, this.only.length === 0 || this.only.includes(described.format) ? described : undefined);
  }
}
