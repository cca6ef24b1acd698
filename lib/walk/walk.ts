import path from 'node:path';
import { BundleGraph, type BundleLink } from '../bundle/graph/bundle-graph';
import { throwingModule } from '../bundle/graph/deferred-errors';
import { getOwn, setOwn } from '../collections';
import { bareRecord } from '../describe/record';
import { adopt, codeOf, type DepstreamError } from '../errors';
import { javascript } from '../languages/javascript';
import { languageOf } from '../languages/table';
import { relativeSlashed } from '../paths';
import type { Found } from '../resolve/types';
import { rememberSource } from '../rows/source';
import type { Deps, ModuleRow } from '../types';

import { Claims } from './claims';
import { WalkContext, topParent, type WalkHost } from './context';

import type { Extensions } from './extensions';
import { ImportMapCheck } from './import-maps';
import { importMapOf, inheritedThrough } from './inheritance';
import type { Inputs } from './inputs';
import { Linker, targetOf, type Link } from './linker';
import { Loader } from './loader';
import { cannotWalk, isDispensable, placeOfMissing, refuseValueOfTypes } from './missing';
import { chainOf, type Loaded, type Module } from './module';
import type { Order, Parent, WalkOptions } from './options';
import { ProductionWalk } from './production';
import { expose, isShim, missingEntry, resolveRoots, type Root } from './roots';
import { rowOf } from './row';
import { Scheduler, type Prepared } from './scheduler';
import { callSyncHook } from './supervisor';
import { Transformer } from './transformer';
import { childrenFirst, parentsFirst, type Traversable, type Traversal } from './traverse';

function unreadRecord({ file }: Module, error: unknown): Loaded {
  const { name, format } = languageOf(file);
  return { ...bareRecord('', name, format), failure: adopt(error, 'WALK_FAILED', { file }) };
}

function failureAt(module: Module, error: unknown): DepstreamError {
  return adopt(error, 'WALK_FAILED', { file: module.file, chain: chainOf(module) });
}

interface Opened {
  module: Module;
  /** Missing for a module that is put off. */
  row?: ModuleRow;
}

/**
 * One walk. Files are loaded and resolved ahead of time and concurrently, but everything that can be
 * observed (which edge claims a file, events, errors, rows) happens in `open`, in traversal order.
 */
export class Walk implements Traversable<Module, Opened> {
  private readonly context: WalkContext;
  private readonly loader: Loader;
  private readonly linker: Linker;
  private readonly claims: Claims;
  private readonly scheduler: Scheduler;
  private readonly bundle?: BundleGraph<Module>;
  private readonly importMaps: ImportMapCheck;
  private readonly announcedPackages = new Set<string>();
  /** Some record has waited for the thread pool. */
  private hasWaited = false;

  constructor(
    private readonly inputs: Inputs,
    private readonly options: WalkOptions,
    private readonly host: WalkHost,
    extensions: Extensions = {},
  ) {
    const context = (this.context = new WalkContext(options, host, extensions));
    const { goal, strict, follow } = context.policy;
    const transformer = new Transformer(context, inputs);
    this.loader = new Loader(context, transformer);
    this.linker = new Linker(context);
    this.importMaps = new ImportMapCheck(context.project);
    this.claims = new Claims(context, inputs.transforms.length > 0);
    if (goal === 'bundle') this.bundle = new BundleGraph(context.resolver, this.claims.modules);
    const { resolve, persistentCache, filter, postFilter, detect } = options;
    const callsOut = transformer.mayApply || context.postTransforms.length > 0 || Boolean(resolve || persistentCache);
    this.scheduler = new Scheduler((module) => this.prepare(module), {
      pays: (file) => callsOut || (this.hasWaited && (goal === 'bundle' || strict || context.isTopLevel(file))),
      followsLinks: !(callsOut || filter || postFilter || detect || follow.has('amd') || context.policy.production),
      concurrency: callsOut ? context.limits.concurrency : undefined,
    });
  }

  /** Resolves the inputs, and gives the rows as they are asked for. */
  async start(order: Order, top: Parent = topParent(this.options)): Promise<AsyncGenerator<ModuleRow>> {
    const roots = await resolveRoots(this.context, this.linker, top, this.inputs.files);
    // Exposing makes a name look like a shim, so this is settled first.
    const shims = roots.map(({ request }) => isShim(this.context, request));
    const modules = roots.flatMap((root, index) => this.admitRoot(root, shims[index]) ?? []);
    if (this.bundle && this.context.policy.production) return this.mergedRows(modules, this.bundle);
    return this.rows(modules, order === 'deps-first' ? childrenFirst : parentsFirst);
  }

  /** Drops whatever is still running. */
  stop(): void {
    this.context.supervisor.close();
    this.scheduler.stop();
    this.loader.close();
  }

  /** Once a later file could change a row or its place, the rows wait for the end, and are put in order then. */
  private async *rows(roots: Module[], traverse: Traversal): AsyncGenerator<ModuleRow> {
    const { claims, bundle } = this;
    const held = new Map<Module, ModuleRow | undefined>();
    try {
      for (let due = await this.firstRound(roots); due.length > 0; due = claims.nextRound()) {
        this.scheduler.want(due);
        for await (const { module, row } of traverse(due, this))
          if (claims.disturbsOrder || bundle?.holdsRows) held.set(module, row);
          else if (row) yield row;
      }
      for (const { importer, id, required, children } of bundle?.redirects() ?? []) {
        setOwn<Deps[string]>(held.get(importer)?.deps ?? {}, id, required);
        importer.children = children;
      }
      for (const warning of [...(bundle?.warnings(roots) ?? []), ...this.importMaps.warnings()])
        this.host.emit('warning', warning);
    } finally {
      this.loader.close();
    }
    if (held.size === 0) return;
    const open = async (item: Module): Promise<{ item: Module; children: Module[] }> => ({
      item,
      children: item.children ?? [],
    });
    for await (const module of traverse(roots, { open })) {
      const row = held.get(module);
      if (row) yield row;
    }
  }

  private async *mergedRows(roots: Module[], bundle: BundleGraph<Module>): AsyncGenerator<ModuleRow> {
    const walk = new ProductionWalk(this.context, this.claims, bundle, {
      want: (modules) => this.scheduler.want(modules),
      read: (module) => this.read(module).catch((error) => Promise.reject(failureAt(module, error))),
      follow: (module, record, link) => {
        try {
          return this.follow(module, record, link);
        } catch (error) {
          throw failureAt(module, error);
        }
      },
      remember: (module, record, deps) => this.loader.remember(module, record, deps),
    });
    try {
      await walk.walk(roots);
    } finally {
      this.loader.close();
    }
    yield* await walk.rows(roots);
  }

  private async firstRound(roots: Module[]): Promise<Module[]> {
    const pages: Module[] = [];
    for (const root of roots.length > 1 && this.context.policy.follow.has('markup') ? roots : []) {
      const ahead = languageOf(root.file).page && (await this.scheduler.peek(root).catch(() => undefined));
      if (ahead && ahead.record.importMap) pages.push(root);
    }
    return pages.length > 0 ? this.claims.afterImportMaps(roots, pages) : roots;
  }

  async open(module: Module): Promise<{ item: Opened; children: Module[] }> {
    try {
      const { record, links, later } = await this.read(module);
      if (later) {
        module.children = [later];
        return { item: { module }, children: [] };
      }
      const { pace, extensions, policy, project } = this.context;
      // Without a prototype `__proto__` is just a key, and V8 builds no hidden class for each set of specifiers.
      const deps: Deps = Object.create(null);
      const children: Module[] = [];
      const bundled: BundleLink<Module>[] = [];
      for (let index = 0; index < links.length; index++) {
        if (index % 64 === 63 && pace.due()) await pace.turn();
        const child = this.follow(module, record, links[index]);
        deps[links[index].edge.id] = child && child.file;
        if (!child) continue;
        const { edge, outcome } = links[index] as Link & { outcome: Found };
        child.inherited ??= inheritedThrough(module, record, edge, outcome);
        if (this.bundle) bundled.push({ edge, target: child, typesOnly: outcome.typesOnly });
        children.push(child);
      }
      const row = rowOf(module, record, links, Object.setPrototypeOf(deps, Object.prototype));
      // browser-pack keeps a row's source map only if the row has this field.
      if (this.bundle && policy.sourceMaps && !extensions.packer)
        row.sourceFile = relativeSlashed(project.basedir, module.file);
      const shaped = extensions.shapeRow?.(row, record) ?? row;
      this.bundle?.add(module, record.linkage, bundled);
      const importMap = importMapOf(module, record);
      if (importMap) this.importMaps.add(module, importMap, Object.keys(deps));
      if (record.facts) rememberSource(shaped, record.facts);
      this.loader.remember(module, record, deps);
      module.children = children;
      const due = this.claims.disturbsOrder ? children.filter((child) => this.claims.isDue(child)) : children;
      this.scheduler.want(due);
      return { item: { module, row: shaped }, children: due };
    } catch (error) {
      throw failureAt(module, error);
    }
  }

  /** Takes a module's record and links in its turn, and reports on it. `later` is set for one that is put off. */
  private async read(module: Module): Promise<Prepared & { later?: Module }> {
    const { extensions, project, policy } = this.context;
    let reads = this.loader.reads(module);
    let prepared: Prepared;
    try {
      prepared = await this.scheduler.take(module);
      const later = prepared.record.umd && !policy.production && this.claims.postpone(module);
      reads &&= !later;
      if (later) return { ...prepared, later };
    } catch (error) {
      if (!this.defers(module, error)) throw error;
      const source = throwingModule(relativeSlashed(project.basedir, module.file), error as DepstreamError);
      const record = { ...bareRecord(source, javascript.name, 'commonJS'), unpredictable: true };
      prepared = { record, links: [], inherited: module.inherited };
    } finally {
      // Watchers need to hear of a file that failed, too.
      if (reads) this.host.emit('file', module.file, module.request);
    }
    const { record } = prepared;
    // An entry may be prepared before it turns out that another file loads it.
    if (prepared.inherited !== module.inherited) prepared = { record, links: await this.linker.link(module, record) };
    for (const warning of [...record.warnings, ...project.tsconfigs.takeWarningsFor(module.file)])
      this.host.emit('warning', warning);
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
  private follow(parent: Module, record: Loaded, { edge, outcome }: Link): Module | false | undefined {
    const { context, host } = this;
    if (outcome === 'builtin') host.emit('builtin', edge.id, this.linker.describeParent(parent));
    if (typeof outcome === 'string') return false;
    if (targetOf(outcome)?.typesOnly) refuseValueOfTypes(parent, record, edge);
    if (!this.passes(edge.id, targetOf(outcome), parent.file)) return undefined;
    if (!(outcome instanceof Error)) return this.claims.ofEdge(outcome, edge, parent);

    if (context.extensions.expectsMissing?.(edge.id, parent.file)) return false;
    const skippedBefore = getOwn(record.knownDeps, edge.id) === false;
    if (!this.options.ignoreMissing && !skippedBefore && !isDispensable(context, parent, record, edge)) {
      const error = cannotWalk(context, outcome, edge.id, parent.file, placeOfMissing(context, parent, record, edge));
      if (this.defers(parent, error)) return false;
      if (!context.extensions.tolerate) throw error;
      context.extensions.tolerate(error, edge);
      return false;
    }
    host.emit('missing', edge.id, this.linker.describeParent(parent));
    return this.options.ignoreMissing ? undefined : false;
  }

  /** Announces the target's package, and asks `postFilter`. */
  private passes(id: string, target: Found | undefined, from: string): boolean {
    const pkg = target?.pkg;
    if (pkg && !this.announcedPackages.has(pkg.__dirname)) {
      this.announcedPackages.add(pkg.__dirname);
      this.host.emit('package', pkg);
    }
    const { postFilter } = this.options;
    return !postFilter || Boolean(callSyncHook('postFilter', from, () => postFilter(id, target?.file, pkg)));
  }

  private admitRoot(root: Root, shim: boolean): Module | undefined {
    const { row, request, parent, outcome } = root;
    const resolved = targetOf(outcome);
    if (root.warning) this.host.emit('warning', root.warning);
    expose(this.context, row, resolved?.file);
    if (!this.passes(request, resolved, parent.filename)) return undefined;
    const target = resolved ?? (row.source === undefined ? undefined : { file: request });
    if (!target) {
      if (!this.options.ignoreMissing) throw missingEntry(this.context, root, outcome);
      this.host.emit('missing', request, parent);
      return undefined;
    }
    const twin = this.claims.modules.get(target.file)?.input;
    if (twin && row.entry !== false) twin.entry = true;
    if (twin) return undefined;
    const { packageCache } = this.options;
    if (packageCache && resolved?.pkg && !Object.hasOwn(packageCache, target.file)) {
      const manifest = getOwn(packageCache, path.join(resolved.pkg.__dirname, 'package.json'));
      if (manifest) packageCache[target.file] = manifest;
    }
    const module = this.claims.ofRoot(target, request, row, shim && row.source === undefined);
    module.inherited = this.context.extensions.site?.admit(request, target.file);
    return module;
  }
}
