import { RowStream } from '../walk/row-stream';
import { ReferenceCollector, type ReferenceEvents, type ReferenceOptions, type ReferenceRow } from './references';

/** Takes module rows and gives a row for each file that their annotations refer to. */
export class ModuleReferencesStream extends RowStream<ReferenceRow, ReferenceEvents> {
  private readonly collector: ReferenceCollector;

  constructor(options?: ReferenceOptions) {
    super(options?.signal);
    this.collector = new ReferenceCollector(options ?? {}, this.host);
  }

  protected accept(row: unknown): void {
    this.collector.add(row);
  }

  protected produce(): AsyncIterable<ReferenceRow> {
    return this.collector.rows();
  }

  protected override release(): void {
    this.collector?.stop();
  }
}
