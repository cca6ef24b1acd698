// Makes CommonJS of a file, and runs the transforms that can only read that.
import { compilesAsCommonJs } from '../detect/script/edges';
import { inFile, warningAt } from '../errors';
import { isNodeModule, javascript } from '../languages/javascript';
import type { Detection } from '../languages/language';
import { detect } from '../languages/read';
import { exportingJson, lowerData } from '../lower/data';
import { toEdition } from '../lower/edition';
import { guardNodeEnv } from '../lower/node-env';
import { lowerScript } from '../lower/script';
import type { Edition } from '../lower/types';
import { locator } from '../position';
import { isCssModule } from '../sheets/sheets';
import type { Edge, Warning } from '../types';
import { generatedEdges, unplacedEdge } from './edges';
import type { Job } from './job';
import { follows } from './policy';
import type { FileRecord } from './record';

/** `edges` are those that are left in the source. */
export type Lowered = Pick<FileRecord, 'source' | 'edges' | 'linkage' | 'globals' | 'checked' | 'unpredictable'>;

/** Transforms such as brfs look for these by their plain `require`. */
const STATIC_MODULES = ['fs', 'path'];

/** A file in noParse is promised to be ready as it is. */
function isReady({ draft: { language }, subject, policy }: Job): boolean {
  return language.lowering === 'value'
    ? policy.packer.wrapsJson
    : Boolean(language.dialect?.plain) && subject.unparsed && !subject.leaf;
}

/** A package's glob is often an option that few use, and may stand for hundreds of files. */
function unbundledGlobs({ subject, policy, draft }: Job, edges: Edge[]): Warning[] {
  const left = edges.find(
    (edge) => edge.kind === 'glob' && edge.via !== 'url' && !edge.optional && !follows(policy, edge, subject.own),
  );
  const text =
    'loads files by a pattern, and they are not in the bundle; add them with --follow require,import,dynamic,glob';
  return left ? [warningAt('NOT_BUNDLED', subject.file, locator(draft.source)(left.offset), text)] : [];
}

async function dataToCommonJs({ subject: { file }, draft, tools }: Job, { edges }: Detection): Promise<Lowered> {
  const { source, language, warnings } = draft;
  const code = lowerData(file, draft, (warning) => warnings.push(warning));
  if (!language.sheet || !isCssModule(file)) return { source: code, edges };
  const { names } = await tools.cssModule(file, source);
  return { source: exportingJson(JSON.stringify(names)), edges, unpredictable: true };
}

async function toCommonJs(job: Job, written: Detection): Promise<Lowered> {
  const { subject, policy, draft, around } = job;
  const { file, own, unparsed } = subject;
  const { source, language } = draft;
  const { dialect } = language;
  if (isReady(job)) return { source, edges: written.edges };
  if (!dialect) return dataToCommonJs(job, written);
  const { maxNesting } = policy;
  const hasPostTransforms = subject.postTransforms.length > 0;
  const { code, edges, warnings, linkage } = await lowerScript(
    {
      file,
      source,
      dialect,
      maxNesting,
      // A hook tells the edges, but not the format.
      written:
        job.tools.detect || unparsed
          ? { ...written, format: inFile(file, source, () => detect(source, language, { maxNesting })).format }
          : written,
      own,
      transformed: Boolean(draft.transformed),
      isNodeModule: () => isNodeModule(file, around.packageType()),
      compilerOptions: () => around.compilerOptions(),
    },
    {
      checksAll: policy.packer.checksSyntax || policy.strict,
      keepsShebang: policy.packer.stripsShebang && !hasPostTransforms,
      edition: policy.edition,
      sourceMaps: policy.sourceMaps,
      definitions: policy.definitions,
      plainImports: hasPostTransforms ? STATIC_MODULES : [],
      bundles: (edge) => follows(policy, edge, own),
      matches: policy.follow.has('glob') && own && !unparsed ? (pattern) => around.matches(pattern) : undefined,
      edgesOf: unparsed ? undefined : (generated) => generatedEdges(job, generated, written),
    },
  );
  draft.warnings.push(...warnings, ...unbundledGlobs(job, edges));
  return { source: code, edges, linkage, checked: policy.packer.checksSyntax || undefined };
}

/** The specifiers that CommonJS requires. */
export function requiredBy(file: string, code: string, maxNesting: number): Set<string> {
  const { edges } = inFile(file, code, () => detect(code, javascript, { maxNesting }));
  return new Set(edges.filter(({ kind }) => kind === 'require').map(({ id }) => id));
}

async function postTransform(job: Job, lowered: Lowered, announced: Edge[]): Promise<Lowered> {
  const { file, unparsed, postTransforms } = job.subject;
  const { bytes, deps } = await job.transform(postTransforms, Buffer.from(lowered.source));
  for (const id of deps) announced.push(unplacedEdge(id));
  const source = bytes.toString();
  if (source === lowered.source) return lowered;
  if (unparsed) return { ...lowered, source, checked: false };
  const [before, after] = [lowered.source, source].map((code) => requiredBy(file, code, job.policy.maxNesting));
  const kept = lowered.edges.filter(({ id, kind }) => after.has(id) || !before.has(id) || kind === 'dynamic');
  const added = [...after].filter((id) => !before.has(id)).map((id) => unplacedEdge(id));
  return { ...lowered, source, checked: lowered.checked && compilesAsCommonJs(source), edges: [...kept, ...added] };
}

async function inEdition(
  { subject: { file }, draft, policy }: Job,
  lowered: Lowered,
  edition: Edition,
): Promise<Lowered> {
  const written = { file, source: draft.source, dialect: draft.language.dialect, maxNesting: policy.maxNesting };
  return { ...lowered, source: await toEdition(written, lowered.source, edition, policy.sourceMaps) };
}

/** Adds the edges that transforms announce to `announced`. */
export async function lower(job: Job, written: Detection, announced: Edge[]): Promise<Lowered> {
  const { subject, around, tools } = job;
  const { language } = job.draft;
  const { packer, edition } = job.policy;
  let lowered = await toCommonJs(job, written);
  if (language.lowering === 'value' && packer.wrapsJson) return lowered;
  if (subject.postTransforms.length > 0)
    lowered = await postTransform(job, lowered, announced).catch(async (error: Error) => {
      if (error.name !== 'SyntaxError' || !language.dialect) throw error;
      // The parsers in many transforms stop at ES2020.
      return postTransform(job, await inEdition(job, lowered, 'es2020'), announced);
    });
  const { file, unparsed } = subject;
  const { source: unguarded } = lowered;
  if (!packer.definesProcess && language.dialect && !isReady(job))
    lowered.source = inFile(file, unguarded, () => guardNodeEnv(unguarded, () => around.nodeEnv()));
  if (edition && !isReady(job)) lowered = await inEdition(job, lowered, edition);
  const { source } = lowered;
  if (tools.globalsOf) lowered.globals = unparsed ? [] : inFile(file, source, () => tools.globalsOf?.(source));
  return lowered;
}
