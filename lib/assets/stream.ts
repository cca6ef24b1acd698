import type { Warning } from '../types';
import { RowStream } from '../walk/row-stream';
import { AssetCollector, type AssetRow, type AssetStreamOptions } from './collector';

/** Takes module or reference rows and gives a row for each distinct asset. */
export class AssetsStream extends RowStream<AssetRow, { warning: [warning: Warning] }> {
  private readonly collector: AssetCollector;

  constructor(options?: AssetStreamOptions) {
    super(options?.signal);
    this.collector = new AssetCollector(options ?? {}, (warning) => this.host.emit('warning', warning));
  }

  protected accept(row: unknown): void {
    this.collector.add(row);
  }

  protected produce(): AsyncIterable<AssetRow> {
    return this.collector.rows();
  }
}
