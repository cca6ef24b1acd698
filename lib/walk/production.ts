// A walk for `production` follows only the links that something needs, and gives merged rows at the end.
import type { BundleGraph, BundleLink } from '../bundle/graph/bundle-graph';
import { Demand } from '../bundle/production/demand';
import { mergedRows } from '../bundle/production/rows';
import { SideEffects } from '../bundle/production/side-effects';
import { splitRows, stableKeyOf } from '../bundle/production/split';
import type { MergedFile } from '../bundle/production/units';
import type { Names } from '../bundle/types';
import { remember } from '../collections';
import { writtenSourceOf } from '../describe/record';
import { relativeSlashed } from '../paths';
import type { Deps, ModuleRow } from '../types';
import type { WalkContext } from './context';
import { targetOf, type Link } from './linker';
import type { Loaded, Module } from './module';
import { failureAt, type Opener } from './opener';
import { rowOf } from './row';

interface Visited {
  record: Loaded;
  links: Map<string, Link>;
  followed: Map<string, Module | false | undefined>;
  /** Whether it was active, or else passed names on, when its links were last gone through. */
  stage?: 'active' | 'passing';
}

export class ProductionWalk {
  private readonly visited = new Map<Module, Visited>();
  private readonly demands = new Map<Module, Demand>();
  private readonly sideEffects: SideEffects;

  constructor(
    private readonly context: WalkContext,
    private readonly opener: Opener,
    private readonly bundle: BundleGraph<Module>,
  ) {
    this.sideEffects = new SideEffects(context.project.packages);
  }

  async *rows(roots: Module[]): AsyncGenerator<ModuleRow> {
    try {
      await this.walk(roots);
    } finally {
      this.opener.loader.close();
    }
    yield* await this.merge(roots);
  }

  private async walk(roots: Module[]): Promise<void> {
    for (const root of roots) this.demandOf(root).add('all');
    for (let due = roots; due.length > 0; due = this.opener.claims.nextRound()) {
      this.opener.scheduler.want(due);
      for (const stack = due.toReversed(); stack.length > 0;) {
        const module = stack.pop() as Module;
        const children = this.visit(module, this.visited.get(module) ?? (await this.read(module)));
        if (this.demandOf(module).isWaiting && this.visited.get(module)?.record.linkage?.needs) stack.push(module);
        this.opener.scheduler.want(children);
        for (const child of children.toReversed()) stack.push(child);
      }
    }
  }

  private merge(roots: Module[]): Promise<ModuleRow[]> {
    const { policy, project, host, options, extensions } = this.context;
    const base = extensions.site?.base ?? project.basedir;
    this.settle(roots);
    const files = new Map<Module, MergedFile>();
    const records = new Map<MergedFile, Loaded>();
    for (const [module, { record }] of this.visited) {
      const { source, shape = { kind: 'sloppy' }, linkage, provided, site } = record;
      const isPure = this.sideEffects.isPure(module.file) && !roots.includes(module);
      const merged = {
        key: policy.site ? stableKeyOf(relativeSlashed(base, module.file)) : String(files.size),
        file: module.file,
        source,
        shape,
        linkage,
        provided,
        site,
        isPure,
        demand: this.demandOf(module),
        links: new Map(),
      };
      files.set(module, merged);
      records.set(merged, record);
    }
    for (const [module, { links }] of files)
      for (const [id, target] of this.visited.get(module)?.followed ?? []) links.set(id, target && files.get(target));
    const rootOf = (module: Module): { file: MergedFile; row: ModuleRow } => {
      const file = files.get(module) as MergedFile;
      return { file, row: rowOf(module, { ...(records.get(file) as Loaded), allEdges: undefined }, [], {}) };
    };
    return (policy.site ? splitRows : mergedRows)(
      {
        roots: roots.map(rootOf),
        files: [...files.values()],
        policy,
        keepsExports: Boolean(options.standalone),
        writtenOf: (file) => writtenSourceOf(records.get(file) as Loaded, policy.maxNesting).script,
        warn: (warning) => host.emit('warning', warning),
      },
      base,
    );
  }

  private settle(roots: Module[]): void {
    const { bundle } = this;
    const { claims, loader } = this.opener;
    for (const [module, { record, links, followed }] of this.visited) {
      const bundled: BundleLink<Module>[] = [];
      const deps: Deps = Object.create(null);
      for (const [id, target] of followed) {
        const { edge, outcome } = links.get(id) as Link;
        deps[id] = target && target.file;
        if (target) bundled.push({ edge, target, typesOnly: targetOf(outcome)?.typesOnly });
      }
      bundle.add(module, record.linkage, bundled);
      loader.remember(module, record, deps);
    }
    for (const { importer, id, required } of bundle.redirects())
      this.visited.get(importer)?.followed.set(id, claims.modules.get(required));
    for (const warning of bundle.warnings(roots)) this.context.host.emit('warning', warning);
  }

  private demandOf(module: Module): Demand {
    return remember(this.demands, module, () => new Demand());
  }

  private async read(module: Module): Promise<Visited> {
    const { record, links } = await this.opener.read(module).catch((error) => Promise.reject(failureAt(module, error)));
    const visited = { record, links: new Map(links.map((link) => [link.edge.id, link])), followed: new Map() };
    this.visited.set(module, visited);
    return visited;
  }

  private follow(module: Module, record: Loaded, link: Link): Module | false | undefined {
    try {
      return this.opener.follow(module, record, link);
    } catch (error) {
      throw failureAt(module, error);
    }
  }

  /** Only installed files may stay unread, since the user wants to hear of each fault in their own. */
  private mayStayUnread(file: string): boolean {
    return !this.context.isTopLevel(file) && this.sideEffects.isInPurePackage(file);
  }

  /** What a module now asks of its links. */
  private requestsOf(module: Module, visited: Visited): Map<string, Names> {
    const { record, links, followed } = visited;
    const { linkage } = record;
    const demand = this.demandOf(module);
    if (!linkage?.needs) return new Map(followed.size > 0 ? [] : Array.from(links.keys(), (id) => [id, 'all']));
    const exportsOf = (id: string): Loaded['linkage'] => this.visited.get(followed.get(id) as Module)?.record.linkage;
    const requests = demand.next(linkage, this.mayStayUnread(module.file), (id) => exportsOf(id)?.exports);
    const stage = demand.isActive ? 'active' : demand.passed.size > 0 ? 'passing' : undefined;
    if (stage === visited.stage) return requests;
    visited.stage = stage;
    const imports = new Set(linkage.imports);
    const { bare, later } = linkage.needs;
    const passedOn = new Set([...linkage.stars, ...Object.values(linkage.exports).map(({ from }) => from)]);
    for (const [id, { outcome }] of links) {
      const file = targetOf(outcome)?.file;
      if (!imports.has(id) || later.includes(id)) {
        if (demand.isActive) requests.set(id, 'all');
      } else if (!requests.has(id)) {
        const mayHaveEffects = file === undefined ? demand.isActive : !this.mayStayUnread(file);
        if (bare.includes(id) || (mayHaveEffects && (demand.isActive || passedOn.has(id)))) requests.set(id, []);
      }
    }
    return requests;
  }

  /** Follows the links that are newly needed, in source order. Gives the modules that have news. */
  private visit(module: Module, visited: Visited): Module[] {
    const { record, links, followed } = visited;
    const requests = this.requestsOf(module, visited);
    const children: Module[] = [];
    for (const [id, link] of requests.size > 0 ? links : []) {
      const names = requests.get(id);
      const child = names && remember(followed, id, () => this.follow(module, record, link));
      if (!child) continue;
      const hasNews = this.demandOf(child).add(names) || !this.visited.has(child);
      if (hasNews && child.round <= this.opener.claims.currentRound) children.push(child);
    }
    return children;
  }
}
