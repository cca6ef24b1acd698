// The files of a site become a row for each chunk. The library splits them by who uses them, and wraps each module in a
// function, so that loading a chunk runs nothing and the order of modules stays as it is.

import { compareText } from '../../collections';
import { shortDigest } from '../../digest';
import type { ModuleRow } from '../../types';
import type { SiteRequest } from '../site/links';
import { Merger, type Production } from './merger';
import type { PlannedChunk } from './rolldown';
import { Units, type MergedFile, type Unit } from './units';

/** The library's helpers, which keep no state. */
export const HELPERS_CHUNK = ':helpers';

export interface ChunkRow extends ModuleRow {
  /** Like `deps`, for the chunks that it loads with `import()`. */
  later: Record<string, string>;
  /** The entry or worker that it runs. */
  starts?: string;
  /** The targets of `import()` that it is needed for. */
  serves: string[];
  sourceFile?: string;
  /** By the specifier that its source has for each. */
  requests: Record<string, SiteRequest>;
}

/** A key that no other file's coming or going changes. Neighbours sort together, which helps compression. */
export function stableKeyOf(name: string): string {
  return `_${name.replace(/\W/g, '_')}_${shortDigest(name)}`;
}

function sharedBy(started: Set<MergedFile>): MergedFile[] {
  const seen = new Set<MergedFile>();
  const shared = new Set<MergedFile>();
  for (const start of started) {
    const reached = new Set([start]);
    for (const file of reached) {
      if (seen.size === seen.add(file).size) shared.add(file);
      for (const target of file.links.values()) if (target && !shared.has(target)) reached.add(target);
    }
  }
  return [...shared].sort((a, b) => compareText(a.key, b.key));
}

/**
 * An entry that is thrown away, and keeps one page's edit out of the chunks of others. It is the first to name the
 * shared files, which fixes their order in a chunk. It also uses every helper, so that those are always the same.
 */
function stabilizer(units: Units, shared: MergedFile[]): Unit {
  const imports = shared.map((_file, index) => `import "${index}";`).join('');
  const order = units.synthetic('order.js', imports, (index) => units.of(shared[Number(index)]), false);
  const module = units.synthetic('helped.js', 'export * from "."; export class A {} A();', () => commonJs);
  const closed = units.synthetic('closed.js', 'export let a; a = A();', String);
  const commonJs: Unit = units.synthetic('helped.cjs', 'exports.a = [require("."), require("closed")];', (id) =>
    id === '.' ? module : closed,
  );
  return units.synthetic('stabilizer.js', 'import "order"; import a from "."; a();', (id) =>
    id === '.' ? commonJs : order,
  );
}

function nameOf({ name, facadeModuleId, moduleIds }: PlannedChunk): string {
  if (name === 'rolldown-runtime') return HELPERS_CHUNK.slice(1);
  return shortDigest(JSON.stringify([facadeModuleId, moduleIds.toSorted()]));
}

function workersIn(files: MergedFile[]): MergedFile[] {
  const named = files.flatMap(({ site, links }) => site?.addresses.flatMap((url) => links.get(url) || []) ?? []);
  return named.filter(({ shape }) => shape.kind !== 'data');
}

/** The sources of maps are named from `basedir`. */
export async function splitRows(production: Production, basedir: string): Promise<ChunkRow[]> {
  const { files, roots, policy } = production;
  const started = new Set([...roots.flatMap(({ file, row }) => (row.entry ? file : [])), ...workersIn(files)]);
  if (started.size === 0) return [];
  const units = new Units(basedir, policy.sourceMaps, new Set());
  const starts = new Map(
    Array.from(started, (file) => [
      units.synthetic(`start${file.key}.js`, 'import ".";', () => units.runnerOf(units.of(file))),
      file.file,
    ]),
  );
  const merger = new Merger(production);
  const isSloppy = (id: string): boolean => units.byId.get(id)?.kind === 'sloppy';
  const chunks = await merger.merge({
    units,
    entries: Object.fromEntries(
      [stabilizer(units, sharedBy(started)), ...starts.keys()].map((unit) => [unit.id, unit]),
    ),
    nameOf,
    // A chunk is either strict or sloppy.
    splitting: {
      includeDependenciesRecursively: false,
      groups: [{ name: 'sloppy', test: isSloppy, entriesAware: true }],
    },
    wrapsModules: true,
    isStrict: ({ moduleIds }) => !moduleIds.some(isSloppy),
  });
  const names = new Set(chunks.map(({ fileName }) => fileName));
  const externals = [...units.externals].sort(([a], [b]) => (a < b ? -1 : 1));
  return Promise.all(
    chunks.map(async (chunk): Promise<ChunkRow> => {
      const { code, fileName, facadeModuleId, moduleIds } = chunk;
      const others = (all: string[]): string[] => all.filter((name) => names.has(name));
      const own = new Set(moduleIds.flatMap((id) => units.byId.get(id)?.file ?? []));
      // The minifier has dropped those that are not needed.
      const requests = [...own].flatMap((file) => [...units.requestsOf(file)]).filter(([key]) => code.includes(key));
      return {
        id: `:${fileName}`,
        file: basedir,
        source: await merger.sourceOf(chunk),
        deps: Object.fromEntries([
          ...externals.filter(([key]) => code.includes(key)),
          ...others(chunk.imports).map((name) => [`./${name}`, `:${name}`]),
        ]),
        // The library does not list a chunk that imports itself.
        later: Object.fromEntries(
          [...others(chunk.dynamicImports), ...(code.includes(`./${fileName}`) ? [fileName] : [])].map((name) => [
            `./${name}`,
            `:${name}`,
          ]),
        ),
        sourceFile: policy.sourceMaps ? fileName : undefined,
        starts: starts.get(units.byId.get(facadeModuleId ?? '') as Unit),
        serves: [facadeModuleId ?? '', ...moduleIds].flatMap((id) => units.splitAt.get(id) ?? []),
        requests: Object.fromEntries(requests),
      };
    }),
  );
}
