// The way of one file from its text to its record: transform, detect, lower.
import path from 'node:path';
import { compilesAsCommonJs } from '../detect/script/edges';
import { applyEdits } from '../detect/script/edits';
import { inFile, type DepstreamError } from '../errors';
import type { Detection } from '../languages/language';
import { languageAfterTransform } from '../languages/read';
import { definitionEdits } from '../lower/define';
import type { Edge } from '../types';
import { computedWarnings, edgesToFollow, findEdges, findEdgesAhead, unplacedEdge, withAmdDetails } from './edges';
import type { Job } from './job';
import { lower, type Lowered } from './lowering';
import type { Draft } from './read';
import type { FileRecord } from './record';

/** Most transforms parse only CommonJS. */
function withPostTransformAdvice(error: DepstreamError, file: string, { source, language }: Draft): DepstreamError {
  const isOwnFailure = error.cure?.startsWith('The transform ');
  if (!isOwnFailure || !language.dialect || (language.dialect.plain && compilesAsCommonJs(source))) return error;
  const advice = `If it reads only plain JavaScript, which ${path.basename(file)} is not, run it after lowering: --commonjs --post-transform.`;
  return Object.assign(error, { cure: `${error.cure} ${advice}` });
}

/** Gives the edges that the transforms announced. */
async function transform(job: Job): Promise<Edge[]> {
  const { draft, subject } = job;
  const { bytes, deps } = await job
    .transform(subject.transforms, draft.bytes ?? Buffer.from(draft.source))
    .catch((error) => Promise.reject(withPostTransformAdvice(error, subject.file, draft)));
  const source = bytes.toString();
  if (source !== draft.source) {
    const language = languageAfterTransform(source, draft.language, true);
    Object.assign(draft, { source, language, transformed: true, bytes: language.binary ? bytes : undefined });
  }
  return deps.map((id) => unplacedEdge(id));
}

/** Lowering does this itself, after compiling. */
function define({ draft, subject, policy: { definitions, maxNesting } }: Job): void {
  const { source, language } = draft;
  const { dialect } = language;
  if (!dialect || subject.unparsed || definitions.size === 0) return;
  draft.source = inFile(subject.file, source, () =>
    applyEdits(source, definitionEdits({ source, dialect, maxNesting }, definitions)),
  );
}

function recordOf(job: Job, found: Detection, announced: Edge[], lowered?: Lowered): FileRecord {
  const { subject, policy, around } = job;
  const { source, language, warnings } = job.draft;
  const edges = lowered?.edges ?? found.edges;
  const details = policy.details ? withAmdDetails(job, { ...found, edges }) : undefined;
  const all = announced.length > 0 ? [...edges, ...announced] : edges;
  return {
    source: lowered?.source ?? source,
    written: source,
    language: language.name,
    format: (details ?? found).format,
    edges: edgesToFollow(policy, subject.own, language, all, around),
    allEdges: details && [...details.edges, ...announced],
    requireConfigs: found.requireConfigs,
    amdNames: found.amdNames,
    importMap: found.importMap,
    linkage: lowered?.linkage,
    globals: lowered?.globals,
    checked: lowered?.checked,
    warnings: found.computed ? [...warnings, ...computedWarnings(subject.file, source, found)] : warnings,
    questions: around.questions,
    unpredictable: lowered?.unpredictable,
    failure: found.failure,
  };
}

function describeTransformed(job: Job, announced: Edge[]): FileRecord | Promise<FileRecord> {
  const bundles = job.policy.goal === 'bundle';
  if (!bundles) define(job);
  const finish = (found: Detection): FileRecord | Promise<FileRecord> =>
    bundles
      ? lower(job, found, announced).then((lowered) => recordOf(job, found, announced, lowered))
      : recordOf(job, found, announced);
  const found = findEdgesAhead(job);
  return found instanceof Promise ? found.then(finish) : finish(found);
}

/** Stays synchronous where it can, which is the whole of a CommonJS walk. */
export function describe(job: Job): FileRecord | Promise<FileRecord> {
  if (job.subject.transforms.length === 0) return describeTransformed(job, []);
  return transform(job).then((announced) => describeTransformed(job, announced));
}

/** For a source that has been through all its steps before. */
export function describeFinished(job: Job): FileRecord {
  return recordOf(job, findEdges(job), []);
}
