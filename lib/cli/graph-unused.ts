import path from 'node:path';
import { describePlace } from '../errors';
import { FileTree } from '../files/tree';
import type { PossiblyUsed } from '../graph/unused/evidence';
import { verdicts, type Verdicts } from '../graph/unused/unused';
import { isInside } from '../paths';
import { counted, relative, staleWarnings, type Answer, type Question } from './graph-question';

const MOST_CANDIDATES = 5;

function listPossiblyUsed(found: PossiblyUsed[]): Answer {
  const json = found.map((item) => ({ ...item, file: relative(item.file), from: item.from && relative(item.from) }));
  const text = json.map(
    ({ file, reason, from, line, column }) =>
      `${file}  ${reason}${from ? ` (${describePlace({ file: from, line, column })})` : ''}`,
  );
  return { json, text: text.length > 0 ? text : ['No possibly used files.'] };
}

function missedEntryWarnings(doubt: ReturnType<Verdicts['doubt']>): string[] {
  if (!doubt) return [];
  const names = doubt.candidates
    .slice(0, MOST_CANDIDATES)
    .map(({ file, reaches }) => `${relative(file)} (reaches ${counted(reaches, 'file')})`);
  return [
    `${doubt.listed} of ${counted(doubt.sources, 'source')} would be unused, so an entry has probably been missed. ` +
      `The likeliest: ${names.join(', ')}. Name one with --entry FILE, and add --discover to keep the project's own entries`,
  ];
}

export const UNUSED: Question = {
  subject: 'a folder',
  ownFiles: true,
  passesExcluded: true,
  answer(graph, { subjects: [dir], options, excludes, baseline, updates, warn }) {
    const tree = new FileTree();
    const ignored = [options.output, options.baseline];
    const { unused, possiblyUsed, doubt } = verdicts(graph, dir, { warn, ignored });
    const possible = possiblyUsed.filter(({ file }) => !excludes(file));
    if (options.possiblyUsed) return listPossiblyUsed(possible);
    const root = tree.realPath(path.resolve(dir));
    const found = unused.filter((file) => !excludes(file));
    const admitted = baseline?.admittedUnused();
    const fresh = found.filter((file) => !admitted?.(file));
    const json = updates ? [] : fresh.map(relative);
    const stale = baseline?.setUnused(found, (file) => isInside(root, file)) ?? [];
    const none = found.length > 0 ? `No new unused files; the baseline admits ${found.length}.` : 'No unused files.';
    const note = `${counted(possible.length, 'file')} that no entry reaches ${possible.length === 1 ? 'is' : 'are'} possibly used; --possibly-used tells why`;
    return {
      json,
      text: json.length > 0 ? json : [none],
      finding: json.length > 0,
      notes: possible.length > 0 ? [note] : [],
      warnings: [...(updates ? [] : staleWarnings(stale.map(relative))), ...missedEntryWarnings(doubt(fresh))],
    };
  },
};
