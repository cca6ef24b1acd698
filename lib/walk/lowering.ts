import { javascript } from '../languages/javascript';
import type { Detection } from '../languages/language';
import { detect } from '../languages/read';
import { lower } from '../transform/lower';
import type { Packer } from '../transform/types';
import type { Edge, EdgeKind } from '../types';
import type { WalkContext } from './context';
import { isUnparsed, unplacedEdge } from './edges';
import type { Draft, Module } from './module';

const PLAIN_PACKER: Packer = { target: 'es2022', definesProcess: false, wrapsJson: false };

const RUN_TIME_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'dynamic']);

/** The edges of a lowered source, each with the kind and place that it was written with. */
function edgesAfterLowering(written: Edge[], lowered: Edge[]): Edge[] {
  const surviving = new Set(lowered.map(({ id }) => id));
  const kept = written.filter(({ id, kind }) => !RUN_TIME_KINDS.has(kind) || surviving.has(id));
  const known = new Set(kept.filter(({ kind }) => RUN_TIME_KINDS.has(kind)).map(({ id }) => id));
  // The compiler adds imports of its own, such as the JSX runtime.
  const added = lowered.filter(({ id, kind }) => kind === 'require' && !known.has(id));
  return [...kept, ...added.map(({ id }) => unplacedEdge(id, 'import'))];
}

/** The edges in code that a compiler or a late transform wrote. */
export function generatedEdges(context: WalkContext, module: Module, generated: string): Edge[] {
  return isUnparsed(context, module)
    ? []
    : detect(generated, javascript, { maxNesting: context.limits.maxNesting }).edges;
}

/** The draft as CommonJS, and the edges that are left in it. */
export async function lowerDraft(
  context: WalkContext,
  module: Module,
  draft: Draft,
  written: Detection,
  always: boolean,
): Promise<{ lowered: Draft; edges: Edge[] }> {
  const { project, options, follow } = context;
  const { packer = PLAIN_PACKER } = context.extensions;
  const { file } = module;
  const { source, language } = draft;
  // A file in noParse is promised to be ready as it is.
  const isReady =
    language.lowering === 'value' ? packer.wrapsJson : language.dialect?.plain && isUnparsed(context, module);
  if (isReady) return { lowered: { ...draft }, edges: written.edges };
  const code = await lower(
    {
      file,
      source,
      language,
      written,
      bytes: () => draft.bytes ?? Buffer.from(source),
      compilerOptions: () => project.tsconfigs.optionsFor(file),
    },
    {
      target: packer.target,
      always,
      definesProcess: packer.definesProcess,
      sourceMaps: Boolean(options.debug),
      bundlesDynamic: follow.has('dynamic'),
      warn: (warning) => draft.warnings.push(warning),
    },
  );
  const compiled = code !== source && language.dialect;
  return {
    lowered: { ...draft, source: code, language: javascript, bytes: undefined },
    edges: compiled ? edgesAfterLowering(written.edges, generatedEdges(context, module, code)) : written.edges,
  };
}
