import { compareText, remember } from '../collections';
import { Packages } from '../files/packages';
import { FileTree } from '../files/tree';
import { installedPackageOf } from '../paths';
import { graphOf, type GraphInput } from './graph';

export interface PackageUse {
  name: string;
  version: string | null;
  dir: string;
  files: number;
  bytes: number;
  /** The graph holds another copy of a package with this name. */
  duplicate: boolean;
}

/** The installed packages in the graph, largest first. */
export function packages(input: GraphInput): PackageUse[] {
  const manifests = new Packages(new FileTree());
  const uses = new Map<string, PackageUse>();
  const copies = new Map<string, number>();
  for (const { file, bytes } of graphOf(input).files) {
    const installed = installedPackageOf(file);
    if (!installed) continue;
    const use = remember(uses, installed.dir, (dir) => {
      // A package that was installed under an alias keeps its own name in package.json.
      const manifest = manifests.at(dir);
      const name = typeof manifest?.name === 'string' ? manifest.name : installed.name;
      copies.set(name, (copies.get(name) ?? 0) + 1);
      return {
        name,
        version: typeof manifest?.version === 'string' ? manifest.version : null,
        dir,
        files: 0,
        bytes: 0,
        duplicate: false,
      };
    });
    use.files++;
    use.bytes += bytes;
  }
  return [...uses.values()]
    .map((use) => ({ ...use, duplicate: copies.get(use.name) !== 1 }))
    .sort((a, b) => b.bytes - a.bytes || compareText(a.dir, b.dir));
}
