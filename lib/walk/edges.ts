import path from 'node:path';
import { inSourceOrder } from '../detect/script/tree-edges';
import { failure, inFile, messageOf } from '../errors';
import { isAsset, isMarkup, isStyle, type Detection, type Language } from '../languages/language';
import { detect } from '../languages/read';
import { expandGlob } from '../resolve/style';
import type { Edge, EdgeKind } from '../types';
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

/** Every edge of a module's source, by the walk's options. */
export function findEdges(context: WalkContext, module: Module, source: string, language: Language): Detection {
  const { options, follow, limits } = context;
  const { file } = module;
  if (isUnparsed(context, module)) return { edges: [], format: module.leaf ? 'asset' : language.format };
  if (options.detect && !language.inert) {
    return { edges: askDetectHook(options.detect, file, source), format: 'commonJS' };
  }
  const unfollowed = (isStyle(language) && !follow.has('style')) || (isMarkup(language) && !follow.has('markup'));
  if (isAsset(language) || (unfollowed && !options.details)) return { edges: [], format: language.format };
  const validate = Boolean(options.strict) || context.isTopLevel(file);
  return inFile(file, source, () =>
    detect(source, language, { amd: follow.has('amd'), validate, maxNesting: limits.maxNesting }),
  );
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
      format: 'amd',
      edges: inSourceOrder([...found.edges, ...amd.edges.filter(({ offset }) => !known.has(offset))]),
    };
  } catch {
    // Asking for details must not fail a walk that succeeds without them.
    return found;
  }
}

/** The edges to walk, one for each specifier. */
export function edgesToFollow({ follow }: WalkContext, { file }: Module, language: Language, edges: Edge[]): Edge[] {
  // What a page's inline scripts and styles load belongs to its markup.
  const isFollowed = ({ kind, offset }: Edge): boolean =>
    isMarkup(language) && offset >= 0
      ? follow.has('markup') && (INLINE_KINDS.has(kind) || follow.has(kind))
      : follow.has(kind);
  const chosen = new Map<string, Edge>();
  const choose = (edge: Edge): void => {
    const earlier = chosen.get(edge.id);
    if (!earlier || (earlier.kind === 'type' && edge.kind !== 'type')) chosen.set(edge.id, edge);
  };
  for (const edge of edges) {
    if (!isFollowed(edge)) continue;
    if (edge.kind === 'amd' && edge.id.includes('!')) choose({ ...edge, id: edge.id.split('!')[0] });
    if (edge.kind === 'style') expandGlob(edge, path.dirname(file)).forEach(choose);
    else choose(edge);
  }
  return [...chosen.values()];
}
