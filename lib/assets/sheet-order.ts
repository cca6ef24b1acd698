// Which of the stylesheets among rows are joined, and in which order.
import path from 'node:path';
import { failure, inFile, placeIn, describePlace } from '../errors';
import { isStyle } from '../languages/language';
import type { Source } from '../languages/source';
import { languageOf } from '../languages/table';
import type { Resolver } from '../resolve/resolver';
import { rowFinder } from '../rows/fields';
import { placedReferences, referencedSheetsIn } from '../rows/references';

export interface SheetUser {
  id: string;
  file: string;
  /** Ids or files. */
  targets: string[];
  /** The text of a stylesheet, which may be joined later. */
  css?: string;
  /** A component with a block of styles. */
  hasStyles?: boolean;
  /** Set for a script that may name sheets with static-reference. */
  annotated?: { source: Source; deps: [specifier: string, target: string][] };
}

/** The stylesheet rows in order, without those that are only there because another stylesheet names them. */
function importedSheets(rows: SheetUser[]): SheetUser[] {
  const find = rowFinder(rows);
  const wanted = new Set<SheetUser | undefined>();
  const imported = new Set<SheetUser | undefined>();
  for (const { file, targets, hasStyles } of rows) {
    for (const target of targets.map(find))
      (isStyle(languageOf(file)) || (hasStyles && target && languageOf(target.file).compiler) ? imported : wanted).add(
        target,
      );
  }
  // The first row is an entry, even if a cycle of imports leads back to it.
  return rows.filter((row) => row.css !== undefined && (wanted.has(row) || !imported.has(row) || row === rows[0]));
}

/** A row's targets and the files of the sheets that it names, in the order in which they run. */
function stepsOf(
  { file, targets, annotated }: SheetUser,
  resolver: Resolver,
): { target: string; isReference?: boolean }[] {
  if (!annotated) return targets.map((target) => ({ target }));
  const { source, deps } = annotated;
  const references = inFile(file, source.text, () => referencedSheetsIn(source)).map(({ id, offset }) => {
    const found = resolver.resolve({ id, kind: 'resolve' }, { file, dir: path.dirname(file) });
    if (typeof found === 'object') return { target: found.file, offset, isSheet: true, isReference: true };
    const place = placeIn(file, source.text, offset);
    throw failure('MODULE_NOT_FOUND', `Cannot find module '${id}', referenced at ${describePlace(place)}`, {
      ...place,
      cure: 'Correct the path in the annotation, or create the file.',
    });
  });
  const { edges } = inFile(file, source.text, () => source.detect());
  const loaded = deps.map(([id, target]) => {
    const { offset = -1 } = edges.find((edge) => edge.id === id) ?? {};
    return { target, offset, isSheet: isStyle(languageOf(target)), isReference: false };
  });
  return placedReferences([...loaded, ...references]);
}

/** The files of the sheets that rows are, and of those that they name with static-reference. */
export function sheetsInOrder(rows: SheetUser[], resolver: Resolver): string[] {
  const imported = new Set(importedSheets(rows));
  if (!rows.some(({ annotated }) => annotated)) return [...new Set(Array.from(imported, ({ file }) => file))];
  const find = rowFinder(rows);
  const used = new Set(rows.flatMap(({ targets }) => targets.map(find)));
  const seen = new Set<SheetUser>();
  const files = new Set<string>();
  const starts = [...rows.filter((row) => !used.has(row)), ...rows];
  for (const stack: (SheetUser | string)[] = starts.reverse(); stack.length > 0;) {
    const next = stack.pop() as SheetUser | string;
    if (typeof next === 'string') files.add(next);
    else if (imported.has(next)) files.add(next.file);
    else if (seen.size < seen.add(next).size)
      stack.push(
        ...stepsOf(next, resolver)
          .flatMap(({ target, isReference }) => (isReference ? target : (find(target) ?? [])))
          .reverse(),
      );
  }
  return [...files];
}
