// The files of a production build become a few rows.
import path from 'node:path';
import { relativeSlashed } from '../../paths';
import type { Deps, ModuleRow } from '../../types';
import { Merger, type Production, type Root } from './merger';
import { Units, type MergedFile, type Unit } from './units';

const ENTRY_CHUNK = 'main';
const SLOPPY_CHUNK = 'sloppy';

/** Entries run in their order. Where roots must be loaded one by one, the unit gives a loader for each. */
function entryOf(units: Units, files: MergedFile[], hasLoaders: boolean, isSplit: boolean): Unit {
  if (!hasLoaders && files.length === 1) {
    const unit = units.of(files[0]);
    // The entry's chunk may be strict.
    return unit.kind === 'sloppy' && isSplit
      ? units.synthetic('entry.cjs', 'module.exports = require(".");', () => unit)
      : unit;
  }
  if (!hasLoaders)
    return units.synthetic('entries.js', files.map((_file, index) => `import "${index}";`).join(''), (index) =>
      units.runnerOf(units.of(files[Number(index)])),
    );
  const loaders = files.map((_file, index) => `() => require("${index}")`);
  return units.synthetic('roots.cjs', `module.exports = [${loaders}];`, (index) => units.of(files[Number(index)]));
}

function isStrict({ shape }: MergedFile): boolean {
  return shape.kind === 'module' || shape.kind === 'strict';
}

/**
 * A chunk is either strict or sloppy. So where there are both kinds of file, the sloppy ones get a chunk of their own,
 * and the strict ones that they load get another. Neither runs anything until it is asked to.
 */
function filesApart(files: MergedFile[]): Set<MergedFile> {
  const reached = new Set(files.some(isStrict) ? files.filter(({ shape }) => shape.kind === 'sloppy') : []);
  for (const { links } of reached) for (const target of links.values()) if (target) reached.add(target);
  return reached;
}

function chunksOf(apart: Set<MergedFile>): (unit: Unit) => string | undefined {
  return ({ file, kind }) =>
    file && apart.has(file) ? (kind === 'sloppy' || kind === 'data' ? SLOPPY_CHUNK : 'required') : undefined;
}

/** No id holds a path. */
export async function mergedRows(production: Production, basedir: string): Promise<ModuleRow[]> {
  const { files, policy, keepsExports } = production;
  const { sourceMaps, packer } = policy;
  const roots = production.roots.toSorted((a, b) => (a.row.order ?? Infinity) - (b.row.order ?? Infinity) || 0);
  if (roots.length === 0) return [];
  const { file } = roots[0].file;
  const apart = filesApart(files);
  const units = new Units(path.dirname(file), sourceMaps, apart);
  const hasLoaders = roots.length > 1 && (keepsExports || roots.some(({ row }) => row.expose || !row.entry));
  const chunkOf = apart.size > 0 ? chunksOf(apart) : undefined;
  const entry = entryOf(
    units,
    roots.map((root) => root.file),
    hasLoaders,
    chunkOf !== undefined,
  );
  const hasStrict = files.some(isStrict);
  const merger = new Merger({ ...production, roots });
  const chunks = await merger.merge({
    units,
    entries: { [ENTRY_CHUNK]: entry },
    nameOf: ({ name }) => name,
    splitting: chunkOf
      ? { includeDependenciesRecursively: false, groups: [{ name: (id) => chunkOf(units.byId.get(id) ?? entry) }] }
      : false,
    isStrict: ({ name }) => hasStrict && name !== SLOPPY_CHUNK,
  });
  const idOf = ({ row }: Root, fallback: string): string => (row.expose || !row.entry ? row.id : fallback);
  const ids = new Map(
    chunks.map(({ name }) => [name, name === ENTRY_CHUNK && !hasLoaders ? idOf(roots[0], `:${name}`) : `:${name}`]),
  );
  const externals = [...units.externals].sort(([a], [b]) => (a < b ? -1 : 1));
  const rows = await Promise.all(
    chunks.map(async (chunk): Promise<ModuleRow> => {
      const others = chunk.imports.flatMap((name) => (ids.has(name) ? [[`./${name}`, ids.get(name)]] : []));
      const deps: Deps = Object.fromEntries([...externals, ...others]);
      const own = chunk.name === ENTRY_CHUNK && !hasLoaders ? roots[0].row : { file };
      const row: ModuleRow = {
        ...own,
        id: ids.get(chunk.name) as string,
        source: await merger.sourceOf(chunk),
        deps,
        merged: true,
      };
      // browser-pack keeps a row's source map only if the row has this field.
      if (sourceMaps && !packer.globals) row.sourceFile = relativeSlashed(basedir, file);
      return row;
    }),
  );
  const loaders = roots.map((root, index) => ({
    ...root.row,
    id: idOf(root, `:${index}`),
    source: `module.exports=require("./${ENTRY_CHUNK}")[${index}]()`,
    deps: { [`./${ENTRY_CHUNK}`]: `:${ENTRY_CHUNK}` },
    nomap: true,
    merged: true,
  }));
  return hasLoaders ? [...loaders, ...rows] : rows;
}
