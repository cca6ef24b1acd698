// TypeScript drops an import whose names are used only as types. Telling takes its compiler, so that is asked only
// about a file whose doubtful import lies on a cycle.
import { CodeCursor } from '../detect/script/cursor';
import type { Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { survivingImports } from '../lower/compiler';
import { Project } from '../resolve/project';

const CALLED_NAME = /(?:[=(,[?]|=>|\breturn|\bawait|\byield\*?)\s*([A-Za-z_$][\w$]*)(?:\.[\w$]+)*\(|\bnew\s+([\w$]+)/g;

/** Whether the import at an offset surely survives: it names nothing, passes all on, or one of its names is called. */
function surelySurvives(script: Script, offset: number): boolean {
  const { source } = script;
  const before = source.slice(Math.max(0, offset - 2000), offset);
  const statement = before.slice([...before.matchAll(/\b(?:im|ex)port\b/g)].at(-1)?.index);
  if (statement.startsWith('export')) return !/\{\s*\}/.test(statement);
  if (/^import\s*$/.test(statement)) return true;
  const names = new Set(statement.replace(/[\w$*]+\s+as\s|\btype\s+[\w$]+|^import|from\s*$/g, '').match(/[\w$]+/g));
  const cursor = new CodeCursor(source, script.dialect);
  for (const match of source.matchAll(CALLED_NAME))
    if (names.has(match[1] ?? match[2]) && cursor.reach(match.index) && !cursor.unsure) return true;
  return false;
}

/** Which of the given imports of a TypeScript file its compiler erases. */
export function erasedAmong(project: Project, file: string, script: Script, specifiers: string[]): string[] {
  const options = project.tsconfigs.optionsFor(file);
  if (
    options.verbatimModuleSyntax ??
    options.preserveValueImports ??
    /^(?:preserve|error)$/i.test(String(options.importsNotUsedAsValues))
  )
    return [];
  try {
    const { edges } = detectScript(script, false);
    const doubtful = specifiers.filter(
      (id) => !edges.some((edge) => edge.id === id && edge.kind === 'import' && surelySurvives(script, edge.offset)),
    );
    if (doubtful.length === 0) return [];
    const surviving = survivingImports(file, script, options);
    return doubtful.filter((id) => !surviving.has(id));
  } catch {
    // The imports of a source that does not parse count as they are written.
    return [];
  }
}
