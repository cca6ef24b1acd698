import path from 'node:path';
import { getOwn } from '../collections';
import { adopt, codeOf, type DepstreamError } from '../errors';
import { languageOf } from '../languages/table';
import { relativeSlashed } from '../paths';
import type { Found } from '../resolve/types';
import type { Deps, ModuleRow } from '../types';
import { BundleGraph } from './bundle-graph';
import { WalkContext, topParent, type WalkHost } from './context';
import { isComputed, throwingContent } from './excuses';
import type { Extensions } from './extensions';
import { bequestOf } from './inheritance';
import type { Inputs } from './inputs';
import { Linker, targetOf, type Link } from './linker';
import { Loader } from './loader';
import { cannotWalk, isDispensable, placeOfMissing, refuseValueOfTypes } from './missing';
import { chainOf, type Content, type FileRow, type Module } from './module';
import type { Order, Parent, WalkOptions } from './options';
import { ReadAhead, type Prepared } from './read-ahead';
import { expose, isShim, missingEntry, resolveRoots, type Root } from './roots';
import { rowOf } from './row';
import { callSyncHook } from './supervisor';
import { Transformer } from './transformer';
import { childrenFirst, parentsFirst, type Traversable, type Traversal } from './traverse';

function unreadContent({ file }: Module, error: unknown): Content {
  const language = languageOf(file);
  return {
    source: '',
    written: '',
    language,
    format: language.format,
    edges: [],
    warnings: [],
    failure: adopt(error, 'WALK_FAILED', { file }),
  };
}

/** The most sources that are held ahead of the reader. */
const MOST_PREPARED = 256;

/**
 * One walk. Files are loaded and resolved ahead of time and concurrently, but everything that can be
 * observed (which edge claims a file, events, errors, rows) happens in `open`, in traversal order.
 */
export class Walk implements Traversable<Module, ModuleRow> {
  private readonly context: WalkContext;
  private readonly transformer: Transformer;
  private readonly loader: Loader;
  private readonly linker: Linker;
  private readonly bundle?: BundleGraph;
  private readonly ahead?: ReadAhead;
  private readonly modules = new Map<string, Module>();
  private readonly prepared = new Map<Module, Promise<Prepared>>();
  private readonly started = new Set<Module>();
  private readonly announcedPackages = new Set<string>();

  constructor(
    private readonly inputs: Inputs,
    private readonly options: WalkOptions,
    private readonly host: WalkHost,
    extensions: Extensions = {},
  ) {
    this.context = new WalkContext(options, host, extensions);
    this.transformer = new Transformer(this.context, inputs);
    this.loader = new Loader(this.context, this.transformer);
    this.linker = new Linker(this.context);
    if (options.commonjs) this.bundle = new BundleGraph(this.context, this.modules);
    const isObserved =
      this.callsOut || options.filter || options.postFilter || options.detect || this.context.follow.has('amd');
    if (!isObserved)
      this.ahead = new ReadAhead(
        (module) => this.load(module),
        (file) =>
          this.context.usesThreadPool && (Boolean(options.commonjs || options.strict) || this.context.isTopLevel(file)),
      );
  }

  private get callsOut(): boolean {
    const { resolve, persistentCache } = this.options;
    return this.transformer.mayApply || this.context.postTransforms.length > 0 || Boolean(resolve || persistentCache);
  }

  /** Resolves the inputs, and gives the rows as they are asked for. */
  async start(order: Order, top: Parent = topParent(this.options)): Promise<AsyncGenerator<ModuleRow>> {
    const roots = await resolveRoots(this.context, this.linker, top, this.inputs.files);
    // Exposing makes a name look like a shim, so this is settled first.
    const shims = roots.map(({ request }) => isShim(this.context, request));
    const modules = roots.flatMap((root, index) => this.admitRoot(root, shims[index]) ?? []);
    const traverse: Traversal = order === 'deps-first' ? childrenFirst : parentsFirst;
    const rows = traverse(modules, this);
    return this.bundle?.settle(rows, modules, traverse) ?? rows;
  }

  /** Drops whatever is still running. */
  stop(): void {
    this.context.supervisor.close();
    this.ahead?.stop();
  }

  prepare(stack: readonly Module[]): void {
    const { prepared, ahead } = this;
    if (ahead || !(this.callsOut || this.context.usesThreadPool)) return;
    for (const module of stack.slice(-Math.min(this.context.limits.concurrency, MOST_PREPARED)).reverse()) {
      if (prepared.size >= MOST_PREPARED || this.started.has(module)) continue;
      const loading = this.load(module);
      // Its turn in `open` reports the error.
      loading.catch(() => undefined);
      prepared.set(module, loading);
    }
  }

  async open(module: Module): Promise<{ item: ModuleRow; children: Module[] }> {
    try {
      const reads = this.loader.reads(module);
      let prepared: Prepared;
      try {
        prepared = await (this.prepared.get(module) ?? this.loadNow(module));
      } catch (error) {
        if (!this.bundle?.excuses.excuse(module, error)) throw error;
        const name = relativeSlashed(this.context.project.basedir, module.file);
        prepared = { content: throwingContent(name, error as DepstreamError), links: [], inherited: module.inherited };
      } finally {
        this.prepared.delete(module);
        // Watchers need to hear of a file that failed, too.
        if (reads) this.host.emit('file', module.file, module.request);
      }
      const { content } = prepared;
      // An entry may be prepared before it turns out that another file loads it.
      const links = prepared.inherited === module.inherited ? prepared.links : await this.linker.link(module, content);
      const { pace, extensions } = this.context;
      for (const warning of [...content.warnings, ...this.context.project.tsconfigs.takeWarningsFor(module.file)])
        this.host.emit('warning', warning);
      if (content.failure) extensions.tolerate?.(content.failure);
      // Without a prototype `__proto__` is just a key, and V8 builds no hidden class for each set of specifiers.
      const deps: Deps = Object.create(null);
      const children: Module[] = [];
      for (let index = 0; index < links.length; index++) {
        if (index % 64 === 63 && pace.due()) await pace.turn();
        const child = this.follow(module, content, links[index]);
        deps[links[index].edge.id] = child && child.file;
        if (!child) continue;
        child.inherited ??= bequestOf(module, content, links[index].edge, links[index].outcome as Found);
        this.bundle?.excuses.noteEdge(module, links[index].edge, child);
        children.push(child);
      }
      const row = rowOf(module, content, links, Object.setPrototypeOf(deps, Object.prototype));
      const item = extensions.shapeRow?.(row, content.format) ?? row;
      this.bundle?.add(module, content, links, item);
      return { item, children };
    } catch (error) {
      throw adopt(error, 'WALK_FAILED', { file: module.file, chain: chainOf(module) });
    }
  }

  private loadNow(module: Module): Promise<Prepared> {
    return this.ahead?.take(module) ?? this.load(module);
  }

  private async load(module: Module): Promise<Prepared> {
    const { pace } = this.context;
    if (!this.ahead) this.started.add(module);
    while (pace.due()) await pace.turn();
    try {
      const loaded = this.loader.load(module);
      const content = loaded instanceof Promise ? await loaded : loaded;
      return { content, inherited: module.inherited, links: await this.linker.link(module, content) };
    } catch (error) {
      if (!this.context.extensions.tolerate || codeOf(error) === 'INVALID_OPTION') throw error;
      return { content: unreadContent(module, error), inherited: module.inherited, links: [] };
    }
  }

  /** The module that a link leads to, or the value that `deps` gets instead. */
  private follow(parent: Module, content: Content, { edge, outcome }: Link): Module | false | undefined {
    const { context, host } = this;
    if (outcome === 'builtin') host.emit('builtin', edge.id, this.linker.describeParent(parent));
    if (typeof outcome === 'string') return false;
    if (targetOf(outcome)?.typesOnly) refuseValueOfTypes(parent, content, edge);
    if (!this.passes(edge.id, targetOf(outcome), parent.file)) return undefined;
    if (!(outcome instanceof Error)) {
      const known = this.modules.get(outcome.file);
      return (
        known ?? Object.assign(this.claim(outcome, edge.id, parent), { computed: parent.computed || isComputed(edge) })
      );
    }

    const skippedBefore = getOwn(content.knownDeps, edge.id) === false;
    if (!this.options.ignoreMissing && !skippedBefore && !isDispensable(context, parent, content, edge)) {
      const error = cannotWalk(context, outcome, edge.id, parent.file, placeOfMissing(context, parent, content, edge));
      if (this.bundle?.excuses.excuse(parent, error)) return false;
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

  private claim(
    target: Found,
    request: string,
    parent?: Module,
    input?: FileRow,
    shim = isShim(this.context, request),
  ): Module {
    const { file, linkPath, pkg, leaf } = target;
    const underPackage = parent?.inNodeModules ?? false;
    const inNodeModules = underPackage || !this.context.isTopLevel(linkPath ?? file);
    const module: Module = {
      file,
      linkPath,
      pkg,
      leaf,
      request,
      parent,
      input,
      inherited: undefined,
      foreign: shim || underPackage,
      inNodeModules,
      computed: false,
    };
    this.modules.set(file, module);
    return module;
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
    const twin = this.modules.get(target.file)?.input;
    if (twin && row.entry !== false) twin.entry = true;
    if (twin) return undefined;
    const { packageCache } = this.options;
    if (packageCache && resolved?.pkg && !Object.hasOwn(packageCache, target.file)) {
      const manifest = getOwn(packageCache, path.join(resolved.pkg.__dirname, 'package.json'));
      if (manifest) packageCache[target.file] = manifest;
    }
    return this.claim(target, request, undefined, row, shim && row.source === undefined);
  }
}
