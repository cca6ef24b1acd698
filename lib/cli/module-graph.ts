import path from 'node:path';
import { firstUses } from '../collections';
import type { DepstreamError } from '../errors';
import { AliasGuesses } from '../graph/alias-guesses';
import { Baseline } from '../graph/baseline';
import { discover } from '../graph/discover/discover';
import { isGraphPage } from '../graph/html';
import { Problems } from '../graph/problems';
import { without, withRootsOnly } from '../graph/revisions';
import { isInside, isInstalled, relativeSlashed } from '../paths';
import { Project } from '../resolve/project';
import type { Warn, Warning } from '../types';
import type { WalkHost } from '../walk/context';
import type { FileRow } from '../walk/module';
import type { Parent, WalkOptions } from '../walk/options';
import { runCommand, type Session } from './command';
import { Exclusions } from './exclusions';
import { render } from './graph-answers';
import { describeEntries, discoveredEntries, expandEntry, hasNoInput } from './graph-entries';
import { readRequest, type GraphRequest } from './graph-request';
import { reportGuesses, reportProblems, survey, withNodeAdvice } from './graph-survey';
import { ROW_INPUT_FLAGS } from './row-input';
import { uninterrupted } from './signals';
import { walkOptions } from './walk-flags';

function entriesFor(
  { options, report }: Session,
  { name, subjects, entries }: GraphRequest,
  walk: WalkOptions,
  project: Project,
): (string | FileRow)[] {
  const warn: Warn = (warning) => report.note(warning);
  // The page of an earlier run is no entry.
  const earlier =
    typeof options.output === 'string' &&
    isGraphPage(options.output) &&
    project.tree.realPath(path.resolve(options.output));
  const isSource = (entry: string | FileRow): boolean => typeof entry === 'string' || entry.file !== earlier;
  const named = entries
    .flatMap((entry): (string | FileRow)[] => expandEntry(entry, warn, walk.preserveSymlinks))
    .filter(isSource);
  if (name === 'unused' && entries.some((entry) => isInside(entry, subjects[0])))
    report.warn(
      `every source in ${subjects[0]} is an entry, so none can be unused; name the entry files, or none to have them found`,
    );
  if (!options.discover && (entries.length > 0 || !hasNoInput())) return named;
  const found = discoveredEntries(name === 'unused' ? subjects[0] : '.', project).filter(isSource);
  report.tell(describeEntries(found));
  // With no entries named, nobody has vouched for the assets that a framework loads by a string.
  walk.literals ??= name === 'unused';
  return [...named, ...found];
}

function fromFolder(entries: (string | FileRow)[]): (file: string) => boolean {
  const files = new Set(entries.flatMap((entry) => (typeof entry === 'string' || 'reason' in entry ? [] : entry.file)));
  return (file) => files.has(file);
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
  const walk = walkOptions({ all: !options.follow, details: true, ...options });
  const idle =
    request.name === 'dependents' &&
    subjects.length === 0 &&
    (request.entries.length > 0 || options.discover || hasNoInput());
  const project = new Project(walk);
  const guesses = new AliasGuesses(project);
  project.guessPath = (id, dir) => guesses.pathFor(id, dir);
  const entries = idle ? [] : entriesFor(session, request, walk, project);
  const entersPackages =
    !question.ownFiles ||
    Boolean(options.packages) ||
    [...subjects, ...request.entries].some((file) => isInstalled(path.resolve(file)));
  if (!entersPackages) walk.postFilter = (_id, file) => !file || !isInstalled(file);
  const problems = new Problems(project);
  // Built-ins are no files, so no answer lacks them.
  const isNoise = (event: string, id: unknown, parent: unknown): boolean =>
    event === 'builtin' ||
    (event === 'missing' && !entersPackages && problems.isExpected(id as string, (parent as Parent).filename));
  const host: WalkHost = {
    ...session.host,
    emit(event, first, second) {
      if (isNoise(event, first, second)) return;
      if (event === 'missing' || (event === 'warning' && (first as Warning).code === 'COMPUTED_SPECIFIER'))
        problems.unfollowed++;
      session.host.emit(event, first, second);
    },
  };
  const whole = idle
    ? { files: [] }
    : await survey({ ...session, host }, request, entries, walk, problems, entersPackages);
  const errors = firstUses(problems.errors, ({ message }) => message).filter(
    ({ file }) => file === undefined || !excludes(file),
  );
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
    throw await withNodeAdvice(error as DepstreamError, session, request, entries, walk);
  } finally {
    reportGuesses(session, guesses.followed);
    reportProblems(session, problems, errors, entersPackages);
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
    types: { type: 'switch', help: 'cycles: count type-only edges' },
    dynamic: { type: 'switch', help: 'cycles: count import(), lazy globs, and require in a function' },
    packages: { type: 'switch', help: 'cycles: look inside installed packages' },
    depth: { type: 'number', value: 'DEPTH', help: 'dot, mermaid: merge files into their folders at this depth' },
    literals: { type: 'switch', help: 'count string literals that name an existing file as uses' },
    ...ROW_INPUT_FLAGS,
  },
  run,
});
