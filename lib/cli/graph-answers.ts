import { existsSync } from 'node:fs';
import { failure } from '../errors';
import { cycles } from '../graph/cycles';
import { dot, mermaid, type DiagramOptions } from '../graph/diagrams';
import type { Graph } from '../graph/graph';
import { html } from '../graph/html';
import { packages } from '../graph/packages';
import { dependents, why, type Step } from '../graph/reach';
import { unused } from '../graph/unused';
import { printable } from '../messages';
import { isInstalled, relativeSlashed } from '../paths';

export interface Answer {
  /** Lines to read, or a finished document. */
  text: string[] | string;
  json?: unknown;
  /** Something that should fail a CI job was found. */
  finding?: boolean;
  warning?: string;
}

export interface Question {
  /** What must follow the question's name. */
  subject?: string;
  answer(graph: Graph, subjects: string[], options: DiagramOptions): Answer;
}

function relative(file: string): string {
  return relativeSlashed('.', file);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function relativeSteps(steps: Step[]): Step[] {
  return steps.map((step) => ({ ...step, file: relative(step.file) }));
}

function describeStep({ file, line, kind, specifier }: Step): string {
  return specifier === undefined ? file : `${file}${line ? `:${line}` : ''}  ${kind} '${specifier}'`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export const QUESTIONS: Record<string, Question> = {
  why: {
    subject: 'a file or package',
    answer(graph, [target]) {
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
    answer(graph, _subjects, options) {
      const json = cycles(graph, options).map(({ files, loop }) => ({
        files: files.map(relative),
        loop: relativeSteps(loop),
      }));
      const text = json.flatMap(({ files, loop }, index) => {
        const inLoop = new Set(loop.map(({ file }) => file));
        const others = files.filter((file) => !inLoop.has(file));
        const steps = indented([...loop.map(describeStep), `back to ${loop[0].file}`]);
        return [
          `Cycle ${index + 1}: ${counted(files.length, 'file')}`,
          ...steps,
          ...(others.length > 0 ? ['  also in this group:', ...indented(indented(others))] : []),
        ];
      });
      const searched = graph.files.filter(({ file }) => options.packages || !isInstalled(file)).length;
      const warning =
        searched === 0 && graph.files.length > 0
          ? 'every file is in an installed package; pass --packages to look there'
          : undefined;
      return {
        json,
        text: json.length > 0 ? text : [`No cycles in ${counted(searched, 'file')}.`],
        finding: json.length > 0,
        warning,
      };
    },
  },
  unused: {
    subject: 'a folder',
    answer(graph, [dir]) {
      const json = unused(graph, dir).map(relative);
      return { json, text: json.length > 0 ? json : ['No unused files.'], finding: json.length > 0 };
    },
  },
  dependents: {
    subject: 'one or more files',
    answer(graph, changed) {
      const { files, entries, unknown } = dependents(graph, changed);
      if (unknown.length === changed.length && !unknown.some((file) => existsSync(file))) {
        throw failure('NOT_IN_GRAPH', `There is no file ${changed.join(' or ')}`, {
          cure: 'Name files by their paths from the working folder.',
        });
      }
      const json = { files: files.map(relative), entries: entries.map(relative), unknown: unknown.map(relative) };
      return {
        json,
        text: [
          `Affected files: ${files.length}`,
          ...indented(json.files),
          `Affected entries: ${entries.length}`,
          ...indented(json.entries),
        ],
        warning: unknown.length > 0 ? `not in the graph: ${json.unknown.join(', ')}` : undefined,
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
  dot: { answer: (graph, _subjects, options) => ({ text: dot(graph, options) }) },
  mermaid: { answer: (graph, _subjects, options) => ({ text: mermaid(graph, options) }) },
  html: { answer: (graph, _subjects, options) => ({ text: html(graph, options) }) },
};

export function render({ text, json }: Answer, asJson: unknown): string {
  if (typeof text === 'string') return text;
  return `${asJson ? JSON.stringify(json, null, 2) : text.map(printable).join('\n')}\n`;
}
