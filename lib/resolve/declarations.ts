import { isPathSpecifier } from '../paths';
import { FileLookup } from './file-lookup';
import type { Project } from './project';
import type { Origin } from './types';

const RULES = {
  extensions: ['.d.ts', '.d.mts', '.d.cts'],
  mainFields: ['types', 'typings'],
  browser: false,
  rewrites: { '.js': ['.d.ts'], '.mjs': ['.d.mts'], '.cjs': ['.d.cts'], '.ts': ['.d.ts'] },
};

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/i.test(file);
}

/** Whether TypeScript would find declarations for a specifier. */
export function hasDeclarations(project: Project, id: string, { file, dir }: Origin): boolean {
  const files = new FileLookup(project.tree, project.packages, RULES);
  const declared = (from: string, name: string): boolean => isDeclarationFile(files.find(from, name) ?? '');
  if (isPathSpecifier(id)) return declared(dir, id);
  if (project.tsconfigs.candidates(id, file).some((candidate) => declared(dir, candidate))) return true;
  if (isDeclarationFile(project.exportedFile(id, dir, ['types', 'import', 'require']) ?? '')) return true;
  // `exports` hides declarations just as it hides code.
  if (project.installed(id, dir)?.exports != null) return false;
  return project
    .packageRoots(dir)
    .some((root) => declared(root, id) || declared(root, `@types/${id.replace(/^@([^/]+)\//, '$1__')}`));
}
