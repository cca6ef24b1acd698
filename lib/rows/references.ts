// The stylesheets that a script names with static-reference.
import { REFERENCE_PACKAGE } from '../detect/script/annotations';
import { isStyle } from '../languages/language';
import type { Source } from '../languages/source';
import { knownLanguageOf } from '../languages/table';
import type { Edge } from '../types';

export function referencedSheetsIn(source: Source): Edge[] {
  return source
    .annotations(REFERENCE_PACKAGE)
    .flatMap(({ path: id, offset }): Edge[] => (isStyle(knownLanguageOf(id)) ? [{ id, kind: 'require', offset }] : []));
}

/** Something that a script loads or names, with its place in the order of running. */
export interface Step {
  offset: number;
  isSheet: boolean;
  /** It is a sheet that is named with static-reference. */
  isReference: boolean;
}

/** Puts steps in order. A referenced sheet comes after those of every script that its module loads, as in module-references. */
export function placedReferences<T extends Step>(steps: T[]): T[] {
  const last = steps.reduce((most, { offset, isSheet }) => (isSheet ? most : Math.max(most, offset)), -Infinity);
  const rank = ({ offset, isReference }: T): number => (isReference ? Math.max(offset, last + 0.5) : offset);
  return steps.toSorted((a, b) => rank(a) - rank(b) || a.offset - b.offset);
}
