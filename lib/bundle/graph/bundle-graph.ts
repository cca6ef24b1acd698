import { parentOf } from '../../files/tree';
import type { Resolver } from '../../resolve/resolver';
import type { Edge, Warning } from '../../types';
import type { Linkage } from '../types';
import { DeferredErrors, type BundleNode } from './deferred-errors';
import { checkLinks, type Linked } from './link-check';

export interface BundleLink<Node> {
  edge: Edge;
  target: Node;
  /** It leads to an empty module, in place of one that has only types. */
  typesOnly?: boolean;
}

/** A link to a package's ES module, where `require` would take another file of that package. */
interface Twin<Node> {
  importer: Node;
  id: string;
  required: string;
}

/** A specifier that leads elsewhere after all, and all that its importer then leads to. */
export interface Redirect<Node> extends Twin<Node> {
  children: Node[];
}

/** What can only be settled about a bundle when its whole graph is known. */
export class BundleGraph<Node extends BundleNode> {
  readonly errors = new DeferredErrors();
  private readonly targets = new Map<Node, Map<string, Node>>();
  private readonly linked = new Map<string, Linked>();
  private readonly twins: Twin<Node>[] = [];

  constructor(
    private readonly resolver: Resolver,
    private readonly nodes: ReadonlyMap<string, Node>,
  ) {}

  /** A later file may require a package that an earlier one imports, and so change its row. */
  get holdsRows(): boolean {
    return this.twins.length > 0;
  }

  add(node: Node, linkage: Linkage | undefined, links: BundleLink<Node>[]): void {
    const { file } = node;
    const targets = new Map<string, Node>();
    const origin = { file, dir: parentOf(file) };
    let typesOnly: Set<string> | undefined;
    for (const link of links) {
      const { edge, target } = link;
      targets.set(edge.id, target);
      this.errors.noteEdge(node, edge, target);
      if (link.typesOnly) (typesOnly ??= new Set()).add(edge.id);
      // An edge with no place may be an import that a cache has forgotten.
      if (edge.kind === 'require' && edge.offset >= 0) continue;
      const required = this.resolver.requiredTwinOf(edge.id, origin, target.file);
      if (required) this.twins.push({ importer: node, id: edge.id, required });
    }
    this.targets.set(node, targets);
    if (linkage) this.linked.set(file, { file, linkage, targets, typesOnly });
  }

  /** As in esbuild, a package that is both imported and required enters only as what `require` takes. */
  redirects(): Redirect<Node>[] {
    return this.twins.flatMap((twin) => {
      const [targets, target] = [this.targets.get(twin.importer), this.nodes.get(twin.required)];
      return targets && target ? { ...twin, children: [...targets.set(twin.id, target).values()] } : [];
    });
  }

  /** Call after `redirects`. Throws a deferred error that turns out to matter. */
  warnings(roots: Node[]): Warning[] {
    const inRunOrder = [...roots.flatMap(({ file }) => this.linked.get(file) ?? []), ...this.linked.values()];
    return [...this.errors.settle(), ...checkLinks(new Map(inRunOrder.map((module) => [module.file, module])))];
  }
}
