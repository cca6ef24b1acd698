import { existsSync } from 'node:fs';
import path from 'node:path';
import { compareText } from '../collections';
import { failure } from '../errors';
import { cycles, searchedFiles, type Cut } from '../graph/cycles';
import { dot, mermaid } from '../graph/diagrams';
import { html } from '../graph/html';
import { packages } from '../graph/packages';
import type { Broken } from '../graph/problems';
import { dependents, why, type Step } from '../graph/reach';
import { firstFew, printable } from '../messages';
import { counted, relative, staleWarnings, type Answer, type Question } from './graph-question';
import { UNUSED } from './graph-unused';

function relativeSteps(steps: Step[]): Step[] {
  return steps.map((step) => ({ ...step, file: relative(step.file) }));
}

function describeStep({ file, line, kind, specifier, reason }: Step): string {
  const parts = [
    line ? `${file}:${line}` : file,
    specifier !== undefined && `${kind} '${specifier}'`,
    reason && `(possibly used: ${reason})`,
  ];
  return parts.filter(Boolean).join('  ');
}

function relativeCut(cut: Cut): Cut {
  const origins = cut.origins.map((origin) => ({ ...origin, file: relative(origin.file) }));
  return { ...cut, file: relative(cut.file), target: relative(cut.target), origins };
}

function describeCut({ file, line, lines = [line], kind, specifier, names, origins, remaining }: Cut): string[] {
  const left = remaining > 0 ? `leaves ${counted(remaining, 'file')}` : 'leaves no cycle';
  return [
    `${file}${line ? `:${lines}` : ''}  ${kind} '${specifier}'${names.length > 0 ? ` { ${names.join(', ')} }` : ''}  ${left}`,
    ...origins.map(
      (origin) => `  ${origin.names.join(', ')} ${origin.names.length === 1 ? 'is' : 'are'} in ${origin.file}`,
    ),
  ];
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Whether a path that leads nowhere would have found a file, had it not been deleted. */
function mayMean(target: string, file: string): boolean {
  const stemOf = (name: string): string => name.replace(/(?:\.d)?\.\w+$/, '').replace(/(?<=[/\\])_(?=[^/\\]*$)/, '');
  const stem = stemOf(file);
  return [target, target.replace(/\.[cm]?jsx?$/, ''), path.join(target, 'index')].some(
    (name) => name === file || name === stem,
  );
}

export const QUESTIONS: Record<string, Question> = {
  why: {
    subject: 'a file or package',
    answer(graph, { subjects: [target] }) {
      const chain = why(graph, target);
      if (!chain)
        throw failure('NOT_IN_GRAPH', `No entry reaches ${target}`, {
          cure: 'Name a file by its path from the working folder, or a package by its name.',
        });
      const json = relativeSteps(chain);
      return { json, text: json.map(describeStep) };
    },
  },
  cycles: {
    ownFiles: true,
    answer(graph, { options, baseline, updates, unfollowed }) {
      const found = cycles(graph, options);
      const fresh = found.filter(({ files }) => !updates && !baseline?.admitsCycle(files));
      const walked = new Set(graph.files.map(({ file }) => file));
      const stale =
        baseline?.setCycles(
          found.map(({ files }) => files),
          (file) => walked.has(file) || !existsSync(file),
        ) ?? [];
      const grown = new Set(fresh.flatMap(({ files }) => files));
      const json = fresh.map(({ files, loop, cuts }) => ({
        files: files.map(relative),
        loop: relativeSteps(loop),
        cuts: cuts?.map(relativeCut),
      }));
      const text = json.flatMap(({ files, loop, cuts }, index) => {
        const inLoop = new Set(loop.map(({ file }) => file));
        const others = files.filter((file) => !inLoop.has(file));
        const steps = indented([...loop.map(describeStep), `back to ${loop[0].file}`]);
        return [
          `Cycle ${index + 1}: ${counted(files.length, 'file')}`,
          ...steps,
          ...(cuts ? ['  imports to cut:', ...indented(indented(cuts.flatMap(describeCut)))] : []),
          ...(others.length > 0 ? ['  also in this group:', ...indented(indented(others))] : []),
        ];
      });
      const isSearched = searchedFiles(graph, options);
      const searched = counted(graph.files.filter(({ file }) => isSearched(file)).length, 'file');
      const none =
        found.length > 0
          ? `No new cycles in ${searched}; the baseline admits ${found.length}.`
          : `No cycles in ${searched}.`;
      const gaps = unfollowed > 0 ? ` ${counted(unfollowed, 'import')} could not be followed.` : '';
      const gone = stale
        .filter((files) => !files.every((file) => grown.has(file)))
        .map((files) => `the cycle of ${files.map(relative).join(', ')}`);
      return {
        json,
        text: json.length > 0 ? text : [none + gaps],
        finding: json.length > 0,
        warnings: updates ? [] : staleWarnings(gone),
      };
    },
  },
  unused: UNUSED,
  dependents: {
    subject: 'one or more files',
    ownFiles: true,
    passesExcluded: true,
    answer(graph, { subjects: changed, excludes, broken, typed }) {
      const deleted = changed.map((file) => path.resolve(file)).filter((file) => !existsSync(file));
      const meant = (file: string): Broken[] =>
        broken.filter(({ targets }) => targets.some((target) => mayMean(target, file)));
      const importers = deleted.flatMap(meant).map(({ from }) => from);
      const answer = dependents(graph, [...changed, ...importers]);
      const unknown = answer.unknown.filter((file) => meant(file).length === 0);
      if (typed && unknown.length === changed.length && deleted.length === changed.length) {
        throw failure('NOT_IN_GRAPH', `There is no file ${changed.join(' or ')}`, {
          cure: 'Name files by their paths from the working folder. For deleted ones, name the entries with --entry.',
        });
      }
      const named = new Set(changed.map((file) => path.resolve(file)));
      const affected = [...new Set([...answer.files, ...importers.filter((file) => !named.has(file))])].sort(
        compareText,
      );
      const [files, entries] = [affected, answer.entries].map((list) =>
        list.filter((file) => !excludes(file)).map(relative),
      );
      const json = { files, entries, unknown: unknown.map(relative) };
      const listedBelow = new Set(entries);
      const others = files.filter((file) => !listedBelow.has(file));
      const text = [
        `Affected files: ${files.length}${others.length < files.length ? ', counting the entries below' : ''}`,
        ...indented(others),
        `Affected entries: ${entries.length}`,
        ...indented(entries),
      ];
      return {
        json,
        text: changed.length > 0 ? text : ['No files changed, so nothing is affected.'],
        warnings: unknown.length > 0 ? [`not in the graph: ${firstFew(json.unknown)}`] : [],
      };
    },
  },
  packages: {
    answer(graph) {
      const json = packages(graph).map((use) => ({ ...use, dir: relative(use.dir) }));
      const rows = json.map(({ name, version, files, bytes, duplicate, dir }) => [
        bytes,
        files,
        `${name}${version ? `@${version}` : ''}${duplicate ? `  (duplicate: ${dir})` : ''}`,
      ]);
      const text = [['bytes', 'files', 'package'], ...rows].map(
        ([bytes, files, name]) => `${String(bytes).padStart(10)} ${String(files).padStart(6)}  ${name}`,
      );
      return { json, text: json.length > 0 ? text : ['No installed packages.'] };
    },
  },
  dot: { answer: (graph, { options }) => ({ text: dot(graph, options) }) },
  mermaid: { answer: (graph, { options }) => ({ text: mermaid(graph, options) }) },
  html: { answer: (graph, { options }) => ({ text: html(graph, options) }) },
};

export function render({ text, json }: Answer, asJson: unknown): string {
  if (typeof text === 'string') return text;
  return `${asJson ? JSON.stringify(json, null, 2) : text.map(printable).join('\n')}\n`;
}
