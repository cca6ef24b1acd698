import type { Script } from '../../detect/script/script';
import { scriptEdges } from '../../languages/script-edges';
import { unplacedEdge, type Policy } from '../../policy';
import type { Edge, EdgeKind } from '../../types';
import type { ScriptFile } from '../types';

const RUN_TIME_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'dynamic', 'glob', 'resolve']);

/** Only a source that had more than literal edges is searched for more. */
function edgesIn(generated: Script, { found, project }: ScriptFile, { definitions }: Policy): Edge[] {
  const hasGlob = found.edges.some(({ kind }) => kind === 'glob');
  const thorough = hasGlob || Boolean(found.computed?.length) || found.edges.some(({ unusual }) => unusual);
  const imports = thorough ? undefined : generated.onlyImports();
  if (imports) return imports.map((id) => unplacedEdge(id, 'import'));
  const { edges } = project.withMatches(scriptEdges(generated, { thorough }));
  // A compiler may have dropped the comment that keeps a pattern out of the bundle.
  return edges.filter(({ kind }) => kind !== 'glob' || hasGlob || definitions.size > 0);
}

function idsOf(edges: Edge[]): Set<string> {
  return new Set(edges.flatMap(({ id, kind }) => (RUN_TIME_KINDS.has(kind) ? id : [])));
}

/** The written edges that are still in the code that a compiler or `define` made, and those that are new in it. */
export function edgesLeft(input: ScriptFile, generated: Script, policy: Policy): Edge[] {
  const edges = input.unparsed ? [] : edgesIn(generated, input, policy);
  const imports = idsOf(edges.filter(({ kind }) => kind === 'import'));
  const others = idsOf(edges.filter(({ kind }) => kind !== 'import'));
  const left = input.found.edges.filter(({ id, kind }) =>
    kind === 'import' ? imports.has(id) : !RUN_TIME_KINDS.has(kind) || others.has(id),
  );
  const known = idsOf(left);
  // The compiler adds imports of its own, such as the JSX runtime, and `define` may complete a specifier.
  const added = edges.filter(({ id, kind }) => RUN_TIME_KINDS.has(kind) && !known.has(id));
  return [...left, ...added.map((edge) => ({ ...edge, offset: -1 }))];
}
