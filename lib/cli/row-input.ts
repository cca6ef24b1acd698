import { limitsFrom } from '../limits';
import { usageError } from '../spelling';
import type { Row } from '../types';
import type { Extensions } from '../walk/extensions';
import type { FileRow } from '../walk/module';
import type { WalkOptions } from '../walk/options';
import type { Session } from './command';
import type { Flags } from './flags';
import { fileOf, isTerminal } from './output';
import { readRows } from './row-reader';
import { WALK_FLAGS, walkFiles } from './walk-flags';

export const ROW_INPUT_FLAGS: Flags = {
  ...WALK_FLAGS,
  maxRowSize: { type: 'number', value: 'BYTES', help: 'largest row to read from standard input' },
};

/** The rows of a walk from `entries`, or else those on standard input. */
export async function* inputRows(
  session: Session,
  entries: (string | FileRow)[],
  options: WalkOptions,
  extensions?: Extensions,
): AsyncGenerator<Row> {
  if (entries.length === 0 || (entries.length === 1 && entries[0] === '-')) {
    if (isTerminal(0)) throw usageError('Name entry files, or pipe in rows from module-deps');
    const { maxRowSize } = limitsFrom(options);
    for await (const row of readRows(process.stdin, maxRowSize, (warning) => session.report.note(warning))) {
      session.output.spare(fileOf(row));
      yield row;
    }
    return;
  }
  // Entries run in the order in which they were named.
  let order = 0;
  for await (const row of await walkFiles(session, entries, options, extensions))
    yield row.entry ? { ...row, order: order++ } : row;
}
