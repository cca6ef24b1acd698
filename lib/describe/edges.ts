import { firstUses } from '../collections';
import type { NativeCheck } from '../detect/script/edges';
import { passesInBackground } from '../detect/script/parse';
import { inSourceOrder } from '../detect/script/tree-edges';
import { failure, inFile, messageOf, warningAt, type DepstreamError } from '../errors';
import { javascript } from '../languages/javascript';
import { isAsset, isMarkup, isStyle, type Detection, type Language, type ReadOptions } from '../languages/language';
import { detect, salvageEdges } from '../languages/read';
import { locator } from '../position';
import { isDeclarationFile } from '../resolve/declarations';
import { withVerbatimImports } from '../resolve/language';
import type { Edge, EdgeKind, Warning } from '../types';
import type { Job } from './job';
import { follows, type Policy } from './policy';
import type { Surroundings } from './surroundings';

const INLINE_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'style']);

export function unplacedEdge(id: string, kind: EdgeKind = 'require'): Edge {
  return { id, kind, offset: -1 };
}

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

function read({ subject, policy, draft: { source, language } }: Job, options: ReadOptions): Detection {
  try {
    return inFile(subject.file, source, () => detect(source, language, options));
  } catch (error) {
    if (!policy.tolerant) throw error;
    return { edges: salvageEdges(source), format: language.format, failure: error as DepstreamError };
  }
}

function reportsComputed({ subject, policy }: Job): boolean {
  return subject.own && (policy.follow.has('glob') || policy.goal === 'bundle');
}

/** Every edge of the draft that the policy looks for. */
export function findEdges(job: Job, checkNatively?: NativeCheck): Detection {
  const { subject, policy, tools } = job;
  const { source, language } = job.draft;
  const { follow, goal, details } = policy;
  const { file } = subject;
  if (subject.unparsed) return { edges: [], format: subject.leaf ? 'asset' : language.format };
  if (tools.detect && !language.inert) return { edges: askDetectHook(tools.detect, file, source), format: 'commonJS' };
  const unfollowed = (isStyle(language) && !follow.has('style')) || (isMarkup(language) && !follow.has('markup'));
  if (isAsset(language) || (unfollowed && !details)) return { edges: [], format: language.format };
  const found = read(job, {
    amd: follow.has('amd'),
    loadedByAmd: subject.loadedByAmd,
    // SWC ends the process on some TypeScript that is not valid.
    validate: subject.own || policy.strict || (goal === 'bundle' && language.dialect?.plain === false),
    checkNatively,
    names: goal === 'bundle',
    thorough: goal !== 'list' || details,
    reportsComputed: !unfollowed && reportsComputed(job),
    maxNesting: policy.maxNesting,
  });
  found.edges = withVerbatimImports(file, found.edges, () => job.around.compilerOptions());
  // A declaration file never runs.
  if (follow.has('type') && isDeclarationFile(file))
    found.edges = found.edges.map((edge) => ({ ...edge, kind: 'type' }));
  return found.edges.some(({ pattern }) => pattern) ? withMatches(job, found) : found;
}

/** Like `findEdges`, with the syntax check on the thread pool. The edges are given only once it has passed. */
export function findEdgesAhead(job: Job): Detection | Promise<Detection> {
  if (!job.draft.language.dialect) return findEdges(job);
  let passes: Promise<boolean> | undefined;
  const found = findEdges(job, (script) => (passes = passesInBackground(script)));
  return passes?.then((passed) => (passed ? Object.assign(found, { parsed: true }) : findEdges(job))) ?? found;
}

/** Puts an edge for each match in the place of a pattern. */
function withMatches(job: Job, found: Detection): Detection {
  const computed = [...(found.computed ?? [])];
  const edges = found.edges.flatMap(({ pattern, ...edge }) => {
    if (!pattern) return edge;
    const matches = job.around.matches(pattern);
    if (!matches && edge.via !== 'url' && reportsComputed(job)) computed.push(edge.offset);
    return firstUses(matches ?? [], ({ id }) => id).map(({ id, file: match }): Edge => ({ ...edge, id, match }));
  });
  return { ...found, edges, computed: computed.sort((a, b) => a - b) };
}

export function computedWarnings(file: string, source: string, { computed = [] }: Detection): Warning[] {
  if (computed.length === 0) return [];
  const locate = locator(source);
  const text = 'loads a computed path, which is not followed; start it with a fixed folder, as in `./pages/${name}.js`';
  return computed.map((offset) => warningAt('COMPUTED_SPECIFIER', file, locate(offset), text));
}

/** What `details` reports: AMD as well, even where the walk itself does not look for it. */
export function withAmdDetails({ subject, policy, draft: { source, language } }: Job, found: Detection): Detection {
  if (policy.follow.has('amd') || !language.dialect || subject.unparsed) return found;
  try {
    const amd = detect(source, language, { amd: true, maxNesting: policy.maxNesting });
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
  around?: Surroundings,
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
    if (edge.kind === 'style' && around) around.sheets(edge).forEach(choose);
    else choose(edge);
  }
  return [...chosen.values()];
}

/** The edges in code that a compiler wrote. Only a source with more than literal edges is searched for more. */
export function generatedEdges(job: Job, code: string, written: Detection): Edge[] {
  const thorough =
    code.includes('createRequire') ||
    Boolean(written.computed?.length) ||
    written.edges.some(({ kind, unusual }) => unusual || kind === 'glob');
  const found = detect(code, javascript, { thorough, maxNesting: job.policy.maxNesting });
  const { edges } = withMatches(job, found);
  // The comments that keep a pattern out of the bundle are gone by now.
  const patterns = written.edges.some(({ kind }) => kind === 'glob') || job.policy.definitions.size > 0;
  return edges.filter(({ kind }) => kind !== 'glob' || patterns);
}
