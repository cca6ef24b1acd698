import { locator } from '../position';
import type { Deps, ModuleRow } from '../types';
import type { Link } from './linker';
import type { Loaded, Module } from './module';

/** Fields come in module-deps's order, so that printed rows compare line by line. */
export function rowOf({ file, input }: Module, record: Loaded, links: Link[], deps: Deps): ModuleRow {
  const { source, format, allEdges } = record;
  let row: ModuleRow;
  if (input) {
    const { entry, ...fields } = input;
    row = {
      ...(entry ? input : fields),
      id: input.id || file,
      source,
      deps: (input.deps as Deps | undefined) ?? deps,
      file: input.file || file,
    };
    if (entry !== false) row.entry = true;
  } else {
    row = { id: file, source, deps, file };
  }
  if (allEdges) {
    const locate = locator(record.written);
    row.format = format;
    row.edges = [...allEdges, ...links.flatMap(({ edge, implied }) => (implied ? edge : []))].map(
      ({ id, kind, offset, eager }) => ({ id, kind, ...locate(offset), ...(eager && { eager }) }),
    );
  }
  return row;
}
