import { textOf } from '../files/decode';
import { FileTree } from '../files/tree';
import type { Language } from '../languages/language';
import { languageAfterTransform } from '../languages/read';
import { languageOf } from '../languages/table';
import { languageInProject } from '../resolve/language';
import type { Row } from '../types';
import { fileOfRow } from './fields';

export interface RowSource {
  file: string;
  /** Missing when the row has none, or is a binary file. */
  source?: string;
  language: Language;
}

/** A row's text and the language that it is in now, which a transform may have changed. */
export function sourceOfRow(row: Row, tree: FileTree): RowSource {
  const file = fileOfRow(row);
  const named = languageOf(file);
  if (row.source == null || (named.binary && typeof row.source !== 'string')) return { file, language: named };
  const source = textOf(row.source, file);
  const language = languageAfterTransform(source, languageInProject(tree, file, named, source));
  return language.binary ? { file, language } : { file, source, language };
}
