import type { PageData, PagePackage } from './data';
import { shownCycles } from './shown';

/** A folder, a package, a file, or a run of those that are too many to draw. */
export interface Item {
  /** Names it in the address. A folder's ends in a slash. */
  key: string;
  name: string;
  bytes: number;
  /** The indexes of its files. */
  members: number[];
  inCycle: boolean;
  parent?: Item;
  children: Item[];
  /** The same two, as the drawing nests them. */
  holder?: Item;
  drawn: Item[];
  /** Set for a file. */
  index?: number;
  /** Set for a package's top folder. */
  pkg?: PagePackage;
}

const MOST_DRAWN = 36;
const MOST_PACKAGES = 12;

export function groupOf(key: string, name: string, children: Item[], parent?: Item): Item {
  return {
    key,
    name,
    parent,
    children,
    drawn: children,
    bytes: children.reduce((sum, { bytes }) => sum + bytes, 0),
    members: children.flatMap(({ members }) => members),
    inCycle: children.some(({ inCycle }) => inCycle),
  };
}

/** A package, or a run of them. */
export function isPackage(item: Item): boolean {
  return Boolean(item.pkg) || (item.key.includes('…') && item.children.length > 0 && item.children.every(isPackage));
}

export function trailOf(item: Item, up: 'parent' | 'holder' = 'parent'): Item[] {
  const trail: Item[] = [];
  for (let step: Item | undefined = item; step; step = step[up]) trail.unshift(step);
  return trail;
}

/** The files by folder. An installed package is one step from the top, however deep it lies. */
export class Folders {
  readonly root = groupOf('/', 'All files', []);
  readonly byKey = new Map([[this.root.key, this.root]]);
  readonly files: Item[];
  private readonly cycles: Set<number | undefined>;

  constructor(private readonly data: PageData) {
    this.cycles = new Set(shownCycles(data));
    this.files = data.files.map((_file, index) => this.add(index));
    // A package that was not entered has no file to show.
    for (const [index, { unentered }] of data.files.entries())
      if (unentered) this.files[index] = this.files[index].parent ?? this.files[index];
    for (const item of this.byKey.values()) this.skipLoneFolders(item);
    this.root.drawn = this.topOfDrawing();
    const waiting = [this.root];
    for (const item of waiting) {
      if (item.pkg?.unentered) item.children = item.drawn = [];
      item.drawn = [
        ...this.inRuns(
          item,
          item.drawn.filter((child) => !isPackage(child)),
        ),
        ...item.drawn.filter(isPackage),
      ];
      for (const child of item.drawn) waiting.push(Object.assign(child, { holder: item }));
    }
  }

  private add(index: number): Item {
    const { path, bytes, cycle, hidden, pkg: number = -1 } = this.data.files[index];
    if (hidden) return { ...groupOf(path, path.slice(path.lastIndexOf('/') + 1), []), index };
    const pkg = this.data.packages.at(number < 0 ? Infinity : number);
    const inner = pkg && path.startsWith(`${pkg.dir}/`) ? path.slice(pkg.dir.length + 1) : path;
    let item = this.root;
    let key = pkg ? `${pkg.dir}/` : '';
    if (pkg)
      item = Object.assign(this.child(item, key, pkg.duplicate ? `${pkg.name}@${pkg.version ?? '?'}` : pkg.name), {
        pkg,
      });
    for (const name of inner.split('/').slice(0, -1)) item = this.child(item, (key += `${name}/`), `${name}/`);
    item = Object.assign(this.child(item, path, path.slice(path.lastIndexOf('/') + 1)), { index });
    for (let above: Item | undefined = item; above; above = above.parent) {
      above.bytes += bytes;
      above.members.push(index);
      above.inCycle ||= this.cycles.has(cycle);
    }
    return item;
  }

  private child(parent: Item, key: string, name: string): Item {
    const known = this.byKey.get(key);
    if (known) return known;
    const item = groupOf(key, name, [], parent);
    this.byKey.set(key, item);
    parent.children.push(item);
    return item;
  }

  /** A folder that holds nothing but one other, such as `dist/cjs`, becomes one with it. */
  private skipLoneFolders(item: Item): void {
    while (item !== this.root && item.children.length === 1 && item.children[0].index === undefined) {
      const [only] = item.children;
      this.byKey.delete(only.key);
      if (!item.pkg) {
        this.byKey.set((item.key = only.key), item);
        item.name += only.name;
      }
      item.children = item.drawn = only.children;
      for (const child of item.children) child.parent = item;
    }
  }

  /** The user's own code, out of its main folder, and the packages. Those of an entry count as the user's own. */
  private topOfDrawing(): Item[] {
    const { files } = this.data;
    const isOwn = ({ pkg, members }: Item): boolean => !pkg || members.some((index) => files[index].entry);
    const own = this.root.children.filter(isOwn);
    const ownCount = own.reduce((sum, { members }) => sum + members.length, 0);
    const packages = this.root.children.filter((item) => !isOwn(item)).sort((a, b) => (a.key < b.key ? -1 : 1));
    const named = new Set(
      own.flatMap(({ members }) => members.flatMap((from) => files[from].links.map(([to]) => files[to].pkg))),
    );
    const indirect = new Set(
      packages.length > MOST_PACKAGES ? packages.filter(({ members }) => !named.has(files[members[0]].pkg)) : [],
    );
    return [
      ...own.flatMap((item) =>
        item.index === undefined && item.members.length >= 0.8 * ownCount ? item.children : item,
      ),
      ...packages.filter((item) => indirect.size < 2 || !indirect.has(item)),
      ...(indirect.size < 2 ? [] : [this.group('…packages', `${indirect.size} indirect packages`, [...indirect])]),
    ];
  }

  /** Puts files, and if need be folders, into alphabetical runs, so that no frame holds more than can be read. */
  private inRuns({ key }: Item, items: Item[]): Item[] {
    if (items.length <= MOST_DRAWN) return items;
    const folders = items.filter(({ index }) => index === undefined);
    const kept = folders.length <= MOST_DRAWN && folders.length < items.length ? folders : [];
    const rest = kept.length > 0 ? items.filter(({ index }) => index !== undefined) : items;
    if (rest.length < 8) return items;
    const length = Math.max(Math.min(MOST_DRAWN, rest.length), Math.ceil(rest.length / 12));
    const runs = Array.from({ length: Math.ceil(rest.length / length) }, (_item, at) =>
      rest.slice(at * length, (at + 1) * length),
    );
    return [
      ...kept,
      ...runs.map((run, at) =>
        run.length > 1 ? this.group(`${key}…${at}`, `${run[0].name} … ${run[run.length - 1].name}`, run) : run[0],
      ),
    ];
  }

  private group(key: string, name: string, items: Item[]): Item {
    const group = groupOf(key, name, items, items[0].parent);
    this.byKey.set(key, group);
    return group;
  }
}
