import type { PageFile } from './data';

/** A folder, a package or a file in the treemap. */
export interface Item {
  name: string;
  bytes: number;
  files: number;
  inCycle: boolean;
  parent?: Item;
  children: Map<string, Item>;
  /** Set for a file. */
  index?: number;
}

function newItem(name: string, parent?: Item): Item {
  return { name, parent, bytes: 0, files: 0, inCycle: false, children: new Map() };
}

/** An installed package is one step from the top, however deep it lies. */
function stepsOf(path: string): string[] {
  const segments = path.split('/');
  const at = segments.lastIndexOf('node_modules');
  if (at < 0) return segments;
  const end = at + (segments[at + 1]?.startsWith('@') ? 3 : 2);
  const outer = segments.slice(0, at).filter((segment) => segment !== '..' && segment !== 'node_modules');
  const name = segments.slice(at + 1, end).join('/');
  return [outer.length > 0 ? `${name} (in ${outer.at(-1)})` : name, ...segments.slice(end)];
}

/** Gives the top folder, and the item of each file. */
export function buildFolders(files: PageFile[]): { root: Item; items: Item[] } {
  const root = newItem('All files');
  const items = files.map(({ path, bytes, cycle }, index) => {
    let item = root;
    const steps = stepsOf(path);
    steps.forEach((name, depth) => {
      const key = depth === steps.length - 1 ? `/${index}` : name;
      const child = item.children.get(key) ?? newItem(name, item);
      item.children.set(key, child);
      item = child;
    });
    item.index = index;
    for (let above: Item | undefined = item; above; above = above.parent) {
      above.bytes += bytes;
      above.files++;
      above.inCycle ||= cycle !== undefined;
    }
    return item;
  });
  return { root, items };
}

/** Skips folders that hold nothing but one other folder, such as `dist/cjs`. */
export function firstFork(folder: Item): Item {
  let fork = folder;
  for (
    let [only] = fork.children.values();
    fork.children.size === 1 && only.index === undefined;
    [only] = fork.children.values()
  )
    fork = only;
  return fork;
}

export function trailOf(item: Item): Item[] {
  const trail: Item[] = [];
  for (let step: Item | undefined = item; step; step = step.parent) trail.unshift(step);
  return trail;
}
