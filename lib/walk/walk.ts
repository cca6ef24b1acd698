import type { BundleLink } from '../bundle/graph/bundle-graph';
import { setOwn } from '../collections';
import { languageOf } from '../languages/table';
import { relativeSlashed } from '../paths';
import type { Found } from '../resolve/types';
import { rememberSource } from '../rows/source';
import type { Deps, ModuleRow } from '../types';
import { WalkContext, topParent, type WalkHost } from './context';
import type { Extensions } from './extensions';
import { ImportMapCheck } from './import-maps';
import { importMapOf, inheritedThrough } from './inheritance';
import type { Inputs } from './inputs';
import type { Link } from './linker';
import type { Module } from './module';
import { Opener, failureAt } from './opener';
import type { Order, Parent, WalkOptions } from './options';
import { ProductionWalk } from './production';
import { rowOf } from './row';
import { childrenFirst, parentsFirst, type Traversable, type Traversal } from './traverse';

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
  private readonly opener: Opener;
  private readonly importMaps: ImportMapCheck;

  constructor(inputs: Inputs, options: WalkOptions, host: WalkHost, extensions: Extensions = {}) {
    this.context = new WalkContext(options, host, extensions);
    this.opener = new Opener(this.context, inputs);
    this.importMaps = new ImportMapCheck(this.context.project);
  }

  /** Resolves the inputs, and gives the rows as they are asked for. */
  async start(order: Order, top: Parent = topParent(this.context.options)): Promise<AsyncGenerator<ModuleRow>> {
    const { context, opener } = this;
    const roots = await opener.roots(top);
    if (opener.bundle && context.policy.production)
      return new ProductionWalk(context, opener, opener.bundle).rows(roots);
    return this.rows(roots, order === 'deps-first' ? childrenFirst : parentsFirst);
  }

  /** Drops whatever is still running. */
  stop(): void {
    this.context.supervisor.close();
    this.opener.scheduler.stop();
    this.opener.loader.close();
  }

  /** Once a later file could change a row or its place, the rows wait for the end, and are put in order then. */
  private async *rows(roots: Module[], traverse: Traversal): AsyncGenerator<ModuleRow> {
    const { claims, bundle, scheduler, loader } = this.opener;
    const held = new Map<Module, ModuleRow | undefined>();
    try {
      for (let due = await this.firstRound(roots); due.length > 0; due = claims.nextRound()) {
        scheduler.want(due);
        for await (const { module, row } of traverse(due, this))
          if (claims.disturbsOrder || bundle?.holdsRows) held.set(module, row);
          else if (row) yield row;
      }
      for (const { importer, id, required, children } of bundle?.redirects() ?? []) {
        setOwn<Deps[string]>(held.get(importer)?.deps ?? {}, id, required);
        importer.children = children;
      }
      for (const warning of [...(bundle?.warnings(roots) ?? []), ...this.importMaps.warnings()])
        this.context.host.emit('warning', warning);
    } finally {
      loader.close();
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

  private async firstRound(roots: Module[]): Promise<Module[]> {
    const pages: Module[] = [];
    for (const root of roots.length > 1 && this.context.policy.follow.has('markup') ? roots : []) {
      const ahead = languageOf(root.file).page && (await this.opener.scheduler.peek(root).catch(() => undefined));
      if (ahead && ahead.record.importMap) pages.push(root);
    }
    return pages.length > 0 ? this.opener.claims.afterImportMaps(roots, pages) : roots;
  }

  async open(module: Module): Promise<{ item: Opened; children: Module[] }> {
    const { opener } = this;
    const { claims, bundle } = opener;
    try {
      const { record, links, later } = await opener.read(module);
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
        const child = opener.follow(module, record, links[index]);
        deps[links[index].edge.id] = child && child.file;
        if (!child) continue;
        const { edge, outcome } = links[index] as Link & { outcome: Found };
        child.inherited ??= inheritedThrough(module, record, edge, outcome);
        if (bundle) bundled.push({ edge, target: child, typesOnly: outcome.typesOnly });
        children.push(child);
      }
      const row = rowOf(module, record, links, Object.setPrototypeOf(deps, Object.prototype));
      // browser-pack keeps a row's source map only if the row has this field.
      if (bundle && policy.sourceMaps && !extensions.packer)
        row.sourceFile = relativeSlashed(project.basedir, module.file);
      const shaped = extensions.shapeRow?.(row, record) ?? row;
      bundle?.add(module, record.linkage, bundled);
      const importMap = importMapOf(module, record);
      if (importMap) this.importMaps.add(module, importMap, Object.keys(deps));
      if (record.facts) rememberSource(shaped, record.facts);
      opener.loader.remember(module, record, deps);
      module.children = children;
      const due = claims.disturbsOrder ? children.filter((child) => claims.isDue(child)) : children;
      opener.scheduler.want(due);
      return { item: { module, row: shaped }, children: due };
    } catch (error) {
      throw failureAt(module, error);
    }
  }
}
