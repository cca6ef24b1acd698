// The files of a production build become a few rows.
import path from 'node:path';
import type { OutputChunk } from 'rolldown';
import { PLAIN_SCRIPT } from '../../detect/script/dialect';
import { Script } from '../../detect/script/script';
import { inFile, placeIn } from '../../errors';
import type { Policy } from '../../policy';
import { relativeSlashed } from '../../paths';
import { offsetOf } from '../../position';
import type { SourceMap } from '../../source-map';
import type { Deps, ModuleRow, Warn } from '../../types';
import { cannotLower } from '../failures';
import { isOfEdition, toEdition, type FindPlace } from '../target/edition';
import { minifyIn, minifyOptions, showsPrivateFunction, type KeptNames } from './minify';
import { ENTRY_CHUNK, UnitError, merge } from './rolldown';
import { Units, type MergedFile, type Unit } from './units';

/** An entry or an exposed file, and the row that it would have had. */
export interface Root {
  file: MergedFile;
  row: ModuleRow;
}

export interface Production {
  roots: Root[];
  files: MergedFile[];
  policy: Policy;
  /** Every root has to give its exports. */
  keepsExports: boolean;
  /** The file as it was written, for the place of a fault. */
  writtenOf(file: MergedFile): Script | undefined;
  warn: Warn;
}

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

function faultOf({ unit, message, position }: UnitError, { roots, writtenOf }: Production): Error {
  const merged = unit?.file ?? roots[0].file;
  const written = writtenOf(merged);
  if (written) inFile(merged.file, written.source, () => written.tree());
  // Edits keep the lines of plain JavaScript, and a compiler does not.
  const offset =
    written?.dialect.plain && position
      ? offsetOf(written.source, position.line - (unit?.addedLines ?? 0), position.column)
      : -1;
  return cannotLower(merged.file, message, {
    ...placeIn(merged.file, written?.source ?? '', offset),
    cure: 'Fix the source, or build without production.',
  });
}

function keptNamesOf({ files, policy: { keepNames, maxNesting } }: Production): KeptNames {
  const needsAll = ({ file, source }: MergedFile): boolean =>
    inFile(file, source, () => showsPrivateFunction(new Script(source, PLAIN_SCRIPT, maxNesting)));
  return !keepNames ? 'none' : files.some(needsAll) ? 'all' : 'functions';
}

async function sourceOf({ code, map }: OutputChunk, kept: KeptNames, production: Production): Promise<string> {
  const { files, roots, policy, writtenOf, warn } = production;
  const { edition, maxNesting, packer } = policy;
  const given = map?.sources.length ? (JSON.parse(map.toString()) as SourceMap) : undefined;
  const script = new Script(code, PLAIN_SCRIPT, maxNesting, given && { ...given, sourceRoot: undefined });
  if (!edition) return String(script);
  const find: FindPlace = (matches) => {
    for (const merged of files) {
      const written = writtenOf(merged);
      const node = written?.firstNode(matches);
      if (written && node) return { file: merged.file, source: written.source, offset: node.start };
    }
    return { file: roots[0].file.file, source: '', offset: -1 };
  };
  const lowered = isOfEdition(script, edition)
    ? { script, warnings: [] }
    : await toEdition(script, edition, find, packer.parsesRows);
  lowered.warnings.forEach(warn);
  return String(await minifyIn(lowered.script, edition, kept));
}

/** No id holds a path. */
export async function mergedRows(production: Production, basedir: string): Promise<ModuleRow[]> {
  const { files, policy, keepsExports } = production;
  const { edition, keepNames, sourceMaps, definitions, packer } = policy;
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
  const kept = keptNamesOf(production);
  const hasStrict = files.some(isStrict);
  const chunks = await merge(
    {
      units,
      entry,
      chunkOf,
      isStrict: (name) => hasStrict && name !== SLOPPY_CHUNK,
      nodeEnv: definitions.get('process.env.NODE_ENV'),
      minify: edition ? false : minifyOptions(kept),
      keepNames,
      sourceMaps,
    },
    file,
  ).catch((error) => Promise.reject(error instanceof UnitError ? faultOf(error, production) : error));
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
        source: await sourceOf(chunk, kept, production),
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
