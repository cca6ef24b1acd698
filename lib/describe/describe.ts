// The way of one text to its record: detect, and for a bundle, lower.
import { exportingJson } from '../bundle/data';
import { definitionEdits } from '../bundle/define';
import { finish, inEdition, isReady, lower, type Lowered } from '../bundle/lower';
import { globalUsesIn } from '../bundle/packer-globals';
import { siteLinksOf } from '../bundle/site/links';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { Script } from '../detect/script/script';
import { inFile } from '../errors';
import type { Detection } from '../languages/language';
import { Source } from '../languages/source';
import { unplacedEdge, type Policy } from '../policy';
import { referencedSheetsIn } from '../rows/references';
import { filesBehind, isCssModule } from '../sheets/sheets';
import type { Transformed } from '../transform/types';
import {
  computedWarnings,
  edgesToFollow,
  findEdges,
  requiredBy,
  validatingAhead,
  withAmdDetails,
  withMoreEdges,
} from './edges';
import type { Contents } from './read';
import { writtenSourceOf, type Environment, type FileRecord, type Subject } from './record';

/** Lowering does this itself, after compiling. */
function defined({ file, unparsed }: Subject, source: Source, { definitions }: Policy): Source {
  const { script, text, language, maxNesting } = source;
  if (!script || unparsed || definitions.size === 0) return source;
  const edited = script.edited(inFile(file, text, () => definitionEdits(script, definitions)));
  return edited === script ? source : new Source(edited.source, language, maxNesting);
}

function recordOf(
  subject: Subject,
  contents: Contents,
  found: Detection,
  { policy, project }: Environment,
  lowered?: Lowered,
): FileRecord {
  const { source } = contents;
  const edges = lowered?.edges ?? found.edges;
  const announced = contents.announced.map((id) => unplacedEdge(id));
  const details = policy.details ? withAmdDetails(subject, source, { ...found, edges }, policy) : undefined;
  return {
    source: source.text,
    written: source.text,
    // Of a bundle's many versions, only a tree is dear enough to hold on to.
    facts: !lowered || source.script?.hasTree ? source : undefined,
    language: source.language.name,
    format: (details ?? found).format,
    edges: edgesToFollow(
      policy,
      subject.own,
      source.language,
      announced.length > 0 ? [...edges, ...announced] : edges,
      project,
    ),
    allEdges: details && [...details.edges, ...announced],
    requireConfigs: found.requireConfigs,
    amdNames: found.amdNames,
    umd: found.umd,
    importMap: found.importMap,
    linkage: lowered?.linkage,
    shape: lowered?.shape,
    warnings: [
      ...contents.warnings,
      ...(lowered?.warnings ?? []),
      ...computedWarnings(subject.file, source.text, found),
    ],
    questions: project.questions,
    failure: found.failure,
  };
}

/** Gives a record its final text. */
async function finished(
  subject: Subject,
  record: FileRecord,
  source: Source,
  script: Script,
  checked: boolean | undefined,
  { policy, project }: Environment,
): Promise<FileRecord> {
  const { file, unparsed } = subject;
  const given: Lowered = { script, edges: record.edges, warnings: record.warnings };
  const last = isReady(subject, source, policy) ? given : await finish({ file, project }, source, given, policy);
  const text = String(last.script);
  const { globals } = policy.packer;
  const uses =
    globals &&
    (unparsed
      ? []
      : inFile(file, text, () => globalUsesIn(last.script.source, globals, record.shape?.kind === 'module')));
  return { ...record, source: text, warnings: last.warnings, checked: checked || undefined, globals: uses };
}

async function describeForBundle(subject: Subject, contents: Contents, environment: Environment): Promise<FileRecord> {
  const { file, own, unparsed } = subject;
  const { policy, project } = environment;
  const { source, bytes, transformed } = contents;
  const found = findEdges(subject, source, environment);
  const ready = isReady(subject, source, policy);
  if (ready && !source.script) return recordOf(subject, contents, found, environment);
  // A hook tells the edges, but not the format.
  const format =
    !ready && source.script && (environment.detect || unparsed)
      ? inFile(file, source.text, () => source.detect()).format
      : found.format;
  let lowered: Lowered =
    ready && source.script
      ? { script: source.script, edges: found.edges, warnings: [] }
      : await lower({ file, own, unparsed, transformed, found: { ...found, format }, project }, source, bytes, policy);
  const sheet =
    source.language.sheet && isCssModule(file) ? await environment.sheets().of(file, source.text) : undefined;
  if (sheet) lowered = { ...lowered, script: new Script(exportingJson(JSON.stringify(sheet.names))) };
  const inputs = [...(sheet ? filesBehind(sheet) : []), ...project.textsRead].filter((other) => other !== file);
  const references = policy.site && !unparsed ? inFile(file, source.text, () => referencedSheetsIn(source)) : [];
  const { edges, fetched = [], addresses = [] } = lowered;
  const record = {
    ...recordOf(subject, contents, found, environment, { ...lowered, edges: [...edges, ...references] }),
    site: policy.site ? siteLinksOf(edges, fetched, addresses, references) : undefined,
    inputs: inputs.length > 0 ? inputs : undefined,
    unpredictable: sheet && true,
  };
  if (policy.postTransforms) {
    const other = lowered.unlessTransformed;
    const unlessTransformed = other && { source: String(other.script), shape: other.shape, linkage: other.linkage };
    return {
      ...record,
      source: String(lowered.script),
      checked: lowered.checked,
      awaitsPostTransforms: true,
      unlessTransformed,
    };
  }
  return finished(subject, record, source, lowered.script, lowered.checked, environment);
}

/** Stays synchronous where it can, which is the whole of a CommonJS walk. */
export function describe(
  subject: Subject,
  given: Contents,
  environment: Environment,
): FileRecord | Promise<FileRecord> {
  if (environment.policy.goal === 'bundle') return describeForBundle(subject, given, environment);
  const contents = { ...given, source: defined(subject, given.source, environment.policy) };
  const detect = (): FileRecord => describeAsItIs(subject, contents, environment);
  return validatingAhead(subject, contents.source, environment)?.then(detect) ?? detect();
}

/** Only detects, which is also right for a source that has been through all its steps before. */
export function describeAsItIs(subject: Subject, contents: Contents, environment: Environment): FileRecord {
  return recordOf(subject, contents, findEdges(subject, contents.source, environment), environment);
}

/** The parsers in many transforms stop at ES2020. */
export async function textForOldParsers({ file }: Subject, record: FileRecord, policy: Policy): Promise<string> {
  const lowered = { script: new Script(record.source, PLAIN_SCRIPT, policy.maxNesting), edges: [], warnings: [] };
  return String((await inEdition(file, writtenSourceOf(record, policy.maxNesting), lowered, 2020, policy)).script);
}

/** Goes on with what the transforms after lowering have made of a record's source. */
export async function afterPostTransforms(
  subject: Subject,
  lowered: FileRecord,
  { bytes, deps }: Transformed,
  environment: Environment,
): Promise<FileRecord> {
  const { file, own, unparsed } = subject;
  const { policy, project } = environment;
  const [before, after] = [lowered.source, bytes.toString()].map(
    (text) => new Script(text, PLAIN_SCRIPT, policy.maxNesting),
  );
  const isChanged = before.source !== after.source;
  const [had, has] = [before, after].map((script) =>
    isChanged && !unparsed ? requiredBy(file, script) : new Set<string>(),
  );
  const isKept = ({ id, kind }: FileRecord['edges'][number]): boolean =>
    has.has(id) || !had.has(id) || kind === 'dynamic';
  const kept = {
    ...lowered,
    ...(isChanged
      ? { shape: lowered.shape?.kind === 'data' ? { kind: 'sloppy' as const } : lowered.shape }
      : lowered.unlessTransformed),
    unlessTransformed: undefined,
    edges: lowered.edges.filter(isKept),
    allEdges: lowered.allEdges?.filter(isKept),
    awaitsPostTransforms: undefined,
  };
  const record = withMoreEdges(kept, [...[...has].filter((id) => !had.has(id)), ...deps], policy, own);
  const checked = lowered.checked && (!isChanged || (!unparsed && after.isCommonJs()));
  const script = isChanged ? after : new Script(record.source, PLAIN_SCRIPT, policy.maxNesting);
  const last = await finished(
    subject,
    record,
    writtenSourceOf(record, policy.maxNesting),
    script,
    checked,
    environment,
  );
  return { ...last, questions: [...new Set([...lowered.questions, ...project.questions])] };
}
