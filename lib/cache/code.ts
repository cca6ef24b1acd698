// The code of transforms, with all that it loads. Much of it is loaded late, so it is listed when a walk ends.
import path from 'node:path';
import { readText } from '../files/read';
import { Source } from '../languages/source';
import { knownLanguageOf } from '../languages/table';
import { librariesModule } from '../libraries';
import { isInstalled } from '../paths';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { loadTimes } from '../transform/load';
import { changedAfter } from './digest';

/** What appeared in Node's module cache while a transform ran. A later walk of this process would not see it appear. */
const lateLoads = new WeakMap<object, Set<string>>();

function withChildren(roots: Iterable<NodeJS.Module | undefined>): Set<NodeJS.Module | undefined> {
  const all = new Set(roots);
  for (const loaded of all) for (const child of loaded?.children ?? []) all.add(child);
  return all;
}

/** Node does not tell what an `import` has loaded, so the files are read for that. */
function withImports(files: Set<string>, entersPackages: boolean): Set<string> {
  const resolver = new Resolver(new Project({ conditions: ['node'], browserField: false, tsconfig: false }));
  for (const file of files) {
    const language = knownLanguageOf(file);
    if (!language?.dialect || (isInstalled(file) && !entersPackages)) continue;
    const isListed = isInstalled(file) && file in require.cache;
    try {
      for (const edge of new Source(readText(file), language).detect().edges) {
        if (isListed && edge.kind !== 'import' && edge.kind !== 'dynamic') continue;
        const found = resolver.find(edge, { file, dir: path.dirname(file) });
        if (typeof found === 'string' || found instanceof Error) continue;
        files.add(found.file).add(path.join(resolver.packageOf(found).__dirname, 'package.json'));
      }
    } catch {
      // Node could not have loaded it either.
    }
  }
  return files;
}

export class LoadedCode {
  private readonly start = Date.now();
  private readonly before = new Set(Object.keys(require.cache));

  /** `stale` is a file that has changed since this process loaded it. */
  list(modules: Iterable<string>, settings: string[]): { files: string[]; stale?: string } {
    const roots = [...modules].flatMap((file) => require.cache[file] ?? []);
    const ours = withChildren([librariesModule]);
    const late = new Set(
      Object.keys(require.cache).filter((file) => !this.before.has(file) && !ours.has(require.cache[file])),
    );
    for (const root of roots) for (const file of lateLoads.get(root) ?? []) late.add(file);
    for (const root of roots) lateLoads.set(root, late);
    const loaded = withChildren([...roots, ...[...late].map((file) => require.cache[file])]);
    const since = Math.min(this.start, ...roots.map((root) => loadTimes.get(root) ?? Infinity));
    for (const root of roots) if (!loadTimes.has(root)) loadTimes.set(root, this.start);
    const names = [...loaded].flatMap((item) => item?.filename ?? []);
    const code = withImports(new Set([...modules, ...names]), true);
    const all = [...withImports(new Set([...code, ...settings]), false)].sort();
    return { files: all, stale: all.find((file) => changedAfter(file, code.has(file) ? since : this.start)) };
  }
}
