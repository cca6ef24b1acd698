import { fstatSync, statSync } from 'node:fs';
import path from 'node:path';
import { getOwn } from '../collections';
import { failure } from '../errors';
import { build } from '../graph/graph';
import { projectFiles } from '../graph/project-files';
import { isAsset } from '../languages/language';
import { languageOf } from '../languages/table';
import { isInstalled } from '../paths';
import { usageError } from '../spelling';
import type { Warn } from '../types';
import { runCommand, type Session } from './command';
import { QUESTIONS, render } from './graph-answers';
import { ROW_INPUT_FLAGS, inputRows } from './row-input';
import { walkOptions } from './walk-flags';

const PICTURES = ['dot', 'mermaid', 'html'];
const SOCKET_WAIT_MS = 300;

/** A program that starts this one gives it a socket whether or not it means to write, so there only data can tell. */
async function hasPipedRows(): Promise<boolean> {
  const input = fstatSync(0);
  if (input.isCharacterDevice()) return false;
  if (input.isFIFO() || input.isFile()) return true;
  const { stdin } = process;
  await new Promise((resolve) => {
    setTimeout(resolve, SOCKET_WAIT_MS).unref();
    stdin.once('readable', resolve).once('end', resolve);
  });
  if (stdin.readableLength === 0) stdin.destroy();
  return stdin.readableLength > 0;
}

/** How many operands are the question's own; the rest are entries. */
async function countSubjects(name: string, operands: string[], namedEntries: string[]): Promise<number> {
  if (!QUESTIONS[name].subject) return 0;
  if (name !== 'dependents' || operands.length < 2) return 1;
  return namedEntries.length > 0 || (await hasPipedRows()) ? operands.length : operands.length - 1;
}

/** A folder stands for every source file in it. */
function expandEntry(entry: string, warn: Warn): string[] {
  if (!statSync(entry, { throwIfNoEntry: false })?.isDirectory()) return [entry];
  const files = projectFiles(entry, warn).filter((file) => !isAsset(languageOf(file)));
  if (files.length === 0)
    throw failure('NO_ENTRY', `The directory ${entry} holds no source files`, {
      cure: 'Name an entry file, or a folder of sources.',
    });
  // Pages and outer stylesheets come first, since they tell how the files that they load resolve.
  const rank = (file: string): number =>
    languageOf(file).page ? 0 : languageOf(file).sheet ? file.split(path.sep).length : 1;
  return files.sort((a, b) => rank(a) - rank(b));
}

async function run(session: Session): Promise<void> {
  const { entry = [], json, ...options } = session.options;
  const [name = '', ...operands] = session.operands;
  const question = getOwn(QUESTIONS, name);
  if (!question)
    throw usageError(
      `${name ? `Unknown question '${name}'` : 'Name a question'}; there are ${Object.keys(QUESTIONS).join(', ')}`,
    );
  if (question.subject && operands.length === 0) throw usageError(`${name} needs ${question.subject}`);
  if (json && PICTURES.includes(name)) throw usageError(`${name} has no --json form`);

  const warn: Warn = (warning) => session.report.note(warning);
  const subjects = operands.splice(0, await countSubjects(name, operands, entry as string[]));
  const entries = [...(entry as string[]), ...operands].flatMap((named) => expandEntry(named, warn));
  const walk = walkOptions({ all: !options.follow, details: true, ...options });
  // These answers do not depend on what is inside installed packages, so those are not walked.
  const ownFilesOnly = name === 'unused' || (name === 'cycles' && !options.packages);
  if (ownFilesOnly && !entries.some((file) => isInstalled(path.resolve(file))))
    walk.postFilter = (_id, file) => !file || !isInstalled(file);
  const graph = await build(inputRows(session, entries, walk), { ...walk, attachments: name !== 'cycles' });
  if (name === 'unused') projectFiles(subjects[0], warn);
  const answer = question.answer(graph, subjects, options);
  if (answer.warning) session.report.warn(answer.warning);
  // Set before writing, so that a reader who stops early does not turn a finding into a success.
  process.exitCode = answer.finding ? 1 : 0;
  session.output.write(render(answer, json));
}

runCommand({
  name: 'module-graph',
  usage: `Usage: module-graph <question> [entries] [options]

Walks the entry files or folders with every kind of edge, or reads rows from standard input, and answers:

  why <file or package>   the shortest chain from an entry
  cycles                  each group of mutually dependent files; exit 1 if there is one
  unused <dir>            files there that no entry reaches; exit 1 if there is one
  dependents <file>...    files and entries that a change affects; without --entry or
                          piped rows, the last name is the entry
  packages                files and bytes by installed package
  dot, mermaid, html      a picture of the graph`,
  flags: {
    json: { type: 'switch', help: 'print the answer as JSON' },
    entry: { type: 'list', short: 'e', value: 'FILE', help: 'an entry' },
    types: { type: 'switch', help: 'cycles: count type-only edges' },
    dynamic: { type: 'switch', help: 'cycles: count import() and lazy globs' },
    packages: { type: 'switch', help: 'cycles: look inside installed packages' },
    depth: { type: 'number', value: 'DEPTH', help: 'dot, mermaid: merge files into their folders at this depth' },
    literals: { type: 'switch', help: 'count string literals that name an existing file as uses' },
    ...ROW_INPUT_FLAGS,
  },
  run,
});
