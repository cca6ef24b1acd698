import path from 'node:path';
import { providedIn } from '../bundle/packer-globals';
import { Cache } from '../cache/cache';
import { CacheFolder } from '../cache/folder';
import type { RecordCache } from '../cache/record-cache';
import { getOwn } from '../collections';
import { afterPostTransforms, describe, describeAsItIs, textForOldParsers } from '../describe/describe';
import { requiredBy, withMoreEdges } from '../describe/edges';
import { bytesOf, contentsOf, transformedContents, type Contents } from '../describe/read';
import { bareRecord, type Environment, type FileRecord, type Subject } from '../describe/record';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { Script } from '../detect/script/script';
import type { DepstreamError } from '../errors';
import { languageNamed, languageOf } from '../languages/table';
import { transformedSource } from '../languages/transformed';
import { unplacedEdge } from '../policy';
import { languageInProject } from '../resolve/language';
import { ProjectQueries } from '../resolve/queries';
import { Sheets } from '../sheets/sheets';
import type { Transformed, TransformSpec } from '../transform/types';
import type { Deps } from '../types';
import { CallerCaches, type Given, type Maker } from './caller-caches';
import type { WalkContext } from './context';
import type { Loaded, Module } from './module';
import type { CacheEntry } from './options';
import type { Chain, Transformer } from './transformer';

/** Most transforms parse only CommonJS. */
function withPostTransformAdvice(
  error: DepstreamError,
  file: string,
  { source: { script } }: Contents,
): DepstreamError {
  if (!error.cure?.startsWith('The transform ') || !script || (script.dialect.plain && script.isCommonJs()))
    return error;
  const advice = `If it reads only plain JavaScript, which ${path.basename(file)} is not, run it after lowering: --commonjs --post-transform.`;
  return Object.assign(error, { cure: `${error.cure} ${advice}` });
}

/** Gets a module's record: from the caller, from the cache folder, or by describing its file. */
export class Loader implements Maker {
  private readonly callers: CallerCaches;
  private readonly cache?: Cache;
  /** What a `detect` hook depends on is unknown. */
  private readonly records?: RecordCache;
  private sheets?: Sheets;

  constructor(
    private readonly context: WalkContext,
    private readonly transformer: Transformer,
  ) {
    const { options, project, limits } = context;
    this.callers = new CallerCaches(context, this);
    if (!options.cacheDir) return;
    const folder = new CacheFolder(path.resolve(project.basedir, options.cacheDir), context.stamp, limits.maxCacheSize);
    const isPlugin = context.extensions.globalsTransform !== undefined;
    this.cache = new Cache(folder, project, { basedir: project.basedir, flags: options, isPlugin });
    if (!options.detect) this.records = this.cache.records;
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
    this.context.extensions.site?.note(module.file, record, deps);
  }

  close(): void {
    this.cache?.close((warning) => this.context.host.emit('warning', warning));
  }

  /** The way of a file: read, transform, describe, and the transforms after lowering. */
  make(module: Module, given?: Given): FileRecord | Promise<FileRecord> {
    const { context } = this;
    const { options, project, limits, extensions } = context;
    const { file } = module;
    const chosen = this.transformer.choose(module);
    const packers = chosen.filter((spec) => extensions.globalsTransform?.matches(spec));
    const transforms = packers.length > 0 ? chosen.filter((spec) => !packers.includes(spec)) : chosen;
    const subject = context.subjectOf(module);
    const data = bytesOf(file, given ?? getOwn(options.fileCache, file), limits.maxFileSize);
    const contents = contentsOf(project.tree, file, data, limits.maxNesting);
    const record =
      transforms.length + context.postTransforms.length === 0
        ? this.described(subject, contents, data)
        : this.throughTransforms(module, subject, contents, transforms);
    return packers.length === 0
      ? record
      : Promise.resolve(record).then((made) => this.withGlobals(module, subject, made, packers));
  }

  fromEntry(module: Module, { source: text, deps, kinds }: CacheEntry): FileRecord {
    const { project, policy } = this.context;
    const { file } = module;
    const source = transformedSource(
      text,
      languageInProject(project.tree, file, languageOf(file), text),
      policy.maxNesting,
    );
    const edges = Object.keys(deps ?? {}).map((id) => unplacedEdge(id, getOwn(kinds, id)));
    if (!policy.details && !policy.follow.has('amd') && !source.language.page)
      return bareRecord(text, source.language.name, 'commonJS', edges);
    const contents = { source, transformed: false, announced: [], warnings: [] };
    return { ...describeAsItIs(this.context.subjectOf(module), contents, this.environmentOf(file)), edges };
  }

  private environmentOf(file: string): Environment {
    const { policy, project, options, resolver } = this.context;
    const sheets = (): Sheets => (this.sheets ??= new Sheets(resolver));
    return { policy, project: new ProjectQueries(project, file), detect: options.detect, sheets };
  }

  /** An installed file that is only scanned would gain nothing from the cache. */
  private described(subject: Subject, contents: Contents, data: string | Buffer): FileRecord | Promise<FileRecord> {
    const { strict, goal } = this.context.policy;
    const make = (): FileRecord | Promise<FileRecord> => describe(subject, contents, this.environmentOf(subject.file));
    const pays = subject.own || strict || goal === 'bundle' || contents.transformed;
    return pays && this.records ? this.records.described(subject, contents, data, make) : make();
  }

  private async throughTransforms(
    module: Module,
    subject: Subject,
    read: Contents,
    specs: TransformSpec[],
  ): Promise<FileRecord> {
    const { records, context } = this;
    const { file } = module;
    const run = (chain: Chain, input: string | Buffer): Promise<Transformed> =>
      this.transformer.run(module, { ...chain, cache: this.cache?.transforms }, Buffer.from(input));
    const output = await run({ specs, stage: 'before' }, read.bytes ?? read.source.text).catch((error) =>
      Promise.reject(withPostTransformAdvice(error, file, read)),
    );
    const record = await this.described(subject, transformedContents(read, output), output.bytes);
    if (!record.awaitsPostTransforms) return record;
    const post = { specs: context.postTransforms, mayRefuse: Boolean(languageNamed(record.language).dialect) };
    const last = await run({ ...post, stage: 'after' }, record.source).catch(async (error: Error) => {
      if (error.name !== 'SyntaxError' || !post.mayRefuse) throw error;
      const older = (): Promise<string> => textForOldParsers(subject, record, context.policy);
      return run(
        { specs: post.specs, stage: 'again' },
        await (records?.textForOldParsers(file, record.source, older) ?? older()),
      );
    });
    const finish = (): Promise<FileRecord> => afterPostTransforms(subject, record, last, this.environmentOf(file));
    return records?.afterPostTransforms(subject, record, last, finish) ?? finish();
  }

  /** The packer's own transform cannot be identified, so it comes after the cache. It is quick on a stand-in. */
  private async withGlobals(
    module: Module,
    { file, own, unparsed }: Subject,
    record: FileRecord,
    specs: TransformSpec[],
  ): Promise<FileRecord> {
    const { extensions, policy } = this.context;
    const run = async (text: string): Promise<string> =>
      (await this.transformer.run(module, { specs }, Buffer.from(text))).bytes.toString();
    if (!record.globals) return record;
    if (unparsed) return { ...record, checked: false, source: await run(record.source) };
    const standIn = extensions.globalsTransform?.standInFor(record.source, record.globals);
    if (!standIn) return record;
    const output = new Script(await run(standIn.text), PLAIN_SCRIPT, policy.maxNesting);
    const filled =
      record.shape?.kind === 'module'
        ? { ...record, provided: providedIn(output) }
        : { ...record, source: standIn.fill(output.source), checked: record.checked && output.isCommonJs() };
    return withMoreEdges(filled, [...requiredBy(file, output)], policy, own);
  }
}
