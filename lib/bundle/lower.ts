// The way of one file into a bundle. Transforms that can only read CommonJS run between `lower` and `finish`.
import path from 'node:path';
import { checkPlainScript } from '../detect/script/parse';
import { Script } from '../detect/script/script';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { SourceError, codeOf, inFile, warningAt } from '../errors';
import type { Source } from '../languages/source';
import { follows, type Edition, type Policy } from '../policy';
import { locator } from '../position';
import { identityMap, mapInUrl, splitMapComment } from '../source-map';
import type { Edge, Warning } from '../types';
import { toCommonJs, type CommonJs } from './commonjs/commonjs';
import { compile } from './compile/compile';
import { lowerData } from './data';
import { compileError } from './failures';
import { nodeEnvEdits } from './node-env';
import { forMerging } from './production/prepare';
import { importedLater, interopOf, saysUseStrict } from './semantics';
import { isOfEdition, toEdition, type FindPlace } from './target/edition';
import type { BundledFile, Compiled, Linkage, ScriptFile, Shape } from './types';

export interface Lowered {
  /** CommonJS, or a text that the packer takes as it is. */
  script: Script;
  /** The edges that are left in it. */
  edges: Edge[];
  linkage?: Linkage;
  /** It is known to be valid. */
  checked?: boolean;
  warnings: Warning[];
  /** Set in a production build. */
  shape?: Shape;
  /** In a site, the specifiers of its `import()` calls, and the URLs whose addresses it asks for. */
  fetched?: string[];
  addresses?: string[];
  /** What to merge in place of `script`, if the transforms after lowering leave that as it is. */
  unlessTransformed?: Lowered;
}

/** A file in noParse is promised to be ready as it is. */
export function isReady(
  { unparsed, leaf }: { unparsed: boolean; leaf: boolean },
  { language }: Source,
  { packer, production }: Policy,
): boolean {
  return language.lowering === 'value'
    ? packer.wrapsJson && !production
    : Boolean(language.dialect?.plain) && unparsed && !leaf;
}

/** A package's glob is often an option that few use, and may stand for hundreds of files. */
function unbundledGlobs({ file, written, own }: ScriptFile, edges: Edge[], policy: Policy): Warning[] {
  const left = edges.find(
    (edge) => edge.kind === 'glob' && edge.via !== 'url' && !edge.optional && !follows(policy, edge, own),
  );
  const text =
    'loads files by a pattern, and they are not in the bundle; add them with --follow require,import,dynamic,glob';
  return left ? [warningAt('NOT_BUNDLED', file, locator(written.source)(left.offset), text)] : [];
}

/** CommonJS that needed no change stays as it was written, unless the packer could not read its map or its shebang. */
function asWritten({ written }: ScriptFile, script: Script, { packer, postTransforms, production }: Policy): Script {
  const { source } = written;
  const { code, url } = script.map?.mappings === undefined ? { code: source } : splitMapComment(source);
  const isOnOwnLine = code.slice(code.lastIndexOf('\n') + 1).trim() === '' && source.startsWith('//', code.length);
  if (url && !(isOnOwnLine && url.includes(';base64,') && mapInUrl(url)?.sourcesContent?.[0])) return script;
  const keepsShebang = packer.stripsShebang && !postTransforms && !production && source.includes('\n');
  return written.withSameTokens(keepsShebang ? source : source.replace(/^\ufeff?#!/, '//'), undefined);
}

function checked(
  input: ScriptFile,
  compiled: Compiled,
  { script, linkage, warnings }: CommonJs,
  policy: Policy,
): Lowered {
  const isAsWritten = compiled.kind === 'commonJs' && script.hasSameTokensAs(input.written);
  // A module was checked as it was written. acorn decides where V8 refuses, since the syntax may only be newer.
  if (compiled.kind !== 'module' && !isAsWritten && !script.isCommonJs()) {
    script.checkNesting();
    checkPlainScript(script, false);
  }
  return {
    script: isAsWritten ? asWritten(input, script, policy) : script,
    edges: compiled.edges,
    linkage,
    ...(policy.site && { fetched: importedLater(input, compiled.edges, policy), addresses: compiled.addresses }),
    checked: policy.packer.checksSyntax,
    warnings: [...compiled.warnings, ...warnings, ...unbundledGlobs(input, compiled.edges, policy)],
  };
}

function linked(input: ScriptFile, compiled: Compiled, policy: Policy): Lowered {
  const asCommonJs = (): Lowered => checked(input, compiled, toCommonJs(input, compiled, policy), policy);
  if (!policy.production) return asCommonJs();
  compiled.script.checkNesting();
  const interop = interopOf(input);
  const kind = compiled.kind === 'module' || saysUseStrict(compiled.script) ? 'strict' : 'sloppy';
  const kept = forMerging(input, { ...compiled, helpers: compiled.helpers.copy() }, policy);
  const merged: Lowered | undefined = kept && {
    ...checked(input, compiled, kept, policy),
    shape: { kind: compiled.kind === 'module' ? 'module' : kind, interop },
  };
  return merged && !policy.postTransforms
    ? merged
    : { ...asCommonJs(), shape: { kind, interop }, unlessTransformed: merged };
}

async function lowerScript(input: ScriptFile, policy: Policy): Promise<Lowered> {
  let compiled: Compiled | undefined;
  try {
    compiled = await compile(input, policy);
    return linked(input, compiled, policy);
  } catch (error) {
    const isAboutSource = error instanceof SourceError || (error instanceof SyntaxError && !codeOf(error));
    throw isAboutSource ? compileError(input, error, !compiled) : error;
  }
}

/** A file as a CommonJS module. `bytes` are those of a binary file. */
export function lower(
  input: BundledFile,
  source: Source,
  bytes: Buffer | undefined,
  policy: Policy,
): Lowered | Promise<Lowered> {
  if (source.script) return lowerScript({ ...input, written: source.script }, policy);
  const warnings: Warning[] = [];
  const code = lowerData(input, source, bytes, policy.site, (warning) => warnings.push(warning));
  return {
    script: new Script(code, PLAIN_SCRIPT, policy.maxNesting),
    edges: input.found.edges,
    addresses: policy.site && source.language.lowering === 'dataUri' ? [''] : undefined,
    warnings,
    shape: policy.production ? { kind: 'data' } : undefined,
  };
}

/** Gives a script the map that its last comment holds, or else one that leads to itself. */
function withMap(file: string, script: Script, { sourceMaps }: Policy): Script {
  if (script.map) return script;
  const { code, url } = splitMapComment(script.source);
  return script.withSameTokens(
    code,
    sourceMaps ? (mapInUrl(url) ?? identityMap(path.basename(file), code)) : undefined,
  );
}

/** Code that is of the edition already stays as it is. */
export async function inEdition(
  file: string,
  { text, script: written }: Source,
  lowered: Lowered,
  edition: Edition,
  policy: Policy,
): Promise<Lowered> {
  if (isOfEdition(lowered.script, edition)) return lowered;
  inFile(file, lowered.script.source, () => lowered.script.checkNesting());
  const find: FindPlace = (matches) => ({ file, source: text, offset: written?.firstNode(matches)?.start ?? -1 });
  const { script, warnings } = await toEdition(
    withMap(file, lowered.script, policy),
    edition,
    find,
    policy.packer.parsesRows,
  );
  return { ...lowered, script, warnings: [...lowered.warnings, ...warnings] };
}

/** The last steps: what the packer does not provide, and the target. */
export function finish(
  { file, project }: Pick<BundledFile, 'file' | 'project'>,
  source: Source,
  lowered: Lowered,
  policy: Policy,
): Lowered | Promise<Lowered> {
  const { packer, edition, production } = policy;
  // A production build has defined NODE_ENV, and brings its merged rows down to the target.
  if (production) return lowered;
  let { script } = lowered;
  if (source.script && !packer.definesProcess)
    script = script.edited(inFile(file, script.source, () => nodeEnvEdits(script, project)));
  return edition ? inEdition(file, source, { ...lowered, script }, edition, policy) : { ...lowered, script };
}
