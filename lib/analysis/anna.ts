import path from 'node:path';
import { isRecord, listOf } from '../collections';
import { badOption, failure } from '../errors';
import { readText } from '../files/read';
import { DEFAULT_LIMITS } from '../limits';
import { Supervisor } from '../walk/supervisor';
import { Analyzers } from './anna-analyzers';
import { copyAssets, resolveAsset } from './anna-assets';
import { Results, parseResultPath, type ResultPath } from './anna-results';

export type AnalyzeFunction = (
  sourceFile: string,
  sourceText: string,
  anna: Anna,
) => unknown[] | PromiseLike<unknown[]>;
export type Analyzer = AnalyzeFunction | { kind?: string; analyze: AnalyzeFunction };
export type FileTest = RegExp | string | ((sourceFile: string) => unknown);

interface Use {
  resultPath: ResultPath;
  accepts: (file: string) => unknown;
  analyzer: {
    kind?: string;
    analyze(sourceFile: string, sourceText: string, anna: Anna, run: object): ReturnType<AnalyzeFunction>;
  };
}

function predicateOf(test: FileTest): Use['accepts'] {
  if (typeof test === 'function') return test;
  if (typeof test === 'string') return (file) => file.includes(test);
  // `search` ignores the position that a global RegExp remembers.
  if (test instanceof RegExp) return (file) => file.search(test) >= 0;
  throw badOption('test', 'a RegExp, a string or a function', test);
}

/** The file that a result leads on to. */
function fileOf(item: unknown): string | undefined {
  const file = isRecord(item) ? item.assetFile : item;
  return typeof file === 'string' && path.isAbsolute(file) ? file : undefined;
}

function identityOf(item: unknown): string | undefined {
  return isRecord(item) && 'assetUrl' in item ? `${String(item.assetUrl)}\0${String(item.assetFile)}` : fileOf(item);
}

/** Runs analyzers over files, and over the files that they find. */
export class Anna {
  static readonly Analyzers = Analyzers;
  static readonly copyAssets = copyAssets;
  static readonly resolveAsset = resolveAsset;

  readonly copyAssets = copyAssets;
  readonly resolveAsset = resolveAsset;
  private readonly uses: Use[] = [];

  static create(): Anna {
    return new Anna();
  }

  use(resultPath: string, test: FileTest, analyzer: Analyzer): this {
    const asObject =
      typeof analyzer === 'function'
        ? { analyze: (file: string, text: string, anna: Anna) => analyzer(file, text, anna) }
        : analyzer;
    if (typeof asObject?.analyze !== 'function')
      throw badOption('analyzer', 'a function or { kind, analyze }', analyzer);
    this.uses.push({ resultPath: parseResultPath(resultPath), accepts: predicateOf(test), analyzer: asObject });
    return this;
  }

  /** The shape of the result follows from the paths given to `use`; name it in `Result`. */
  async analyze<Result = Record<string, unknown>>(files: string | string[]): Promise<Result> {
    const results = new Results();
    const supervisor = new Supervisor(DEFAULT_LIMITS.timeout, () => undefined);
    const done = new Map(this.uses.map((use) => [use, new Set<string>()]));
    const queue = listOf(files).map((file) => ({ file: path.resolve(file), uses: this.uses }));
    for (const { file, uses } of queue) {
      let text: string | undefined;
      for (const use of uses) {
        if (done.get(use)?.has(file) || !use.accepts(file)) continue;
        done.get(use)?.add(file);
        const source = (text ??= readText(file));
        const items: unknown =
          (await supervisor.watch('The analyzer', file, async () =>
            use.analyzer.analyze(file, source, this, results),
          )) ?? [];
        if (!Array.isArray(items))
          throw failure('HOOK_FAILED', `An analyzer gave no array for ${file}`, {
            file,
            cure: 'Return an array, or a promise of one.',
          });
        results.store(use.resultPath, file, items, identityOf);
        const sameKind = this.uses.filter(({ analyzer }) => analyzer.kind === use.analyzer.kind);
        for (const next of items.map(fileOf)) if (next) queue.push({ file: next, uses: sameKind });
      }
    }
    return results.value as Result;
  }
}
