import { isAscii } from 'node:buffer';
import type { Contents } from '../describe/read';
import type { FileRecord, Subject } from '../describe/record';
import type { Project } from '../resolve/project';
import type { Transformed } from '../transform/types';
import { digestOf, digestOfValue } from './digest';
import { answersTo, canKeep, pack, unpack, type PackedRecord } from './packed';
import type { Store } from './store';

interface Stored {
  record: PackedRecord;
  /** The source is the text that the record was made of. */
  isAsGiven: boolean;
  answers: string;
}

type Make = () => FileRecord | Promise<FileRecord>;

/** Text with a lone surrogate would get the digest of another. */
function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}

function textOf(bytes: Buffer): string {
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

/** Keeps our own work on a text. Each method gives what was kept, or else keeps what `make` gives. */
export class RecordCache {
  constructor(
    private readonly store: Store,
    private readonly project: Project,
  ) {}

  /** `data` is what the contents were decoded from. */
  described(subject: Subject, contents: Contents, data: string | Buffer, make: Make): ReturnType<Make> {
    if (typeof data === 'string' && !isWellFormed(data)) return make();
    const { file, own, unparsed, leaf, loadedByAmd } = subject;
    const { source, transformed, announced, warnings } = contents;
    const more = announced.length + warnings.length > 0 ? digestOfValue([announced, warnings]) : '';
    const digest = [
      digestOf(data),
      typeof data,
      source.language.name,
      own,
      unparsed,
      leaf,
      loadedByAmd,
      transformed,
      more,
    ].join();
    return this.through(file, 'record', digest, source.text, make);
  }

  afterPostTransforms(
    subject: Subject,
    lowered: FileRecord,
    { bytes, deps }: Transformed,
    make: Make,
  ): ReturnType<Make> {
    const { source, written } = lowered;
    if (!isWellFormed(source) || !isWellFormed(written)) return make();
    const digest = digestOfValue([
      subject,
      pack(lowered, written),
      digestOf(source),
      digestOf(written),
      digestOf(bytes),
      deps,
    ]);
    return this.through(subject.file, 'final', digest, written, make);
  }

  async textForOldParsers(file: string, source: string, make: () => Promise<string>): Promise<string> {
    if (!isWellFormed(source)) return make();
    const key = { file, stage: 'older', digest: digestOf(source), needs: [] };
    const found = this.store.get(key, ({ body }) => textOf(body));
    if (found !== undefined) return found;
    const text = await make();
    this.store.set(key, '', text);
    return text;
  }

  private through(file: string, stage: string, digest: string, text: string, make: Make): ReturnType<Make> {
    const { store, project } = this;
    const key = { file, stage, digest, needs: [] };
    const found = store.get(key, ({ data, body }) => {
      const { record, isAsGiven, answers } = JSON.parse(data) as Stored;
      return answers === answersTo(record, project, file)
        ? unpack(record, isAsGiven ? text : textOf(body), text)
        : undefined;
    });
    if (found) return found;
    const keep = (record: FileRecord): FileRecord => {
      const { source } = record;
      if (!canKeep(record) || !isWellFormed(source)) return record;
      const stored: Stored = {
        record: pack(record, text),
        isAsGiven: source === text,
        answers: answersTo(record, project, file),
      };
      store.set(key, JSON.stringify(stored), stored.isAsGiven ? '' : source);
      return record;
    };
    const record = make();
    return record instanceof Promise ? record.then(keep) : keep(record);
  }
}
