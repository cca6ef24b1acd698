// TypeScript drops an import whose names are used only as types. Telling takes its compiler, so that is asked only
// about a file whose doubtful import lies on a cycle.
import type { Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { survivingImports } from '../lower/compiler';
import { Project } from '../resolve/project';
import { importsKeptBy } from '../resolve/tsconfig-file';

/** Which of the given imports of a TypeScript file its compiler erases. */
export function erasedAmong(project: Project, file: string, script: Script, specifiers: string[]): string[] {
  const options = project.tsconfigs.optionsFor(file);
  if (importsKeptBy(options)) return [];
  try {
    const { edges } = detectScript(script, false, undefined, true);
    const passedOn = new Set(edges.flatMap(({ id, names }) => (names?.some(({ as }) => as === undefined) ? id : [])));
    const doubtful = specifiers.filter((id) => !passedOn.has(id));
    if (doubtful.length === 0) return [];
    const surviving = survivingImports(file, script, edges, options);
    return doubtful.filter((id) => !surviving.has(id));
  } catch {
    // The imports of a source that does not parse count as they are written.
    return [];
  }
}
