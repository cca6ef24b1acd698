/** The graph as the traversals see it. */
export interface Traversable<Node, Item> {
  /** Called in a fixed order whatever the timing, and once for each node. */
  open(node: Node): Promise<{ item: Item; children: Node[] }>;
}

/** Depth first, each node before its children. */
export async function* parentsFirst<Node, Item>(roots: Node[], graph: Traversable<Node, Item>): AsyncGenerator<Item> {
  const visited = new Set<Node>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack.pop() as Node;
    if (visited.has(node)) continue;
    visited.add(node);
    const { item, children } = await graph.open(node);
    for (const child of children.toReversed()) if (!visited.has(child)) stack.push(child);
    yield item;
  }
}

/** Depth first, each node after its children. Among siblings the leaves come first, as module-deps tends to have them. */
export async function* childrenFirst<Node, Item>(roots: Node[], graph: Traversable<Node, Item>): AsyncGenerator<Item> {
  type Opened = Awaited<ReturnType<typeof graph.open>>;
  const entered = new Set<Node>();
  const waiting = new Map<Node, Opened>();
  const unopenedRoots = roots.toReversed();
  const steps: ({ enter: Node } | { leave: Item })[] = [];
  while (steps.length + unopenedRoots.length > 0) {
    const step = steps.pop() ?? { enter: unopenedRoots.pop() as Node };
    if ('leave' in step) yield step.leave;
    if ('leave' in step || entered.has(step.enter)) continue;
    entered.add(step.enter);
    const { item, children } = waiting.get(step.enter) ?? (await graph.open(step.enter));
    waiting.delete(step.enter);
    steps.push({ leave: item });

    const unopened = [...new Set(children)].filter((child) => !entered.has(child) && !waiting.has(child)).reverse();
    while (unopened.length > 0) {
      const child = unopened.pop() as Node;
      const opened = await graph.open(child);
      if (opened.children.length > 0) waiting.set(child, opened);
      else {
        entered.add(child);
        yield opened.item;
      }
    }
    for (const child of children.toReversed()) if (!entered.has(child)) steps.push({ enter: child });
  }
}

export type Traversal = typeof parentsFirst;
