import path from 'node:path';
import { failure } from '../../errors';
import { isAsset } from '../../languages/language';
import { languageOf } from '../../languages/table';
import { isInstalled } from '../../paths';
import type { Warn } from '../../types';
import { graphOf, type GraphInput } from '../graph';
import { backgroundOf, type Cause } from '../model';
import { isSourceOrAsset, projectFiles } from '../project-files';
import { arrivals } from '../reach';
import { without } from '../revisions';
import { Evidence, type PossiblyUsed } from './evidence';
import { filesAround, isHidden, rootAround } from './searched-files';
import { likeliestEntries, type Candidate } from './missed-entries';

export interface Verdicts {
  unused: string[];
  possiblyUsed: PossiblyUsed[];
  /** Set when so many of `listed` are sources that an entry was probably missed. */
  doubt(listed: string[]): { listed: number; sources: number; candidates: Candidate[] } | undefined;
}

export interface VerdictOptions {
  warn?: Warn;
  /** The paths of files that are no evidence, such as an earlier answer. What is no string is skipped. */
  ignored?: unknown[];
  /** Gets every cause of each possibly used file, by its real path. */
  causes?: Map<string, Cause[]>;
}

const SUSPICIOUS_SHARE = 0.15;
// In a tiny project, one dead file is a large share.
const FEWEST_SUSPICIOUS = 3;

function isSource(file: string): boolean {
  return !isAsset(languageOf(file));
}

/** Sorts the files under a folder that no entry reaches. */
export function verdicts(
  input: GraphInput,
  dir: string,
  { warn, ignored = [], causes }: VerdictOptions = {},
): Verdicts {
  const graph = graphOf(input);
  if (graph.files.length > 0 && !graph.files.some(({ entry }) => entry)) {
    throw failure('NO_ENTRY', 'None of the rows is an entry, so every file would count as unused', {
      cure: 'Use the rows of module-deps.',
    });
  }
  const { project, possible } = backgroundOf(graph);
  const { tree } = project;
  const files = projectFiles(dir, warn);
  const given = path.resolve(dir);
  const real = tree.realPath(given);
  const reached = new Map(
    [...arrivals(graph).keys()].map((index) => [tree.realPath(graph.files[index].file), graph.files[index]]),
  );
  // The answer spells the folder as the question did.
  const asGiven = new Map(files.map((file) => [real + file.slice(given.length), file]));
  const unreached = [...asGiven].filter(([file]) => !reached.has(tree.realPath(file)));
  if (unreached.length === 0) return { unused: [], possiblyUsed: [], doubt: () => undefined };

  const root = rootAround(project, real);
  const note: Warn = warn ?? (() => undefined);
  const skipped = ignored.flatMap((file) => (typeof file === 'string' ? tree.realPath(path.resolve(file)) : []));
  const around = filesAround(project, root, note).filter((file) => !skipped.includes(file));
  const sources = new Set([
    ...asGiven.keys(),
    ...around.filter((file) => isSourceOrAsset(file) && !isHidden(root, file)),
  ]);
  for (const file of reached.keys()) if (isInstalled(file) && !sources.has(file)) reached.delete(file);
  const walked = possible.size > 0 ? without(graph, (file) => !reached.has(tree.realPath(file))) : graph;
  const evidence = new Evidence(project, root, [...sources], reached, walked.files, note);
  evidence.causes = causes;
  evidence.gather(around.filter((file) => !sources.has(file)));
  return {
    unused: unreached.flatMap(([file, name]) => (evidence.unclaimed.has(file) ? name : [])),
    possiblyUsed: unreached.flatMap(([file, name]) => {
      const cause = evidence.possiblyUsed.get(file);
      return cause ? { file: name, ...cause } : [];
    }),
    doubt(names) {
      const listed = names.filter(isSource).map((file) => real + file.slice(given.length));
      const count = [...sources].filter(isSource).length;
      if (listed.length < FEWEST_SUSPICIOUS || listed.length <= count * SUSPICIOUS_SHARE) return undefined;
      const candidates = likeliestEntries(listed, (file) => evidence.loadsOf(file).map((load) => load.file));
      return { listed: listed.length, sources: count, candidates };
    },
  };
}

/** The files under a folder that no entry reaches, and that nothing suggests are used. */
export function unused(input: GraphInput, dir: string): string[] {
  return verdicts(input, dir).unused;
}

/** The files under a folder that no entry reaches, but that something suggests are used. */
export function possiblyUsed(input: GraphInput, dir: string): PossiblyUsed[] {
  return verdicts(input, dir).possiblyUsed;
}
