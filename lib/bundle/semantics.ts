// What a file's name, package and tsconfig make of its code.
import { skipTrivia } from '../detect/characters';
import type { Code } from '../detect/reader/code';
import type { Script } from '../detect/script/script';
import { isNodeModule } from '../languages/javascript';
import { isUrl, isWebUrl } from '../paths';
import { follows, type Policy } from '../policy';
import { isClaimedByPaths, type CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge } from '../types';
import type { Interop, ScriptFile } from './types';

/** The tsconfig's settings for a TypeScript file, and none for JavaScript. */
export function typeScriptOptionsOf({ written, project }: ScriptFile): CompilerOptions {
  return written.dialect.plain ? {} : project.compilerOptions();
}

export function interopOf(input: ScriptFile): Interop {
  const { file, written, project } = input;
  if (isNodeModule(file, project.packageType())) return written.dialect.plain ? 'node' : 'nodeLive';
  const { esModuleInterop, module } = typeScriptOptionsOf(input);
  return (esModuleInterop ?? module !== 'commonjs') ? 'bundler' : 'none';
}

export function saysUseStrict({ source }: Script): boolean {
  return /^(['"])use strict\1/.test(source.substr(skipTrivia(source, 0), '"use strict"'.length));
}

export function isStrictBySetting(input: ScriptFile): boolean {
  const { alwaysStrict, strict } = typeScriptOptionsOf(input);
  return Boolean(alwaysStrict ?? strict);
}

/** A compiler writes `export {}` where it has erased types, so an empty one counts only if the author wrote it. */
export function hasExport({ written }: ScriptFile, { statements, references }: Code): boolean {
  const exports = statements.filter(({ type }) => type !== 'import');
  if (exports.some((statement) => statement.type !== 'export' || statement.names.length > 0)) return true;
  if (exports.length === 0 || !references.some(({ name }) => name === 'module' || name === 'exports')) return false;
  return written
    .tree()
    .program.body.some(
      (node) => node.type === 'ExportNamedDeclaration' && !node.declaration && node.specifiers.length === 0,
    );
}

/** The specifiers that `import()` finds in the bundle. */
export function importedLater(input: ScriptFile, edges: Edge[], policy: Policy): string[] {
  const { own, project } = input;
  // As in the resolver, a tsconfig has no say in the web addresses of JavaScript.
  const optionsFor = (id: string): CompilerOptions =>
    isWebUrl(id) ? typeScriptOptionsOf(input) : project.compilerOptions();
  const isRemote = (id: string): boolean =>
    isUrl(id) && !id.startsWith('node:') && !isClaimedByPaths(optionsFor(id), id);
  const isImported = ({ id, kind, via }: Edge): boolean =>
    (kind === 'dynamic' || (kind === 'glob' && via === 'import')) && !isRemote(id);
  return edges.filter((edge) => isImported(edge) && follows(policy, edge, own)).map(({ id }) => id);
}
