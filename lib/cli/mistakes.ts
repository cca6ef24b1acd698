// What a newcomer is likely to get wrong with module-deps, each with the next step.
import { existsSync } from 'node:fs';
import { writtenSourceOf, type FileRecord } from '../describe/record';
import { languageNamed, knownLanguageOf } from '../languages/table';
import { DEFAULT_LIMITS } from '../limits';
import { shortPath } from '../messages';
import { isUrl } from '../paths';
import { usageError } from '../spelling';
import type { Extensions } from '../walk/extensions';
import type { Session } from './command';
import { isPipe } from './output';

// Importing module-graph's own table would load the whole graph into this command.
const QUESTIONS = ['why', 'cycles', 'unused', 'dependents', 'packages', 'entries', 'dot', 'mermaid', 'html'];

/** For a first operand that led to no file. */
export function questionError([first, ...rest]: string[], { file }: { file?: string }): Error | undefined {
  if (!QUESTIONS.includes(first) || (file !== undefined && existsSync(file))) return undefined;
  return usageError(`'${first}' is no file here. For the question, run: module-graph ${[first, ...rest].join(' ')}`);
}

export function warnOfScriptOutput({ options: { output }, report }: Session): void {
  if (typeof output === 'string' && knownLanguageOf(output)?.dialect)
    report.warn(
      `${output} gets rows of JSON, not a bundle; for that, run module-deps ENTRY | browser-pack > ${output}`,
    );
}

function faultForPacker(record: FileRecord): string | undefined {
  if (record.format === 'esm' || languageNamed(record.language).dialect?.plain === false) return 'is not CommonJS';
  const script = record.written.includes('import')
    ? writtenSourceOf(record, DEFAULT_LIMITS.maxNesting).script
    : undefined;
  try {
    const lost = script?.edges().edges.find(({ id, kind }) => kind === 'dynamic' && !isUrl(id));
    return lost && `has an import() of '${lost.id}', which is not followed`;
  } catch {
    // The walk was told not to read it.
    return undefined;
  }
}

/** Who reads a pipe cannot be told, so this keeps quiet where a flag shows that the rows are no bundle's. */
export function watchForPacker({ options, report }: Session): Extensions {
  const isForOthers = ['commonjs', 'production', 'output', 'ndjson', 'details', 'all', 'follow'].some(
    (name) => options[name],
  );
  if (isForOthers || !isPipe(1)) return {};
  let hasWarned = false;
  return {
    shapeRow(row, record) {
      const fault = hasWarned ? undefined : faultForPacker(record);
      if (fault) {
        hasWarned = true;
        report.warn(`${shortPath(row.file)} ${fault}; if these rows go to browser-pack, add --commonjs`);
      }
      return row;
    },
  };
}
