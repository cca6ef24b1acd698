import { describePlace, type DepstreamError } from '../errors';
import type { Guess } from '../graph/alias-guesses';
import { buildDespite, type Graph } from '../graph/graph';
import { Problems } from '../graph/problems';
import { why } from '../graph/reach';
import { describeSpecifiers, firstFew, printable, shortPath } from '../messages';
import { Project } from '../resolve/project';
import type { Edge } from '../types';
import type { FileRow } from '../walk/module';
import type { WalkOptions } from '../walk/options';
import type { Session } from './command';
import type { GraphRequest } from './graph-request';
import { inputRows } from './row-input';

const MOST_PROBLEMS = 10;

/** The graph of the entries or of piped rows. The walk goes on past what it cannot read or find. */
export async function survey(
  session: Session,
  request: GraphRequest,
  entries: (string | FileRow)[],
  walk: WalkOptions,
  problems: Problems,
  entersPackages = true,
): Promise<Graph> {
  const foregoes = (id: string, file: string): boolean => !entersPackages && problems.isForeign(id, file);
  const tolerate = (error: DepstreamError, edge?: Edge): void => problems.add(error, edge);
  const rows = inputRows(session, entries, walk, {
    tolerate,
    foregoes,
    prefersSources: true,
    project: problems.project,
  });
  return buildDespite(tolerate, rows, { ...walk, attachments: request.name !== 'cycles' }, problems.project);
}

/** When `why` finds nothing, the walk for a browser may be the reason. */
export async function withNodeAdvice(
  error: DepstreamError,
  session: Session,
  request: GraphRequest,
  entries: (string | FileRow)[],
  walk: WalkOptions,
): Promise<DepstreamError> {
  if (
    error.code !== 'NOT_IN_GRAPH' ||
    request.name !== 'why' ||
    walk.conditions ||
    !entries.some((entry) => entry !== '-')
  )
    return error;
  const quiet = { ...session, host: { ...session.host, emit: () => undefined } };
  const inNode = { ...walk, conditions: ['node'] };
  const graph = await survey(quiet, request, entries, inNode, new Problems(new Project(inNode)));
  if (!why(graph, request.subjects[0])) return error;
  return Object.assign(error, {
    message: `${error.message} in a browser, but one does in Node`,
    cure: 'Pass --conditions node to see the chain.',
  });
}

export function reportGuesses({ report }: Session, guesses: Guess[]): void {
  const pairs = guesses.map(({ alias, dir }) => `'${printable(alias)}' for ${shortPath(dir)}`);
  if (pairs.length > 0)
    report.tell(`took ${firstFew(pairs)}, where the imports of that name match; --alias FROM=TO says otherwise`);
}

export function reportProblems(
  { report }: Session,
  problems: Problems,
  errors: DepstreamError[],
  entersPackages: boolean,
): void {
  const lists = {
    'neither a file nor a declared package, so not followed': problems.unknown,
    'generated and not there yet, so not followed': problems.generated,
    'in a fixture and not followed': problems.inFixtures,
    'not installed, or not for a browser, so missing from the answer': entersPackages
      ? problems.notInstalled
      : new Map(),
  };
  for (const [title, found] of Object.entries(lists))
    if (found.size > 0) report.warn(`${title}: ${describeSpecifiers(found)}`);
  for (const error of errors.slice(0, MOST_PROBLEMS))
    report.error(Object.assign(error, { message: error.message.replace(/^Can't walk dependency graph: /, '') }));
  const more = errors
    .slice(MOST_PROBLEMS)
    .map((error) => describePlace({ ...error, file: shortPath(error.file ?? '') }));
  if (more.length > 0) report.tell(`more problems at ${firstFew(more)}`);
  if (errors.length > 0)
    report.tell(
      `the answer may be incomplete, because of ${errors.length === 1 ? 'this problem' : `these ${errors.length} problems`}`,
    );
}
