import { FileTree, parentOf } from '../files/tree';
import type { Language } from '../languages/language';
import { languageOfSource } from '../languages/table';
import { isInstalled } from '../paths';

/** The language that a file is in, where its text or a file above it tells more than its name. */
export function languageInProject(tree: FileTree, file: string, named: Language, source: string): Language {
  return languageOfSource(named, source, (marker) => !isInstalled(file) && tree.hasAbove(parentOf(file), marker));
}
