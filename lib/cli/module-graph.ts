import path from 'node:path';
import type { DepstreamError } from '../errors';
import { Baseline } from '../graph/baseline';
import { discover } from '../graph/discover/discover';
import type { Graph } from '../graph/model';
import { isGraphPage } from '../graph/html';
import { why } from '../graph/reach';
import { without, withRootsOnly } from '../graph/revisions';
import { Surveyor } from '../graph/survey';
import { isInside, isInstalled, relativeSlashed } from '../paths';
import type { Warn } from '../types';
import type { FileRow } from '../walk/module';
import { runCommand, type Session } from './command';
import { Exclusions } from './exclusions';
import { render } from './graph-answers';
import { describeEntries, hasNoInput } from './graph-entries';
import { reportSurvey } from './graph-report';
import { readRequest, type GraphRequest } from './graph-request';
import { ROW_INPUT_FLAGS, inputRows } from './row-input';
import { uninterrupted } from './signals';
import { walkOptions } from './walk-flags';

function entriesFor(
  { options, report }: Session,
  { name, subjects, entries }: GraphRequest,
  surveyor: Surveyor,
): (string | FileRow)[] {
  const warn: Warn = (warning) => report.note(warning);
  // The page of an earlier run is no entry.
  const earlier =
    typeof options.output === 'string' &&
    isGraphPage(options.output) &&
    surveyor.project.tree.realPath(path.resolve(options.output));
  const isSource = (entry: string | FileRow): boolean => typeof entry === 'string' || entry.file !== earlier;
  const named = entries.flatMap((entry): (string | FileRow)[] => surveyor.expand(entry, warn)).filter(isSource);
  if (name === 'unused' && entries.some((entry) => isInside(entry, subjects[0])))
    report.warn(
      `every source in ${subjects[0]} is an entry, so none can be unused; name the entry files, or none to have them found`,
    );
  if (!options.discover && (entries.length > 0 || !hasNoInput())) return named;
  const found = surveyor.discover(name === 'unused' ? subjects[0] : '.').filter(isSource);
  report.tell(describeEntries(found));
  // With no entries named, nobody has vouched for the assets that a framework loads by a string.
  surveyor.options.literals ??= name === 'unused';
  return [...named, ...found];
}

function fromFolder(entries: (string | FileRow)[]): (file: string) => boolean {
  const files = new Set(entries.flatMap((entry) => (typeof entry === 'string' || 'reason' in entry ? [] : entry.file)));
  return (file) => files.has(file);
}

/** The graph of the entries, or of piped rows. */
function graphOf(session: Session, surveyor: Surveyor, entries: (string | FileRow)[]): Promise<Graph> {
  const { options, extensions } = surveyor;
  return surveyor.graphOf(
    inputRows({ ...session, host: surveyor.listening(session.host) }, entries, options, extensions),
    (warning) => session.host.emit('warning', warning),
  );
}

/** When `why` finds nothing, the walk for a browser may be the reason. */
async function withNodeAdvice(
  error: DepstreamError,
  session: Session,
  { name, subjects }: GraphRequest,
  entries: (string | FileRow)[],
  { options }: Surveyor,
): Promise<DepstreamError> {
  if (error.code !== 'NOT_IN_GRAPH' || name !== 'why' || options.conditions || entries.every((entry) => entry === '-'))
    return error;
  const quiet = { ...session, host: { ...session.host, emit: () => undefined } };
  if (!why(await graphOf(quiet, new Surveyor({ ...options, conditions: ['node'] }, true), entries), subjects[0]))
    return error;
  return Object.assign(error, {
    message: `${error.message} in a browser, but one does in Node`,
    cure: 'Pass --conditions node to see the chain.',
  });
}

function listEntries({ operands, options, output }: Session): void {
  const json = discover(operands[1], walkOptions(options)).map((entry) => ({
    ...entry,
    file: relativeSlashed('.', entry.file),
  }));
  output.write(render({ json, text: json.map(({ file, reason }) => `${file}  (${reason})`) }, options.json));
}

async function run(session: Session): Promise<void> {
  if (session.operands[0] === 'entries') return listEntries(session);
  const request = await readRequest(session);
  const { question, subjects, typed } = request;
  const { options, output, report } = session;
  const updates = Boolean(options.updateBaseline);
  const baseline = options.baseline ? new Baseline(options.baseline as string, updates) : undefined;
  const exclusions = new Exclusions((options.exclude ?? []) as string[]);
  const excludes = exclusions.has;

  const idle =
    request.name === 'dependents' &&
    subjects.length === 0 &&
    (request.entries.length > 0 || options.discover || hasNoInput());
  const entersPackages =
    !question.ownFiles ||
    Boolean(options.packages) ||
    [...subjects, ...request.entries].some((file) => isInstalled(path.resolve(file)));
  const surveyor = new Surveyor({ ...walkOptions(options), attachments: request.name !== 'cycles' }, entersPackages);
  surveyor.addsPossiblyUsed = request.name !== 'unused';
  const { problems } = surveyor;
  const entries = idle ? [] : entriesFor(session, request, surveyor);
  const whole = idle ? { files: [] } : await graphOf(session, surveyor, entries);
  const errors = surveyor.errors.filter(({ file }) => file === undefined || !excludes(file));
  try {
    const graph = question.passesExcluded || !options.exclude ? whole : without(whole, excludes);
    const answer = question.answer(request.name === 'html' ? withRootsOnly(graph, fromFolder(entries)) : graph, {
      subjects,
      options,
      excludes,
      broken: problems.broken,
      unfollowed: problems.unfollowed,
      warn: (warning) => report.note(warning),
      baseline,
      updates,
      typed,
    });
    for (const { file } of whole.files) output.spare(file);
    if (updates) await uninterrupted(() => baseline?.save());
    // Set before writing, so that a reader who stops early does not turn a finding into a success.
    process.exitCode = answer.finding || errors.length > 0 ? 1 : 0;
    output.write(render(answer, options.json));
    output.flush();
    for (const pattern of idle ? [] : exclusions.idle(whole.files.map(({ file }) => file)))
      report.warn(`--exclude ${pattern} matches no file; a path starts at the working folder`);
    for (const note of answer.notes ?? []) report.tell(note);
    for (const warning of answer.warnings ?? []) report.warn(warning);
  } catch (error) {
    throw await withNodeAdvice(error as DepstreamError, session, request, entries, surveyor);
  } finally {
    reportSurvey(session, surveyor, errors);
  }
}

runCommand({
  name: 'module-graph',
  usage: `Usage: module-graph <question> [entries] [options]

Walks the entry files or folders with every kind of edge, or reads rows from standard input. With neither, it
finds the project's own entries. It answers:

  why <file or package>   the shortest chain from an entry
  cycles                  each group of mutually dependent files; exit 1 if there is one
  unused <dir>            files there that nothing reaches or names; exit 1 if there is one
  dependents <file>...    files and entries that a change affects; without --entry,
                          --discover or piped rows, the last name is the entry
  packages                files and bytes by installed package
  entries [dir]           the entries that it finds by itself
  dot, mermaid, html      a picture of the graph

For example:

  module-graph unused .
  module-graph cycles src
  module-graph html src/main.ts -o graph.html`,
  flags: {
    json: { type: 'switch', help: 'print the answer as JSON' },
    entry: { type: 'list', short: 'e', value: 'FILE', help: 'an entry' },
    discover: { type: 'switch', help: "add the project's own entries: main files, pages, tests, configuration" },
    exclude: { type: 'list', value: 'GLOB', help: 'leave these files out of the answer' },
    baseline: { type: 'text', value: 'FILE', help: 'cycles, unused: admit the findings in this file' },
    updateBaseline: { type: 'switch', help: 'write the current findings to that file' },
    possiblyUsed: { type: 'switch', help: 'unused: list instead the files that may be used, and why' },
    cuts: { type: 'switch', help: 'cycles: list the imports to cut, the most helpful first' },
    types: { type: 'switch', help: 'cycles: count type-only edges' },
    dynamic: { type: 'switch', help: 'cycles: count import(), lazy globs, and require in a function' },
    packages: { type: 'switch', help: 'cycles: look inside installed packages' },
    depth: { type: 'number', value: 'DEPTH', help: 'dot, mermaid: merge files into their folders at this depth' },
    literals: { type: 'switch', help: 'count string literals that name an existing file as uses' },
    ...ROW_INPUT_FLAGS,
  },
  run,
});
