import path from 'node:path';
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
import { matchesOf } from '../resolve/glob';
import { withVerbatimImports } from '../resolve/language';
import { expandGlob } from '../resolve/style';
import type { Edge, EdgeKind, Warning } from '../types';
import type { WalkContext } from './context';
import type { Module } from './module';

const INLINE_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'style']);

export function unplacedEdge(id: string, kind: EdgeKind = 'require'): Edge {
  return { id, kind, offset: -1 };
}

export function isUnparsed({ options, noParse }: WalkContext, { file, input, leaf }: Module): boolean {
  return (
    options.noParse === true || Boolean(input?.noparse) || Boolean(leaf) || (noParse.size > 0 && noParse.has(file))
  );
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

function read(
  { extensions }: WalkContext,
  file: string,
  source: string,
  language: Language,
  options: ReadOptions,
): Detection {
  try {
    return inFile(file, source, () => detect(source, language, options));
  } catch (error) {
    if (!extensions.tolerate) throw error;
    return { edges: salvageEdges(source), format: language.format, failure: error as DepstreamError };
  }
}

/** Every edge of a module's source, by the walk's options. */
export function findEdges(
  context: WalkContext,
  module: Module,
  source: string,
  language: Language,
  checkNatively?: NativeCheck,
): Detection {
  const { options, follow, limits } = context;
  const { file } = module;
  if (isUnparsed(context, module)) return { edges: [], format: module.leaf ? 'asset' : language.format };
  if (options.detect && !language.inert) {
    return { edges: askDetectHook(options.detect, file, source), format: 'commonJS' };
  }
  const unfollowed = (isStyle(language) && !follow.has('style')) || (isMarkup(language) && !follow.has('markup'));
  if (isAsset(language) || (unfollowed && !options.details)) return { edges: [], format: language.format };
  const own = context.isTopLevel(file);
  const found = read(context, file, source, language, {
    amd: follow.has('amd'),
    loadedByAmd: module.inherited?.amd !== undefined,
    // SWC ends the process on some TypeScript that is not valid.
    validate: own || Boolean(options.strict) || Boolean(options.commonjs && language.dialect?.plain === false),
    checkNatively,
    names: options.commonjs,
    thorough: context.thorough || options.details,
    reportsComputed: own && !unfollowed && (follow.has('glob') || options.commonjs),
    maxNesting: limits.maxNesting,
  });
  found.edges = withVerbatimImports(context.project, file, found.edges);
  // A declaration file never runs.
  if (follow.has('type') && isDeclarationFile(file))
    found.edges = found.edges.map((edge) => ({ ...edge, kind: 'type' }));
  return found.edges.some(({ pattern }) => pattern) ? withMatches(context, file, found) : found;
}

/** Like `findEdges`, with the syntax check on the thread pool. The edges are given only once it has passed. */
export function findEdgesAhead(
  context: WalkContext,
  module: Module,
  source: string,
  language: Language,
): Detection | Promise<Detection> {
  if (!language.dialect) return findEdges(context, module, source, language);
  let passes: Promise<boolean> | undefined;
  const found = findEdges(context, module, source, language, (script) => (passes = passesInBackground(script)));
  if (!passes) return found;
  context.usesThreadPool = true;
  return passes.then((passed) =>
    passed ? Object.assign(found, { parsed: true }) : findEdges(context, module, source, language),
  );
}

/** Puts an edge for each match in the place of a pattern. */
function withMatches(context: WalkContext, file: string, found: Detection): Detection {
  const { project, follow, options } = context;
  const computed = [...(found.computed ?? [])];
  const edges = found.edges.flatMap(({ pattern, ...edge }) => {
    if (!pattern) return edge;
    const matches = matchesOf(project, pattern, { file, dir: path.dirname(file) });
    const reported = edge.via !== 'url' && context.isTopLevel(file) && (follow.has('glob') || options.commonjs);
    if (!matches && reported) computed.push(edge.offset);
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
export function withAmdDetails(
  context: WalkContext,
  module: Module,
  source: string,
  language: Language,
  found: Detection,
): Detection {
  if (context.follow.has('amd') || !language.dialect || isUnparsed(context, module)) return found;
  try {
    const amd = detect(source, language, { amd: true, maxNesting: context.limits.maxNesting });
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
export function edgesToFollow(context: WalkContext, { file }: Module, language: Language, edges: Edge[]): Edge[] {
  // What a page's inline scripts and styles load belongs to its markup.
  const isFollowed = (edge: Edge): boolean =>
    isMarkup(language) && edge.offset >= 0
      ? context.follow.has('markup') && (INLINE_KINDS.has(edge.kind) || context.follows(edge, file))
      : context.follows(edge, file);
  const chosen = new Map<string, Edge>();
  const choose = (edge: Edge): void => {
    const earlier = chosen.get(edge.id);
    if (!earlier || weightOf(edge) > weightOf(earlier)) chosen.set(edge.id, edge);
  };
  for (const edge of edges) {
    if (!isFollowed(edge)) continue;
    if (edge.kind === 'amd' && edge.id.includes('!')) choose({ ...edge, id: edge.id.split('!')[0] });
    if (edge.kind === 'style') expandGlob(edge, path.dirname(file)).forEach(choose);
    else choose(edge);
  }
  return [...chosen.values()];
}

/** The edges in code that a compiler wrote. Only a source with more than literal edges is searched for more. */
export function generatedEdges(context: WalkContext, file: string, code: string, written: Detection): Edge[] {
  const thorough =
    code.includes('createRequire') ||
    Boolean(written.computed?.length) ||
    written.edges.some(({ kind, unusual }) => unusual || kind === 'glob');
  const found = detect(code, javascript, { thorough, maxNesting: context.limits.maxNesting });
  const { edges } = withMatches(context, file, found);
  // The comments that keep a pattern out of the bundle are gone by now.
  const patterns = written.edges.some(({ kind }) => kind === 'glob') || context.definitions.size > 0;
  return edges.filter(({ kind }) => kind !== 'glob' || patterns);
}
