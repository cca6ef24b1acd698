import { textOf } from '../files/decode';
import type { FileTree } from '../files/tree';
import type { Language } from '../languages/language';
import type { Source } from '../languages/source';
import { languageOf } from '../languages/table';
import { transformedSource } from '../languages/transformed';
import { DEFAULT_LIMITS } from '../limits';
import { languageInProject } from '../resolve/language';
import type { Row } from '../types';
import { fileOfRow } from './fields';

export interface RowSource {
  file: string;
  /** Missing when the row has none, or is a binary file. */
  source?: Source;
  language: Language;
}

/** A hidden key of a row's `deps`, which a copy of the row shares. A WeakMap would keep each source from dying young. */
const WALKED = Symbol('source');

/** Lets the streams after the walker use what it has learned of a row's source. */
export function rememberSource({ deps, source: text }: Row, source: Source): void {
  if (deps && text === source.text) Reflect.defineProperty(deps, WALKED, { value: source, configurable: true });
}

/** A row's text and the language that it is in now, which a transform may have changed. */
export function sourceOfRow(row: Row, tree: FileTree, maxNesting = DEFAULT_LIMITS.maxNesting): RowSource {
  const file = fileOfRow(row);
  const named = languageOf(file);
  if (row.source == null || (named.binary && typeof row.source !== 'string')) return { file, language: named };
  const text = textOf(row.source, file);
  const known = (row.deps as { [WALKED]?: Source } | undefined)?.[WALKED];
  const source =
    known?.text === text && known.maxNesting === maxNesting
      ? known
      : transformedSource(text, languageInProject(tree, file, named, text), maxNesting);
  const { language } = source;
  return language.binary ? { file, language } : { file, source, language };
}
