import { existsSync } from 'node:fs';
import path from 'node:path';
import { getOwn, isRecord, listOf, remember } from '../collections';
import { badOption } from '../errors';
import { readText } from '../files/read';
import { DEFAULT_LIMITS } from '../limits';
import { isUrl } from '../paths';
import { Supervisor } from '../walk/supervisor';
import { Analyzers, type BuiltInAnalyzer } from './anna-analyzers';
import { copyAssets, resolveAsset, type ResolveAsset } from './anna-assets';
import { Results, parseResultPath, type ResultPath } from './anna-results';

/** Gives a list, a single item or nothing, or a promise of that. */
export type AnalyzeFunction = (sourceFile: string, sourceText: string, anna: Anna) => unknown;
export type Analyzer = AnalyzeFunction | { kind?: string; analyze: AnalyzeFunction };
export type FileTest = RegExp | string | ((sourceFile: string) => unknown);

/** An analyzer as `use` installed it. Its `analyze` goes on into the files that it finds. */
export interface InstalledAnalyzer {
  kind: string;
  path: string;
  test(sourceFile: string): unknown;
  analyze(sourceFile: string, sourceText: string): Promise<unknown[]>;
}

interface Use {
  installed: InstalledAnalyzer;
  resultPath: ResultPath;
  analyzeOne(sourceFile: string, sourceText: string, run: object): unknown;
}

/** One call of `analyze`. It keys the caches that last that long. */
interface Run {
  supervisor: Supervisor;
}

const PLURAL_KINDS: Record<string, string> = { dependency: 'dependencies', asset: 'assets' };

function predicateOf(test: FileTest): InstalledAnalyzer['test'] {
  if (typeof test === 'function') return test;
  if (typeof test === 'string') return (file) => file.includes(test);
  // `search` ignores the position that a global RegExp remembers.
  if (test instanceof RegExp) return (file) => file.search(test) >= 0;
  throw badOption('test', 'a RegExp, a string or a function', test);
}

/** The file that a result leads on to. */
function fileOf(item: unknown): string | undefined {
  const file = isRecord(item) ? (item.fileName ?? item.assetFile) : item;
  return typeof file === 'string' && path.isAbsolute(file) && !isUrl(file) ? file : undefined;
}

/** What makes two results the same. An object that says nothing about itself is like no other. */
function identityOf(item: unknown): unknown {
  if (!isRecord(item)) return item;
  if ('assetUrl' in item) return `${String(item.assetUrl)}\0${String(item.assetFile)}`;
  return item.toString && item.toString !== Object.prototype.toString ? String(item) : item;
}

function newRun(): Run {
  return { supervisor: new Supervisor(DEFAULT_LIMITS.timeout, () => undefined) };
}

/** Runs analyzers over files, and over the files that they find. */
export class Anna {
  static readonly Analyzers = Analyzers;
  static readonly copyAssets = copyAssets;
  static readonly resolveAsset = resolveAsset;

  readonly copyAssets = copyAssets;
  /** The asset analyzers call this, unless they were given their own. */
  resolveAsset: ResolveAsset = resolveAsset;
  private readonly uses: Use[] = [];

  static create(): Anna {
    return new Anna();
  }

  use(resultPath: string, test: FileTest, analyzer: Analyzer): this {
    if (typeof analyzer !== 'function' && typeof analyzer?.analyze !== 'function')
      throw badOption('analyzer', 'a function or { kind, analyze }', analyzer);
    const { kind = 'any' } = analyzer as { kind?: string };
    const use: Use = {
      resultPath: parseResultPath(resultPath),
      analyzeOne: (file, text, run) =>
        typeof analyzer === 'function'
          ? analyzer(file, text, this)
          : (analyzer as BuiltInAnalyzer<unknown>).analyze(file, text, this, run),
      installed: {
        kind: getOwn(PLURAL_KINDS, kind) ?? kind,
        path: resultPath,
        test: predicateOf(test),
        analyze: (file, text) => this.follow(use, file, text, newRun(), new Map()),
      },
    };
    this.uses.push(use);
    return this;
  }

  willAnalyze(sourceFile: string): boolean {
    return this.findAnalyzers(sourceFile).length > 0;
  }

  findAnalyzers(sourceFile: string): InstalledAnalyzer[] {
    return this.usesFor(sourceFile).map(({ installed }) => installed);
  }

  /** The shape of the result follows from the paths given to `use`; name it in `Result`. */
  async analyze<Result = Record<string, unknown>>(files: string | string[]): Promise<Result> {
    const results = new Results();
    const run = newRun();
    for (const entry of listOf(files).map((file) => path.resolve(file)))
      for (const use of this.usesFor(entry))
        results.store(use.resultPath, entry, await this.follow(use, entry, readText(entry), run, new Map()));
    return results.value as Result;
  }

  private usesFor(sourceFile: string): Use[] {
    return this.uses.filter(({ installed }) => installed.test(sourceFile));
  }

  /** All that an analyzer finds from a file, breadth first. A file that it does not take goes to the others of its kind. */
  private async follow(
    use: Use,
    entry: string,
    entryText: string,
    run: Run,
    done: Map<Use, Set<string>>,
  ): Promise<unknown[]> {
    const isNewTo = (taker: Use, file: string): boolean => {
      const files = remember(done, taker, () => new Set<string>());
      return files.size < files.add(file).size;
    };
    const found: unknown[] = [];
    const seen = new Set<unknown>();
    const take = (items: unknown[]): unknown[] => {
      const fresh = items.filter((item) => item != null && !seen.has(identityOf(item)));
      for (const item of fresh) {
        seen.add(identityOf(item));
        found.push(item);
      }
      return fresh;
    };
    isNewTo(use, entry);
    const queue = [entry];
    for (const [index, file] of queue.entries()) {
      const takers =
        index === 0 || use.installed.test(file)
          ? [use]
          : this.usesFor(file).filter(({ installed }) => installed.kind === use.installed.kind);
      for (const taker of takers) {
        // An analyzer may name a file that is yet to be made.
        if (index > 0 && !(isNewTo(taker, file) && existsSync(file))) continue;
        const text = index === 0 ? entryText : readText(file);
        if (taker !== use) take(await this.follow(taker, file, text, run, done));
        else {
          const items = await run.supervisor.watch('The analyzer', file, async () => use.analyzeOne(file, text, run));
          for (const next of take([items].flat()).map(fileOf)) if (next) queue.push(next);
        }
      }
    }
    return found;
  }
}
