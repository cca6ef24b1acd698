import path from 'node:path';
import { REFERENCE_PACKAGE } from '../detect/script/annotations';
import { adopt, badOption, describePlace, failure, inFile, messageOf, type ErrorDetails } from '../errors';
import { readBytes, readText } from '../files/read';
import type { FileTree } from '../files/tree';
import { isCode, isMarkup } from '../languages/language';

import { knownLanguageOf } from '../languages/table';
import { limitsFrom, type Limits } from '../limits';
import { extensionOf } from '../paths';
import { codeFrame, locator } from '../position';
import { didYouMean } from '../resolve/not-found';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { idOfRow, isRow, refuseMerged } from '../rows/fields';
import { sourceOfRow } from '../rows/source';
import type { Row, Warning } from '../types';
import type { WalkHost } from '../walk/context';
import { Pace } from '../walk/pace';
import { Supervisor, callSyncHook } from '../walk/supervisor';
import { compileFilter, type KeywordFilter } from './filter-expression';
import { inRunOrder, targetsInRunOrder, type Runnable } from './run-order';

type ResolveCallback = (error?: Error | null, file?: string | null) => void;

export interface ReferenceOptions extends Partial<Limits> {
  /** How referenced files are read; `false` gives `source: null`. Default: `'text'`. */
  readMode?: 'text' | 'binary' | false;
  /** Functions or expressions, all of which must pass. */
  filter?: string | KeywordFilter | (string | KeywordFilter)[];
  resolve?: (id: string, parent: { filename: string; basedir: string }, callback: ResolveCallback) => void;
  /** The package whose calls are annotations. Default: `'static-reference'`. */
  referencePackage?: string;
  signal?: AbortSignal;
}

export interface ReferenceRow {
  id: string;
  file: string;
  source: string | Buffer | null;
  deps: Record<string, never>;
}

export interface ReferenceEvents {
  filtered: [file: string, path: string, keywords: string[]];
  ignoreInput: [row: Row];
  warning: [warning: Warning];
}

interface Reference {
  id: string;
  keywords: string[];
  line: number;
  column: number;
}

interface Annotated extends Runnable {
  references: Reference[];
}

/** Gathers the annotations of rows, without their sources, and then gives the referenced files in run order. */
export class ReferenceCollector {
  private readonly modules: Annotated[] = [];
  /** A row that comes twice counts once. */
  private readonly annotated = new Set<string>();
  private readonly limits: Limits;
  private readonly filters: KeywordFilter[];
  private readonly supervisor: Supervisor;
  private readonly resolver: Resolver;

  constructor(
    private readonly options: ReferenceOptions,
    private readonly host: WalkHost,
    tree?: FileTree,
  ) {
    this.resolver = new Resolver(new Project({ conditions: ['node'], tsconfig: false }, tree));
    const { readMode = 'text', filter } = options;
    if (!['text', 'binary', false].includes(readMode))
      throw badOption('readMode', "'text', 'binary' or false", readMode);
    this.limits = limitsFrom(options);
    this.supervisor = new Supervisor(this.limits.timeout, (error) => host.abort(error));
    this.filters = [filter ?? []].flat().map((item) => {
      if (typeof item === 'string') return compileFilter(item, this.limits.maxNesting);
      if (typeof item !== 'function') throw badOption('filter', 'a function, an expression or an array of them', item);
      return item;
    });
  }

  add(row: unknown): void {
    if (!isRow(row)) {
      this.host.emit('ignoreInput', row);
      return;
    }
    refuseMerged(row, 'The search for references');
    const text = sourceOfRow(row, this.resolver.project.tree, this.limits.maxNesting);
    const { file, source, language } = text;
    let references: Reference[] = [];
    if (source !== undefined && (isCode(language) || isMarkup(language))) {
      const { referencePackage = REFERENCE_PACKAGE } = this.options;
      const locate = locator(source.text);
      references = inFile(file, source.text, () => source.annotations(referencePackage)).map(
        ({ path: id, keywords, offset }) => ({ id, keywords, ...locate(offset) }),
      );
    } else {
      this.host.emit('ignoreInput', row);
    }
    const identity = JSON.stringify([idOfRow(row), references]);
    if (references.length > 0 && this.annotated.size === this.annotated.add(identity).size) references = [];
    this.modules.push({
      id: idOfRow(row),
      file,
      entry: Boolean(row.entry),
      order: row.order,
      targets: targetsInRunOrder(row, text),
      references,
    });
  }

  async *rows(): AsyncGenerator<ReferenceRow> {
    const pace = new Pace();
    const given = new Set<string>();
    const annotated = this.modules.some(({ references }) => references.length > 0);
    for (const { file: from, references } of annotated ? inRunOrder(this.modules) : []) {
      for (const reference of references) {
        while (pace.due()) await pace.turn();
        // A file that is filtered out need not exist, but a bare package name tells no extension before the lookup.
        const named = knownLanguageOf(reference.id) !== undefined || /^[./].*\.\w+$/.test(reference.id);
        if (named && !this.passes(from, reference, reference.id)) continue;
        const file = await this.locate(from, reference);
        if ((!named && !this.passes(from, reference, file)) || given.has(file)) continue;
        given.add(file);
        yield { id: file, file, source: this.read(file, from, reference), deps: {} };
      }
    }
  }

  stop(): void {
    this.supervisor.close();
  }

  private passes(from: string, { id, keywords }: Reference, name: string): boolean {
    const seen = [extensionOf(name).slice(1), ...keywords, `:${path.basename(name)}:`];
    if (callSyncHook('filter', from, () => this.filters.every((filter) => filter([...seen])))) return true;
    this.host.emit('filtered', from, id, seen);
    return false;
  }

  private async locate(filename: string, reference: Reference): Promise<string> {
    const { id } = reference;
    const basedir = path.dirname(filename);
    const hook = this.options.resolve;
    let cause: unknown;
    if (hook) {
      const [error, file] = await this.supervisor.callHook<Parameters<ResolveCallback>>(
        'resolve',
        filename,
        (callback) => hook(id, { filename, basedir }, callback),
      );
      if (file && !error) return file;
      cause = error;
    } else {
      try {
        const found = this.resolver.resolve({ id, kind: 'resolve' }, { file: filename, dir: basedir });
        if (typeof found === 'object') return found.file;
      } catch (error) {
        cause = error;
      }
    }
    const place = placeOf(filename, reference);
    const reason = cause ? `: ${messageOf(cause)}` : didYouMean(this.resolver.project, id, basedir);
    throw failure('MODULE_NOT_FOUND', `Cannot find module '${id}', referenced at ${describePlace(place)}${reason}`, {
      ...place,
      cause,
      cure: 'Correct the path in the annotation, or create the file.',
    });
  }

  private read(file: string, from: string, reference: Reference): ReferenceRow['source'] {
    const { readMode = 'text' } = this.options;
    const { maxFileSize } = this.limits;
    try {
      if (readMode === 'text') return readText(file, maxFileSize, (warning) => this.host.emit('warning', warning));
      return readMode ? readBytes(file, maxFileSize) : null;
    } catch (thrown) {
      const place = placeOf(from, reference);
      const error = adopt(thrown, 'READ_FAILED');
      throw Object.assign(error, place, { message: `${error.message}, referenced at ${describePlace(place)}` });
    }
  }
}

/** The source is gone by now, so the frame comes from the file, if that still holds the annotation there. */
function placeOf(file: string, { id, line, column }: Reference): ErrorDetails {
  try {
    const frame = codeFrame(readText(file), { line, column });
    return { file, line, column, frame: frame.includes(id) ? frame : undefined };
  } catch {
    return { file, line, column };
  }
}
