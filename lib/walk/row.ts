import { locator } from '../position';
import type { Deps, ModuleRow } from '../types';
import type { Flavour } from './context';
import type { Content, Module } from './module';

/**
 * A source beyond ASCII, with one character for each of its UTF-8 bytes. JSON escapes only ASCII, so escaping
 * this and writing it as Latin-1 prints the same bytes, in a third of the time.
 */
export const UTF8_SOURCE = Symbol('UTF-8 source');

/** Fields come in module-deps's order, so that printed rows compare line by line. */
export function rowOf({ file, input }: Module, content: Content, deps: Deps, { bundleDeps }: Flavour): ModuleRow {
  const { source, format, allEdges } = content;
  let row: ModuleRow;
  if (bundleDeps) {
    row = { id: file, source, format, deps, ...(input && { entry: true }) } as ModuleRow;
  } else if (input) {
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
    const locate = locator(content.written);
    row.format = format;
    row.edges = allEdges.map(({ id, kind, offset }) => ({ id, kind, ...locate(offset) }));
  }
  return content.utf8 === undefined ? row : Object.assign(row, { [UTF8_SOURCE]: content.utf8 });
}
