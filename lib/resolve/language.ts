import { FileTree, parentOf } from '../files/tree';
import type { Language } from '../languages/language';
import { languageOfSource } from '../languages/table';
import { isInstalled } from '../paths';
import type { Edge } from '../types';
import { isDeclarationFile } from './declarations';
import { importsKeptBy, type CompilerOptions } from './tsconfig-file';

/** The language that a file is in, where its text or a file above it tells more than its name. */
export function languageInProject(tree: FileTree, file: string, named: Language, source: string): Language {
  return languageOfSource(named, source, (marker) => !isInstalled(file) && tree.hasAbove(parentOf(file), marker));
}

/** Under `verbatimModuleSyntax`, `import { type T }` stays as `import {}` and loads its file. */
export function withVerbatimImports(file: string, edges: Edge[], compilerOptions: () => CompilerOptions): Edge[] {
  if (!edges.some(({ inlineTypes }) => inlineTypes) || isDeclarationFile(file)) return edges;
  return importsKeptBy(compilerOptions())
    ? edges.map((edge) => (edge.inlineTypes ? { ...edge, kind: 'import' } : edge))
    : edges;
}
