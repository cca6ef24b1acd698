import path from 'node:path';
import { isRecord } from '../collections';
import { failure, type DepstreamError } from '../errors';
import type { Row } from '../types';

export function isRow(value: unknown): value is Row {
  if (!isRecord(value)) return false;
  const { id, file, source, deps } = value;
  return (
    (typeof id === 'string' || typeof id === 'number' || (id === undefined && typeof file === 'string')) &&
    (file == null || typeof file === 'string') &&
    (source == null || typeof source === 'string' || source instanceof Uint8Array) &&
    (deps == null || isRecord(deps))
  );
}

export function assertRow(value: unknown): asserts value is Row {
  if (isRow(value)) return;
  throw failure('INVALID_ROW', 'Expected a row: an object with an id, and optionally a file, source and deps', {
    cure: 'Pipe in the output of module-deps or module-references.',
  });
}

export function needsRowsOfFiles(who: string): DepstreamError {
  return failure('MERGED_ROWS', `${who} needs a row for each file, and --production merges them`, {
    cure: 'Give it the rows of a walk without --production, or the entry files themselves.',
  });
}

/** A merged row no longer tells what its files name. */
export function refuseMerged(row: Row, who: string): void {
  if (row.merged) throw needsRowsOfFiles(who);
}

export function idOfRow(row: Row): string {
  return String(row.id ?? row.file);
}

/** `file` is whatever the input row said, which may be a package name; the id is then the path. */
export function fileOfRow(row: Row): string {
  const id = idOfRow(row);
  return path.resolve(row.file && (path.isAbsolute(row.file) || !path.isAbsolute(id)) ? row.file : id);
}

/** Finds the row that a value of `deps` means. It is the file, not the id, when the input row chose its own id. */
export function rowFinder<T extends { id: string; file: string }>(
  rows: readonly T[],
): (target: string) => T | undefined {
  const byId = new Map(rows.map((row) => [row.id, row]));
  const byFile = new Map(rows.map((row) => [row.file, row]));
  return (target) => byId.get(target) ?? byFile.get(target);
}

/** The `[specifier, target]` pairs of a row that lead to another row. */
export function followedDeps(row: Row): [string, string][] {
  return Object.entries(row.deps ?? {})
    .filter(([, target]) => typeof target === 'string' || typeof target === 'number')
    .map(([specifier, target]) => [specifier, String(target)]);
}
