import { PLAIN_SCRIPT, type Dialect, type Script } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import { withDeclarations } from '../detect/script/edits';
import { checkNesting } from '../detect/script/nesting';
import { inFile } from '../errors';
import { isModuleByName } from '../languages/javascript';
import type { Detection } from '../languages/language';
import { flowRemoveTypes } from '../libraries';
import { isUrl } from '../paths';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge, EdgeKind, Warning } from '../types';
import { compile, mapComment } from './compiler';
import { applyDefinitions, importMetaOf, type Definitions } from './define';
import { readHeader, type Header } from './header';
import { link } from './linkage';
import { rewriteBundlerCalls, rewriteImportKeywords, type CallSettings } from './loading-calls';
import { edgeWarnings, importMetaWarnings, refuseAttributes, refuseTopLevelAwait } from './refusals';
import { LOAD } from './runtime';
import type { Interop, Linkage, Packer } from './types';
import { usesIn } from './uses';

export interface ScriptInput extends Script {
  file: string;
  written: Detection;
  /** It is the user's own, and not installed. */
  own: boolean;
  /** Its name or its package makes Node take it for an ES module. */
  isNodeModule(): boolean;
  compilerOptions(): CompilerOptions;
}

export interface ScriptSettings {
  target: Packer['target'];
  /** Bring even CommonJS down to `target`. */
  always: boolean;
  sourceMaps: boolean;
  definitions: Definitions;
  plainImports: readonly string[];
  /** Whether an edge's file will be in the bundle. */
  bundles(edge: Edge): boolean;
  matches: CallSettings['matches'];
  /** The edges of generated code; missing for a file whose edges are not looked for. */
  edgesOf?(code: string): Edge[];
}

export interface LoweredScript {
  code: string;
  /** The edges that are left, each with the kind and place that it was written with. */
  edges: Edge[];
  warnings: Warning[];
  linkage?: Linkage;
}

// Signs of JSX, decorators, top-level await, or module syntax that a `detect` hook did not report.
const MAYBE_NOT_COMMONJS = /<\/|\/>|@\w|\b(?:await|import|export)\b/;
const MAY_LOAD = /\b(?:require|import)\b|createRequire/g;
const RUN_TIME_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'import', 'dynamic', 'glob', 'resolve']);
const LEADING_LICENCE = /^\s*(\/\*(?:!|(?:(?!\*\/)[^]){0,200}?@(?:license|preserve)\b)[^]*?\*\/)/;

/** Whether it is CommonJS already, with nothing in it that a compiler has to touch. */
function isPlainCommonJs(source: string, dialect: Dialect): boolean {
  return dialect.plain && ((!dialect.typed && !MAYBE_NOT_COMMONJS.test(source)) || compilesAsCommonJs(source));
}

function interopOf({ dialect, isNodeModule, compilerOptions }: ScriptInput): Interop {
  if (isNodeModule()) return dialect.plain ? 'node' : 'nodeLive';
  const { esModuleInterop, module } = dialect.plain ? ({} as CompilerOptions) : compilerOptions();
  return (esModuleInterop ?? !/^commonjs$/i.test(String(module))) ? 'bundler' : 'none';
}

function edgesLeft(written: Edge[], lowered: Edge[]): Edge[] {
  const surviving = new Set(lowered.map(({ id }) => id));
  const left = written.filter(({ id, kind }) => !RUN_TIME_KINDS.has(kind) || surviving.has(id));
  const known = new Set(left.filter(({ kind }) => RUN_TIME_KINDS.has(kind)).map(({ id }) => id));
  // The compiler adds imports of its own, such as the JSX runtime, and `define` may complete a specifier.
  for (const edge of lowered)
    if (RUN_TIME_KINDS.has(edge.kind) && !known.has(edge.id))
      left.push({ ...edge, kind: edge.kind === 'require' ? 'import' : edge.kind, offset: -1 });
  return left;
}

/** The rewriting that follows compiling, and that is all that CommonJS needs. Adds the helpers that it calls for. */
function rewrite(
  input: ScriptInput,
  code: string,
  compiled: boolean,
  settings: ScriptSettings,
  helpers: Set<string>,
): LoweredScript {
  const { file, source, written, maxNesting, own } = input;
  const asScript = (text: string): Script => ({ source: text, dialect: PLAIN_SCRIPT, maxNesting });
  const defined = applyDefinitions(asScript(code), settings.definitions);
  const edges =
    compiled || defined !== code ? edgesLeft(written.edges, settings.edgesOf?.(defined) ?? []) : written.edges;
  const isImported = ({ id, kind, via }: Edge): boolean =>
    (kind === 'dynamic' || (kind === 'glob' && via === 'import')) && (!isUrl(id) || id.startsWith('node:'));
  const calls: CallSettings = {
    interop: () => interopOf(input),
    matches: settings.matches,
    imported: edges.filter((edge) => isImported(edge) && settings.bundles(edge)).map(({ id }) => id),
    meta: importMetaOf(settings.definitions),
  };
  const served = asScript(rewriteBundlerCalls(asScript(defined), calls, helpers));
  const warnings = [...edgeWarnings(file, source, edges, own), ...importMetaWarnings(file, input, served)];
  return { code: rewriteImportKeywords(served, calls, helpers), edges, warnings };
}

function headerOf(code: string, { edges }: Detection): Header {
  const required = new Set<string>();
  for (const { id, kind } of edges) if (kind === 'require') required.add(id);
  for (const { id, kind } of edges) if (kind === 'import') required.delete(id);
  return readHeader(code, (id) => required.has(id));
}

function linkModule(
  input: ScriptInput,
  lowered: LoweredScript,
  header: Header,
  settings: ScriptSettings,
  helpers: Set<string>,
): LoweredScript {
  const { source, written, dialect, own } = input;
  let { edges } = lowered;
  // Node's `module` has no place in a bundle, and `createRequire` no longer needs it.
  const needless = helpers.has(LOAD) && header.imports.find(({ id }) => /^(?:node:)?module$/.test(id));
  if (
    needless &&
    needless.variable &&
    usesIn(lowered.code.slice(header.end), new Set([needless.variable])).size === 0
  ) {
    header.imports = header.imports.filter((item) => item !== needless);
    edges = edges.filter(({ id }) => id !== needless.id);
  }
  // SWC drops a licence together with the import that it stands before.
  const licence = LEADING_LICENCE.exec(source)?.[1];
  if (licence && !header.preamble.some((text) => text.startsWith('/*'))) header.preamble.push(licence);
  const interop = interopOf(input);
  const { plainImports, sourceMaps: keepsLines } = settings;
  const hidesCommonJs = interop === 'node' && dialect.plain && !written.edges.some(({ kind }) => kind === 'require');
  const { code, linkage } = link(lowered.code, header, {
    interop,
    hidesCommonJs,
    plainImports,
    keepsLines,
    tracesUses: own,
  });
  return { code, edges, warnings: lowered.warnings, linkage };
}

/** Makes a module of the compiler's output. */
function finishModule(input: ScriptInput, code: string, settings: ScriptSettings, helpers: Set<string>): LoweredScript {
  const { file, source, written, own } = input;
  const header = headerOf(code, written);
  MAY_LOAD.lastIndex = header.end;
  if (settings.definitions.size > 0 || !settings.edgesOf || MAY_LOAD.test(code)) {
    const rewritten = inFile(file, code, () => rewrite(input, code, true, settings, helpers));
    return linkModule(input, rewritten, headerOf(rewritten.code, written), settings, helpers);
  }
  // Most modules load nothing after their header, so there is nothing to search for or to rewrite.
  const edges = edgesLeft(
    written.edges,
    header.imports.map(({ id }) => ({ id, kind: 'require', offset: -1 })),
  );
  return linkModule(
    input,
    { code, edges, warnings: edgeWarnings(file, source, edges, own) },
    header,
    settings,
    helpers,
  );
}

/** A script as a CommonJS module; the same text when it is one already. */
export async function lowerScript(input: ScriptInput, settings: ScriptSettings): Promise<LoweredScript> {
  const { file, dialect, written } = input;
  const esm = written.format === 'esm' || isModuleByName(file);
  // A shebang is only legal at the very start of a bundle.
  let source = input.source.replace(/^\ufeff?#!/, '//');
  refuseAttributes(file, input.source, written.edges);
  const helpers = new Set<string>();
  const finish = (lowered: LoweredScript): LoweredScript =>
    helpers.size > 0 ? { ...lowered, code: withDeclarations(lowered.code, [...helpers]) } : lowered;
  if (!esm && !settings.always && isPlainCommonJs(source, dialect))
    return finish(inFile(file, source, () => rewrite(input, source, false, settings, helpers)));

  if (!written.parsed) inFile(file, source, () => checkNesting(input));
  if (dialect.flow) source = String(flowRemoveTypes()(source, { all: true }));
  const { target, sourceMaps: sourceMap } = settings;
  const { maxNesting } = input;
  const { code, map } = await compile({
    file,
    source,
    dialect,
    maxNesting,
    esm,
    compilerOptions: input.compilerOptions(),
    target,
    sourceMap,
  });
  inFile(file, source, () => refuseTopLevelAwait(file, input, code));
  const lowered = finish(
    esm
      ? finishModule(input, code, settings, helpers)
      : inFile(file, code, () => rewrite(input, code, true, settings, helpers)),
  );
  return map ? { ...lowered, code: lowered.code + mapComment(map, file, input.source) } : lowered;
}
