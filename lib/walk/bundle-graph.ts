import { getOwn, setOwn } from '../collections';
import { parentOf } from '../files/tree';
import { checkLinks, type Linked } from '../lower/link-check';
import type { Deps, ModuleRow } from '../types';
import { WalkContext } from './context';
import { Excuses } from './excuses';
import { targetOf, type Link } from './linker';
import type { Loaded, Module } from './module';

/** A link to a package's ES module, where `require` would take another file of that package. */
interface Twin {
  importer: Module;
  id: string;
  required: string;
}

/** What can only be settled about a bundle when its whole graph is known. */
export class BundleGraph {
  readonly excuses = new Excuses();
  private readonly children = new Map<Module, Map<string, Module>>();
  private readonly linked = new Map<string, Linked>();
  private readonly twins: Twin[] = [];

  constructor(
    private readonly context: WalkContext,
    private readonly modules: ReadonlyMap<string, Module>,
  ) {}

  /** A later file may require a package that an earlier one imports, and so change its row. */
  get holdsRows(): boolean {
    return this.twins.length > 0;
  }

  /** Call with each row before it is given out. */
  add(module: Module, record: Loaded, links: Link[], row: ModuleRow): void {
    const { file } = module;
    const children = new Map<string, Module>();
    const origin = { file, dir: parentOf(file) };
    let typesOnly: Set<string> | undefined;
    for (const { edge, outcome } of links) {
      const child = this.modules.get(getOwn(row.deps, edge.id) || '');
      if (!child) continue;
      children.set(edge.id, child);
      if (targetOf(outcome)?.typesOnly) (typesOnly ??= new Set()).add(edge.id);
      // An edge with no place may be an import that a cache has forgotten.
      if (edge.kind === 'require' && edge.offset >= 0) continue;
      const required = this.context.resolver.requiredTwinOf(edge.id, origin, child.file);
      if (required) this.twins.push({ importer: module, id: edge.id, required });
    }
    this.children.set(module, children);
    const { linkage } = record;
    if (linkage) this.linked.set(file, { file, linkage, targets: children, typesOnly });
  }

  /** As in esbuild, a package that is both imported and required enters only as what `require` takes. */
  settle(held: ReadonlyMap<Module, ModuleRow>, roots: Module[]): void {
    for (const warning of this.excuses.settle()) this.context.host.emit('warning', warning);
    for (const { importer, id, required } of this.twins) {
      const [row, target] = [held.get(importer), this.modules.get(required)];
      if (!row || !target) continue;
      setOwn<Deps[string]>(row.deps, id, required);
      importer.children = [...(this.children.get(importer)?.set(id, target).values() ?? [])];
    }
    const inRunOrder = [...roots.flatMap(({ file }) => this.linked.get(file) ?? []), ...this.linked.values()];
    for (const warning of checkLinks(new Map(inRunOrder.map((module) => [module.file, module]))))
      this.context.host.emit('warning', warning);
  }
}
