import type { Script } from '../detect/script/script';
import { inSourceOrder } from '../detect/script/tree-edges';
import { failure, inFile, messageOf, warningAt, type DepstreamError } from '../errors';
import { isAsset, isMarkup, isStyle, type Detection, type Language, type ReadOptions } from '../languages/language';
import { validateAhead } from '../languages/script-edges';
import { salvageEdges, type Source } from '../languages/source';
import { languageNamed } from '../languages/table';
import { follows, unplacedEdge, type Policy } from '../policy';
import { locator } from '../position';
import { isDeclarationFile } from '../resolve/declarations';
import { withVerbatimImports } from '../resolve/language';
import type { ProjectQueries } from '../resolve/queries';
import type { Edge, EdgeKind, Warning } from '../types';
import type { Environment, FileRecord, Subject } from './record';

const INLINE_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'style']);

function askDetectHook(hook: (source: string) => string[], file: string, source: string): Edge[] {
  try {
    return hook(source).map((id) => unplacedEdge(String(id)));
  } catch (cause) {
    throw failure('PARSE_ERROR', `Parsing file ${file}: ${messageOf(cause)}`, {
      file,
      cause,
      cure: 'The detect hook must return an array of specifiers.',
    });
  }
}

function readOptionsOf({ own, loadedByAmd }: Subject, { script }: Source, policy: Policy): ReadOptions {
  const { follow, goal, details, strict } = policy;
  return {
    amd: follow.has('amd'),
    loadedByAmd,
    // Lowering checks a script by the way.
    validate: (own || strict) && !(script && goal === 'bundle'),
    names: own && (goal !== 'list' || details),
    thorough: goal !== 'list' || details,
    reportsComputed: own && (follow.has('glob') || goal === 'bundle'),
  };
}

/** Has the thread pool check a script's syntax, where `findEdges` would wait for that. */
export function validatingAhead(
  subject: Subject,
  source: Source,
  { policy, detect }: Environment,
): Promise<unknown> | undefined {
  const { script } = source;
  const options = script && !subject.unparsed && !detect ? readOptionsOf(subject, source, policy) : undefined;
  try {
    return script && options?.validate ? validateAhead(script, options) : undefined;
  } catch {
    // The script remembers its fault, for `findEdges` to report.
    return undefined;
  }
}

/** Every edge of the source that the policy looks for. */
export function findEdges(subject: Subject, source: Source, { policy, project, detect }: Environment): Detection {
  const { text, language } = source;
  const { follow } = policy;
  const { file } = subject;
  if (subject.unparsed) return { edges: [], format: subject.leaf ? 'asset' : language.format };
  if (detect && !language.inert) return { edges: askDetectHook(detect, file, text), format: 'commonJS' };
  const unfollowed = (isStyle(language) && !follow.has('style')) || (isMarkup(language) && !follow.has('markup'));
  if (isAsset(language) || (unfollowed && !policy.details)) return { edges: [], format: language.format };
  const options = readOptionsOf(subject, source, policy);
  let found: Detection;
  try {
    found = inFile(file, text, () => source.detect(unfollowed ? { ...options, reportsComputed: false } : options));
  } catch (error) {
    if (!policy.tolerant) throw error;
    found = { edges: salvageEdges(text), format: language.format, failure: error as DepstreamError };
  }
  found.edges = withVerbatimImports(file, found.edges, () => project.compilerOptions());
  // A declaration file never runs.
  if (follow.has('type') && isDeclarationFile(file))
    found.edges = found.edges.map((edge) => ({ ...edge, kind: 'type' }));
  return project.withMatches(found, options.reportsComputed);
}

export function computedWarnings(file: string, source: string, { computed = [] }: Detection): Warning[] {
  if (computed.length === 0) return [];
  const locate = locator(source);
  const text = 'loads a computed path, which is not followed; start it with a fixed folder, as in `./pages/${name}.js`';
  return computed.map((offset) => warningAt('COMPUTED_SPECIFIER', file, locate(offset), text));
}

/** What `details` reports: AMD as well, even where the walk itself does not look for it. */
export function withAmdDetails(subject: Subject, source: Source, found: Detection, policy: Policy): Detection {
  if (policy.follow.has('amd') || !source.script || subject.unparsed) return found;
  try {
    const amd = source.detect({ amd: true });
    if (amd.format !== 'amd') return found;
    const known = new Set(found.edges.map(({ offset }) => offset));
    return {
      ...found,
      format: 'amd',
      edges: inSourceOrder([...found.edges, ...amd.edges.filter(({ offset }) => !known.has(offset))]),
    };
  } catch {
    // Asking for details must not fail a walk that succeeds without them.
    return found;
  }
}

/** Of two edges with one specifier, the one that needs its file more is followed. */
function weightOf({ kind, optional }: Edge): number {
  return (kind === 'type' ? 0 : 4) + (kind === 'glob' || kind === 'worker' ? 0 : 2) + (optional ? 0 : 1);
}

/** The edges to walk, one for each specifier. */
export function edgesToFollow(
  policy: Policy,
  own: boolean,
  language: Language,
  edges: Edge[],
  project?: ProjectQueries,
): Edge[] {
  // What a page's inline scripts and styles load belongs to its markup.
  const isFollowed = (edge: Edge): boolean =>
    isMarkup(language) && edge.offset >= 0
      ? policy.follow.has('markup') && (INLINE_KINDS.has(edge.kind) || follows(policy, edge, own))
      : follows(policy, edge, own);
  const chosen = new Map<string, Edge>();
  const choose = (edge: Edge): void => {
    const earlier = chosen.get(edge.id);
    if (!earlier || weightOf(edge) > weightOf(earlier)) chosen.set(edge.id, edge);
  };
  for (const edge of edges) {
    if (!isFollowed(edge)) continue;
    if (edge.kind === 'amd' && edge.id.includes('!')) choose({ ...edge, id: edge.id.split('!')[0] });
    if (edge.kind === 'style' && project) project.sheets(edge).forEach(choose);
    else choose(edge);
  }
  return [...chosen.values()];
}

/** The specifiers that CommonJS requires. */
export function requiredBy(file: string, script: Script): Set<string> {
  const { edges } = inFile(file, script.source, () => script.edges());
  return new Set(edges.filter(({ kind }) => kind === 'require').map(({ id }) => id));
}

/** Adds what a transform after lowering requires. */
export function withMoreEdges(record: FileRecord, ids: string[], policy: Policy, own: boolean): FileRecord {
  if (ids.length === 0) return record;
  const added = ids.map((id) => unplacedEdge(id));
  return {
    ...record,
    edges: edgesToFollow(policy, own, languageNamed(record.language), [...record.edges, ...added]),
    allEdges: record.allEdges && [...record.allEdges, ...added],
  };
}
