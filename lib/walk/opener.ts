import path from 'node:path';
import { BundleGraph } from '../bundle/graph/bundle-graph';
import { throwingModule } from '../bundle/graph/deferred-errors';
import { getOwn } from '../collections';
import { bareRecord } from '../describe/record';
import { adopt, codeOf, type DepstreamError } from '../errors';
import { javascript } from '../languages/javascript';
import { languageOf } from '../languages/table';
import { relativeSlashed } from '../paths';
import type { Found } from '../resolve/types';
import { Claims } from './claims';
import type { WalkContext } from './context';
import type { Inputs } from './inputs';
import { Linker, targetOf, type Link } from './linker';
import { Loader } from './loader';
import { cannotWalk, isDispensable, placeOfMissing, refuseValueOfTypes } from './missing';
import { chainOf, type Loaded, type Module } from './module';
import type { Parent } from './options';
import { expose, isShim, missingEntry, resolveRoots, type Root } from './roots';
import { Scheduler, type Prepared } from './scheduler';
import { callSyncHook } from './supervisor';
import { Transformer } from './transformer';

function unreadRecord({ file }: Module, error: unknown): Loaded {
  const { name, format } = languageOf(file);
  return { ...bareRecord('', name, format), failure: adopt(error, 'WALK_FAILED', { file }) };
}

export function failureAt(module: Module, error: unknown): DepstreamError {
  return adopt(error, 'WALK_FAILED', { file: module.file, chain: chainOf(module) });
}

/** The steps of a walk that can be observed, with their events and errors. A traversal calls them in its own order. */
export class Opener {
  readonly loader: Loader;
  readonly claims: Claims;
  readonly scheduler: Scheduler;
  readonly bundle?: BundleGraph<Module>;
  private readonly linker: Linker;
  private readonly announcedPackages = new Set<string>();
  /** Some record has waited for the thread pool. */
  private hasWaited = false;

  constructor(
    private readonly context: WalkContext,
    private readonly inputs: Inputs,
  ) {
    const { goal, strict, follow } = context.policy;
    const transformer = new Transformer(context, inputs);
    this.loader = new Loader(context, transformer);
    this.linker = new Linker(context);
    this.claims = new Claims(context, inputs.transforms.length > 0);
    if (goal === 'bundle') this.bundle = new BundleGraph(context.resolver, this.claims.modules);
    const { resolve, persistentCache, filter, postFilter, detect } = context.options;
    const callsOut = transformer.mayApply || context.postTransforms.length > 0 || Boolean(resolve || persistentCache);
    this.scheduler = new Scheduler((module) => this.prepare(module), {
      pays: (file) => callsOut || (this.hasWaited && (goal === 'bundle' || strict || context.isTopLevel(file))),
      followsLinks: !(callsOut || filter || postFilter || detect || follow.has('amd') || context.policy.production),
      concurrency: callsOut ? context.limits.concurrency : undefined,
    });
  }

  async roots(top: Parent): Promise<Module[]> {
    const roots = await resolveRoots(this.context, this.linker, top, this.inputs.files);
    // Exposing makes a name look like a shim, so this is settled first.
    const shims = roots.map(({ request }) => isShim(this.context, request));
    return roots.flatMap((root, index) => this.admitRoot(root, shims[index]) ?? []);
  }

  /** Takes a module's record and links in its turn, and reports on it. `later` is set for one that is put off. */
  async read(module: Module): Promise<Prepared & { later?: Module }> {
    const { extensions, project, policy } = this.context;
    let reads = this.loader.reads(module);
    let prepared: Prepared;
    try {
      prepared = await this.scheduler.take(module);
      const later = prepared.record.umd && !policy.production && this.claims.postpone(module);
      reads &&= !later;
      if (later) return { ...prepared, later };
    } catch (error) {
      const { code, file } = Object(error) as Partial<DepstreamError>;
      if (code === 'CANNOT_COMPILE' && file && file !== module.file) this.context.host.emit('file', file, file);
      if (!this.defers(module, error)) throw error;
      const source = throwingModule(relativeSlashed(project.basedir, module.file), error as DepstreamError);
      const record = { ...bareRecord(source, javascript.name, 'commonJS'), unpredictable: true };
      prepared = { record, links: [], inherited: module.inherited };
    } finally {
      // Watchers need to hear of a file that failed, too.
      if (reads) this.context.host.emit('file', module.file, module.request);
    }
    const { record } = prepared;
    for (const file of record.inputs ?? []) this.context.host.emit('file', file, file);
    // An entry may be prepared before it turns out that another file loads it.
    if (prepared.inherited !== module.inherited) prepared = { record, links: await this.linker.link(module, record) };
    for (const warning of [...record.warnings, ...project.tsconfigs.takeWarningsFor(module.file)])
      this.context.host.emit('warning', warning);
    if (record.failure) extensions.tolerate?.(record.failure);
    return prepared;
  }

  private async prepare(module: Module): Promise<Prepared> {
    const { pace } = this.context;
    while (pace.due()) await pace.turn();
    try {
      const loaded = this.loader.load(module);
      this.hasWaited ||= loaded instanceof Promise;
      const record = loaded instanceof Promise ? await loaded : loaded;
      return { record, inherited: module.inherited, links: await this.linker.link(module, record) };
    } catch (error) {
      if (!this.context.extensions.tolerate || codeOf(error) === 'INVALID_OPTION') throw error;
      return { record: unreadRecord(module, error), inherited: module.inherited, links: [] };
    }
  }

  /** Whether a fault can wait until it is known if its module is ever loaded. */
  private defers(module: Module, error: unknown): boolean {
    return Boolean(this.bundle?.errors.defer(module, failureAt(module, error)));
  }

  /** The module that a link leads to, or the value that `deps` gets instead. */
  follow(parent: Module, record: Loaded, { edge, outcome }: Link): Module | false | undefined {
    const { context } = this;
    const { host } = context;
    if (outcome === 'builtin') host.emit('builtin', edge.id, this.linker.describeParent(parent));
    if (typeof outcome === 'string') return false;
    if (targetOf(outcome)?.typesOnly) refuseValueOfTypes(parent, record, edge);
    const target = targetOf(outcome);
    const isElsewhere = target && context.extensions.leavesOut?.(parent.file, edge.id, target.file);
    if (!this.passes(edge.id, target, parent.file) || isElsewhere) return undefined;
    if (!(outcome instanceof Error)) return this.claims.ofEdge(outcome, edge, parent);

    if (context.extensions.expectsMissing?.(edge.id, parent.file)) return false;
    const skippedBefore = getOwn(record.knownDeps, edge.id) === false;
    if (!this.context.options.ignoreMissing && !skippedBefore && !isDispensable(context, parent, record, edge)) {
      const error = cannotWalk(context, outcome, edge.id, parent.file, placeOfMissing(context, parent, record, edge));
      if (this.defers(parent, error)) return false;
      if (!context.extensions.tolerate) throw error;
      context.extensions.tolerate(error, edge);
      return false;
    }
    host.emit('missing', edge.id, this.linker.describeParent(parent));
    return this.context.options.ignoreMissing ? undefined : false;
  }

  /** Announces the target's package, and asks `postFilter`. */
  private passes(id: string, target: Found | undefined, from: string): boolean {
    const pkg = target?.pkg;
    if (pkg && !this.announcedPackages.has(pkg.__dirname)) {
      this.announcedPackages.add(pkg.__dirname);
      this.context.host.emit('package', pkg);
    }
    const { postFilter } = this.context.options;
    return !postFilter || Boolean(callSyncHook('postFilter', from, () => postFilter(id, target?.file, pkg)));
  }

  private admitRoot(root: Root, shim: boolean): Module | undefined {
    const { row, request, parent, outcome } = root;
    const resolved = targetOf(outcome);
    if (root.warning) this.context.host.emit('warning', root.warning);
    expose(this.context, row, resolved?.file);
    if (!this.passes(request, resolved, parent.filename)) return undefined;
    const target = resolved ?? (row.source === undefined ? undefined : { file: request });
    if (!target) {
      if (!this.context.options.ignoreMissing) throw missingEntry(this.context, root, outcome);
      this.context.host.emit('missing', request, parent);
      return undefined;
    }
    const twin = this.claims.modules.get(target.file)?.input;
    if (twin && row.entry !== false) twin.entry = true;
    if (twin) return undefined;
    const { packageCache } = this.context.options;
    if (packageCache && resolved?.pkg && !Object.hasOwn(packageCache, target.file)) {
      const manifest = getOwn(packageCache, path.join(resolved.pkg.__dirname, 'package.json'));
      if (manifest) packageCache[target.file] = manifest;
    }
    const module = this.claims.ofRoot(target, request, row, shim && row.source === undefined);
    module.inherited = this.context.extensions.site?.admit(request, target.file);
    return module;
  }
}
