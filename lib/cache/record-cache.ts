import { isAscii } from 'node:buffer';
import type { EventEmitter } from 'node:events';

import type { FileRecord, Subject } from '../describe/record';
import { messageOf } from '../errors';
import type { Source } from '../languages/source';
import type { Project } from '../resolve/project';
import type { TransformStream } from '../transform/types';
import type { Warn } from '../types';
import { digestOf } from './digest';
import { variablesReadBy } from './environment';
import type { CacheFolder } from './folder';
import { Unidentified } from './identity';
import { answersTo, canKeep, pack, unpack, type PackedRecord } from './packed';
import { noteRun, replay, type Run } from './runs';
import { Store } from './store';
import { TransformInputs, type Step } from './transform-inputs';

interface Stored {
  record: PackedRecord;
  /** The source is the file's own text. */
  isAsRead: boolean;
  runs: Run[];
  /** The variables that were named in what one step gave to the next. */
  variables: string[];
  /** Stands for the inputs that are only known once the record is made. */
  inputs: string;
}

/** Is told of each transform that starts. */
export type TransformListener = (stream: TransformStream, file: string, input: Buffer) => void;

export interface Lookup {
  subject: Subject;
  /** The path that transforms are given. */
  shownAs: string;
  contents: string | Buffer;
  source: Source;
  steps: (Step | 'lowering')[];
  /** Emits the `transform` event. */
  announce(stream: EventEmitter, file: string): void;
}

type Make = (listener?: TransformListener) => FileRecord | Promise<FileRecord>;

/** Keeps records in a folder. No fault of that folder's fails a walk. */
export class RecordCache {
  private readonly store: Store;
  private knownInputs?: TransformInputs;
  private readonly unidentified = new Set<string>();
  private isClosed = false;

  constructor(
    private readonly folder: CacheFolder,
    private readonly project: Project,
    private readonly flags: object,
  ) {
    this.store = new Store(folder, (files) => this.inputs.ofCode(files));
  }

  private get inputs(): TransformInputs {
    return (this.knownInputs ??= new TransformInputs(this.project.basedir, this.flags));
  }

  /** The record that was kept, if nothing that went into it has changed. Or else that of `make`, which is then kept. */
  through(lookup: Lookup, make: Make): FileRecord | Promise<FileRecord> {
    const { file } = lookup.subject;
    const { text } = lookup.source;
    const usesCode = lookup.steps.some((step) => step !== 'lowering');
    const key = this.keyOf(lookup, usesCode);
    if (key === undefined) return make();
    const found = this.store.get(key, usesCode);
    const stored = found && (JSON.parse(found.data) as Stored);
    if (found && stored && stored.inputs === this.laterInputs(stored, file) && replay(stored.runs, lookup.announce)) {
      const source = stored.isAsRead ? text : found.text.toString(isAscii(found.text) ? 'latin1' : 'utf8');
      return unpack(stored.record, source, usesCode ? source : text);
    }
    const runs: Run[] = [];
    const variables = new Set<string>();
    const keep = (record: FileRecord): FileRecord => {
      const { source } = record;
      if (!canKeep(record) || !isWellFormed(source) || (usesCode && !this.inputs.heldStill(runs))) return record;
      const isAsRead = source === text;
      const made = { record: pack(record, usesCode ? source : text), isAsRead, runs, variables: [...variables] };
      const data: Stored = { ...made, inputs: this.laterInputs(made, file) };
      this.store.set(key, usesCode, JSON.stringify(data), isAsRead ? '' : source);
      return record;
    };
    const record = make((stream, seenAs, input) => {
      runs.push(noteRun(stream, seenAs));
      if (input.includes('env')) for (const name of variablesReadBy(input.toString('latin1'))) variables.add(name);
    });
    return record instanceof Promise ? record.then(keep) : keep(record);
  }

  /** Writes what is new, also after a walk that failed. */
  close(warn: Warn): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const { dir } = this.folder;
    const notCached = (message: string): void => warn({ code: 'NOT_CACHED', file: dir, message });
    if (this.unidentified.size > 0)
      notCached(
        `Files that go through ${[...this.unidentified].sort().join(' or ')} are not cached, since it cannot be identified; give the transform by its module's name with plain options, or set a cacheKey property on the function`,
      );
    try {
      const code = this.store.hasNewCode ? this.inputs.loadedCode() : undefined;
      if (code?.stale)
        notCached(
          `Transformed files are not cached, since ${code.stale} changed while it was in use; start the build again`,
        );
      this.store.save(code?.stale ? undefined : code?.files);
    } catch (error) {
      const message = `The cache in ${dir} cannot be written (${messageOf(error)}); free some space, or name a folder that you may write to`;
      warn({ code: 'CACHE_NOT_WRITTEN', file: dir, message });
    }
  }

  private keyOf({ subject, shownAs, contents, source, steps }: Lookup, usesCode: boolean): string | undefined {
    const { file, own, unparsed, leaf, loadedByAmd } = subject;
    // Text with a lone surrogate would get the digest of another.
    if (typeof contents === 'string' && !isWellFormed(contents)) return undefined;
    const plain = [digestOf(contents), typeof contents, source.language.name, own, unparsed, leaf, loadedByAmd].join();
    try {
      return `${file}\0${usesCode ? digestOf([plain, shownAs, ...this.inputs.before(steps, shownAs, source.text)].join()) : plain}`;
    } catch (error) {
      if (!(error instanceof Unidentified)) throw error;
      return void this.unidentified.add(error.message);
    }
  }

  private laterInputs({ record, runs, variables }: Omit<Stored, 'inputs'>, file: string): string {
    return answersTo(record, this.project, file) + (runs.length > 0 ? this.inputs.after(runs, variables) : '');
  }
}

function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}
