// A record as it is stored.
import { isDeepStrictEqual } from 'node:util';
import type { FileRecord } from '../describe/record';
import { answerTo } from '../resolve/queries';
import type { Project } from '../resolve/project';
import { digestOfValue } from './digest';

/** A record without its source, and without `written` where that is at hand. */
export type PackedRecord = Omit<FileRecord, 'source' | 'written'> & { written?: string };

const digestsOfOptions = new WeakMap<object, string>();

/** What the project answers now to the questions of a record. */
export function answersTo({ questions }: Pick<FileRecord, 'questions'>, project: Project, file: string): string {
  const digests = questions.map((question) => {
    const answer = answerTo(question, project, file);
    if (answer === undefined) return '';
    if (typeof answer !== 'object' || answer === null) return digestOfValue(answer);
    if (!digestsOfOptions.has(answer)) digestsOfOptions.set(answer, digestOfValue(answer));
    return digestsOfOptions.get(answer);
  });
  return digests.join();
}

/** The literals of a RequireJS configuration may be more than JSON can hold. */
export function canKeep({ failure, unpredictable, requireConfigs = [] }: FileRecord): boolean {
  if (failure || unpredictable) return false;
  try {
    return requireConfigs.every((config) => isDeepStrictEqual(config, JSON.parse(JSON.stringify(config))));
  } catch {
    return false;
  }
}

/** `known` is the text that `unpack` will be given. */
export function pack(record: FileRecord, known: string): PackedRecord {
  const packed = {
    ...record,
    source: undefined,
    facts: undefined,
    written: record.written === known ? undefined : record.written,
  };
  return packed;
}

export function unpack(packed: PackedRecord, source: string, known: string): FileRecord {
  return { ...packed, source, written: packed.written ?? known };
}
