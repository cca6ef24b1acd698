// A walk that answers questions about a project. It goes on past what it cannot read or find.
import { realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { firstUses, listOf } from '../collections';
import { failure, type DepstreamError } from '../errors';
import { isAsset } from '../languages/language';
import { languageOf } from '../languages/table';
import { shortPath } from '../messages';
import { isInstalled } from '../paths';
import { Project } from '../resolve/project';
import type { Row, Warn, Warning } from '../types';
import type { WalkHost } from '../walk/context';
import type { Extensions } from '../walk/extensions';
import { Inputs } from '../walk/inputs';
import type { FileRow } from '../walk/module';
import { checkOptions, type Parent, type WalkOptions } from '../walk/options';
import { Walk } from '../walk/walk';
import { AliasGuesses } from './alias-guesses';
import { discoverIn, type DiscoveredEntry, type Discovery } from './discover/discover';
import { GraphBuilder } from './graph';
import type { Cause, Graph, GraphOptions } from './model';
import { Problems } from './problems';
import { projectFiles } from './project-files';
import { verdicts } from './unused/unused';

export interface SurveyOptions extends WalkOptions, GraphOptions {
  /** Add the entries that `discover` finds for this folder. Default: the working folder, if no entry is named. */
  discover?: string;
  /** Walk into installed packages. Default: `true`. */
  packages?: boolean;
}

export interface Survey extends Graph {
  /** What could not be read or found. With any, an answer may be incomplete. */
  readonly errors: readonly DepstreamError[];
  readonly warnings: readonly Warning[];
}

/** Pages and outer stylesheets come first, since they tell how the files that they load resolve. */
function inWalkOrder<T extends { file: string }>(entries: T[]): T[] {
  const rank = ({ file }: T): number =>
    languageOf(file).page ? 0 : languageOf(file).sheet ? file.split(path.sep).length : 1;
  return entries
    .map((entry) => ({ entry, rank: rank(entry) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

/** @internal */
export class Surveyor {
  readonly project: Project;
  readonly guesses: AliasGuesses;
  readonly problems: Problems;
  /** With `extensions`, for the walk whose rows go to `graphOf`. */
  readonly options: WalkOptions & GraphOptions;
  readonly extensions: Extensions;
  /** Whether the graph also gets the files that are possibly used, where the entries were discovered. */
  addsPossiblyUsed = true;
  private discovery?: Discovery;

  constructor(
    given: WalkOptions & GraphOptions,
    readonly entersPackages: boolean,
  ) {
    const options = (this.options = { all: !given.follow, details: true, ...given });
    if (!entersPackages)
      options.postFilter = (id, file, pkg) =>
        (!file || !isInstalled(file)) && (given.postFilter?.(id, file, pkg) ?? true);
    const project = (this.project = new Project(options));
    this.guesses = new AliasGuesses(project);
    project.guessPath = (id, dir) => this.guesses.pathFor(id, dir);
    const problems = (this.problems = new Problems(project));
    this.extensions = {
      project,
      prefersSources: true,
      tolerate: (error, edge) => problems.add(error, edge),
      expectsMissing: (id, file) => !entersPackages && problems.isForeign(id, file),
    };
  }

  get errors(): DepstreamError[] {
    return firstUses(this.problems.errors, ({ message }) => message);
  }

  /** A folder stands for every source file in it. */
  expand(entry: string, warn: Warn): FileRow[] | [string] {
    if (!statSync(entry, { throwIfNoEntry: false })?.isDirectory()) return [entry];
    const files = projectFiles(this.options.preserveSymlinks ? entry : realpathSync.native(entry), warn).filter(
      (file) => !isAsset(languageOf(file)),
    );
    if (files.length > 0) return inWalkOrder(files.map((file) => ({ file })));
    throw failure('NO_ENTRY', `The directory ${entry} holds no source files`, {
      cure: 'Name an entry file, or a folder of sources.',
    });
  }

  discover(dir: string): DiscoveredEntry[] {
    const { entries } = (this.discovery = discoverIn(this.project, dir));
    if (entries.some(({ noparse }) => !noparse)) return inWalkOrder(entries);
    throw failure(
      'NO_ENTRY',
      `Found no entry for ${shortPath(path.resolve(dir))}: no main file, page, test or framework that we know`,
      { cure: 'Name the entry files or folders after the question, or with --entry.' },
    );
  }

  /** Counts what the walk does not follow, and passes on the events that bear on an answer. */
  listening(host: WalkHost): WalkHost {
    const { problems, entersPackages } = this;
    const emit: WalkHost['emit'] = (event, first, second) => {
      // Built-ins are no files, so no answer lacks them.
      if (event === 'builtin') return;
      if (event === 'missing' && !entersPackages && problems.isExpected(first as string, (second as Parent).filename))
        return;
      if (event === 'missing' || (event === 'warning' && (first as Warning).code === 'COMPUTED_SPECIFIER'))
        problems.unfollowed++;
      host.emit(event, first, second);
    };
    return { ...host, emit };
  }

  async graphOf(rows: AsyncIterable<Row>, warn: Warn): Promise<Graph> {
    const { discovery, options, project } = this;
    let problems = this.problems;
    const builder = new GraphBuilder(options, (error) => problems.add(error), project);
    for await (const row of rows) builder.add(row);
    if (!discovery || !this.addsPossiblyUsed) return builder.finish();
    const reached = builder.finish(false);
    const causes = new Map<string, Cause[]>();
    verdicts(reached, discovery.root, { causes, ignored: [options.output, options.baseline] });
    Object.assign(builder.background, { possible: causes, setUps: discovery.setUps });
    // Such a file may be dead and broken, which is no fault of the project's.
    problems = new Problems(project);
    for await (const row of this.rowsBeyond(reached, [...causes.keys()].sort(), problems)) builder.add(row);
    for (const { file = '', line, column, message } of problems.errors)
      warn({ code: 'UNREADABLE', file, line, column, message: `in a possibly used file: ${message.split('\n')[0]}` });
    return builder.finish();
  }

  /** The rows of some files and of all that they load, without reading again what a graph has. */
  private async *rowsBeyond(graph: Graph, files: string[], problems: Problems): AsyncGenerator<Row> {
    if (files.length === 0) return;
    const cache = Object.fromEntries(graph.files.map(({ file }) => [file, { source: '', deps: {} }]));
    const options = { ...this.options, cache };
    const inputs = new Inputs(options);
    for (const { file } of inWalkOrder(files.map((name) => ({ file: name })))) inputs.add({ file, entry: false });
    const tolerate: Extensions['tolerate'] = (error, edge) => problems.add(error, edge);
    const host: WalkHost = { emit: () => false, abort: (error) => problems.add(error) };
    const walk = new Walk(inputs, options, host, { ...this.extensions, tolerate });
    try {
      for await (const row of await walk.start('entry-first')) if (!Object.hasOwn(cache, row.id)) yield row;
    } finally {
      walk.stop();
    }
  }
}

/** The graph that `module-graph` asks its questions of. Entries are files or folders. */
export async function survey(entries: string | string[] = [], options: SurveyOptions = {}): Promise<Survey> {
  checkOptions(options);
  const { discover = listOf(entries).length === 0 ? '.' : undefined, packages = true, ...rest } = options;
  const surveyor = new Surveyor({ literals: discover !== undefined, ...rest }, packages);
  const absolute = (name: string): string => path.resolve(surveyor.project.basedir, name);
  const warnings: Warning[] = [];
  const inputs = new Inputs(surveyor.options);
  for (const entry of listOf(entries))
    for (const file of surveyor.expand(absolute(entry), (warning) => warnings.push(warning))) inputs.addFile(file);
  for (const entry of discover === undefined ? [] : surveyor.discover(absolute(discover))) inputs.add({ ...entry });
  const emit: WalkHost['emit'] = (event, warning) => event === 'warning' && warnings.push(warning as Warning);
  let walk: Walk | undefined;
  const graph = await new Promise<Graph>((resolve, abort) => {
    walk = new Walk(inputs, surveyor.options, surveyor.listening({ emit, abort }), surveyor.extensions);
    walk
      .start('entry-first')
      .then((rows) => surveyor.graphOf(rows, (warning) => warnings.push(warning)))
      .then(resolve, abort);
  }).finally(() => walk?.stop());
  return Object.assign(graph, { errors: surveyor.errors, warnings });
}
