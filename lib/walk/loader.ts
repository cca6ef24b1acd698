import path from 'node:path';
import { CacheFolder } from '../cache/folder';
import { RecordCache, type Lookup, type Witness } from '../cache/record-cache';
import type { Step } from '../cache/transform-inputs';
import { getOwn } from '../collections';
import { describe, describeFinished } from '../describe/describe';
import { unplacedEdge } from '../describe/edges';
import type { Job, Tools } from '../describe/job';
import { contentsOf, draftOf, type Draft } from '../describe/read';
import { bareRecord, type FileRecord, type Subject } from '../describe/record';
import { Surroundings } from '../describe/surroundings';
import { languageAfterTransform } from '../languages/read';
import { languageOf } from '../languages/table';
import { languageInProject } from '../resolve/language';
import { Sheets } from '../sheets/sheets';
import type { Deps } from '../types';
import { CallerCaches, type Given, type Maker } from './caller-caches';
import type { WalkContext } from './context';
import { throughLastStage } from './last-stage';
import type { Loaded, Module } from './module';
import type { CacheEntry } from './options';
import { pathShownOf, type Transformer } from './transformer';

/** Gets a module's record: from the caller, from the cache folder, or by describing its file. */
export class Loader implements Maker {
  private readonly callers: CallerCaches;
  private readonly cache?: RecordCache;
  private readonly tools: Tools;
  private sheets?: Sheets;

  constructor(
    private readonly context: WalkContext,
    private readonly transformer: Transformer,
  ) {
    const { options, project, limits, extensions } = context;
    this.callers = new CallerCaches(context, this);
    this.tools = {
      detect: options.detect,
      cssModule: (file, source) => (this.sheets ??= new Sheets(context.resolver)).of(file, source),
      globalsOf: extensions.lastStage && ((source) => extensions.lastStage?.usesIn(source) ?? []),
    };
    if (!options.cacheDir) return;
    const folder = new CacheFolder(path.resolve(project.basedir, options.cacheDir), context.stamp, limits.maxCacheSize);
    this.cache = new RecordCache(folder, project, options);
  }

  /** Whether `load` reads the file, as opposed to taking what the caller handed in. */
  reads({ file, input }: Module): boolean {
    return input?.source === undefined && !getOwn(this.context.options.cache, file);
  }

  load(module: Module): Loaded | Promise<Loaded> {
    if (module.input?.source !== undefined) return this.make(module, module.input.source);
    return this.callers.load(module) ?? this.make(module);
  }

  /** Call with each row. */
  remember(module: Module, record: Loaded, deps: Deps): void {
    this.callers.remember(module, record, deps);
  }

  close(): void {
    this.cache?.close((warning) => this.context.host.emit('warning', warning));
  }

  make(module: Module, given?: Given): FileRecord | Promise<FileRecord> {
    const { context, cache } = this;
    const { options, project, limits, extensions } = context;
    const { file } = module;
    const chosen = this.transformer.choose(module);
    const last = extensions.lastStage ? chosen.filter((spec) => extensions.lastStage?.isStage(spec)) : [];
    const subject = context.subjectOf(module, last.length > 0 ? chosen.filter((spec) => !last.includes(spec)) : chosen);
    const contents = contentsOf(file, given ?? getOwn(options.fileCache, file), limits.maxFileSize);
    const draft = draftOf(project.tree, file, contents);
    const make = (witness?: Witness): FileRecord | Promise<FileRecord> =>
      describe(this.jobOf(module, subject, draft, witness));
    const steps = cache && this.stepsOf(module, subject);
    const announce: Lookup['announce'] = (stream, seenAs) => void context.host.emit('transform', stream, seenAs);
    const record =
      cache && steps
        ? cache.through({ subject, shownAs: pathShownOf(module), contents, draft, steps, announce }, make)
        : make();
    if (last.length === 0) return record;
    const run = (text: string): ReturnType<Transformer['run']> => this.transformer.run(module, last, Buffer.from(text));
    return Promise.resolve(record).then((made) => throughLastStage(context, subject, made, run));
  }

  fromEntry(module: Module, { source, deps, kinds }: CacheEntry): FileRecord {
    const { project, policy } = this.context;
    const { file } = module;
    const language = languageAfterTransform(source, languageInProject(project.tree, file, languageOf(file), source));
    const edges = Object.keys(deps ?? {}).map((id) => unplacedEdge(id, getOwn(kinds, id)));
    if (!policy.details && !policy.follow.has('amd') && !language.page)
      return bareRecord(source, language.name, 'commonJS', edges);
    const job = this.jobOf(module, this.context.subjectOf(module, []), { source, language, warnings: [] });
    return { ...describeFinished(job), edges };
  }

  private jobOf(module: Module, subject: Subject, draft: Draft, witness?: Witness): Job {
    const { policy, project } = this.context;
    return {
      subject,
      policy,
      draft,
      around: new Surroundings(project, subject.file),
      tools: this.tools,
      transform: (specs, input) => this.transformer.run(module, specs, input, witness),
    };
  }

  /** Gives nothing for a record that is not to be kept. An installed file that is only scanned would gain nothing. */
  private stepsOf(module: Module, { own, transforms, postTransforms }: Subject): Lookup['steps'] | undefined {
    const { policy, options } = this.context;
    const before = transforms.map((spec) => this.transformer.locate(module, spec));
    const after = postTransforms.map((spec) => this.transformer.locate(module, spec));
    const hook: Step[] = options.detect ? [[options.detect]] : [];
    const steps = [...before, ...hook, 'lowering' as const, ...after];
    const pays = steps.length > 1 || own || policy.strict || policy.goal === 'bundle';
    return pays && steps.every((step) => step !== undefined) ? steps : undefined;
  }
}
