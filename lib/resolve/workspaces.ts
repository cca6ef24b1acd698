import path from 'node:path';
import { compareText, firstOf, isRecord, listOf, remember } from '../collections';
import { Packages } from '../files/packages';
import { FileTree, childOf, parentOf } from '../files/tree';
import { glob } from '../libraries';
import { isInstalled } from '../paths';
import type { Package } from '../types';
import { readSettings } from './settings';

/** The packages of npm, yarn, pnpm and Lerna workspaces, whether or not they are linked. */
export class Workspaces {
  private readonly byRoot = new Map<string, Map<string, Package>>();
  private readonly byFolder = new Map<string, Map<string, Package>[]>();

  constructor(
    private readonly tree: FileTree,
    private readonly packages: Packages,
  ) {}

  /** The members of every workspace around a folder. */
  around(dir: string): Package[] {
    return this.tablesAround(dir).flatMap((members) => [...members.values()]);
  }

  named(name: string, dir: string): Package | undefined {
    return firstOf(this.tablesAround(dir), (members) => members.get(name));
  }

  private tablesAround(dir: string): Map<string, Package>[] {
    return remember(this.byFolder, dir, () => {
      if (isInstalled(dir)) return [];
      const own = remember(this.byRoot, dir, () => this.membersOf(dir));
      return [...(own.size > 0 ? [own] : []), ...(parentOf(dir) === dir ? [] : this.tablesAround(parentOf(dir)))];
    });
  }

  private membersOf(root: string): Map<string, Package> {
    const { tree, packages } = this;
    const files = ['pnpm-workspace.yaml', 'lerna.json']
      .map((name) => childOf(root, name))
      .filter((file) => tree.isFile(file));
    const lists = [packages.at(root)?.workspaces, ...files.map((file) => readSettings(file, root))];
    const patterns = lists
      .flatMap((list) => listOf(isRecord(list) ? list.packages : list))
      .filter((item) => typeof item === 'string');
    if (patterns.length === 0) return new Map();
    const manifests = glob().globSync(
      patterns.map((pattern) => pattern.replace(/\/?$/, '/package.json')),
      { cwd: root, ignore: '**/node_modules/**', expandDirectories: false },
    );
    const members = manifests.sort(compareText).flatMap((file) => packages.at(path.resolve(root, file, '..')) ?? []);
    return new Map(members.flatMap((pkg) => (typeof pkg.name === 'string' ? [[pkg.name, pkg]] : [])));
  }
}
