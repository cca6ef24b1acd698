import { isUtf8 } from 'node:buffer';
import { statSync, type Stats } from 'node:fs';
import path from 'node:path';
import type { Transform } from 'node:stream';
import type Vinyl from 'vinyl';
import { failure } from '../errors';
import { asBuffer, decodeText } from '../files/decode';
import { readBytes } from '../files/read';
import { FileTree } from '../files/tree';
import { isAsset } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { through2, vinyl } from '../libraries';
import { ancestorsOf, isInside, relativeSlashed } from '../paths';
import { assertRow, fileOfRow } from '../rows/fields';
import { sourceOfRow } from '../rows/source';
import { mapInUrl, rebasedMap, splitMapComment, type SourceMap } from '../source-map';
import type { Row } from '../types';
import { lowers, type WalkOptions } from '../walk/options';
import { DepsStream } from '../walk/stream';
import { printUnheard } from './unheard';
import { contentsOfEntry, mapOfEntry } from './vinyl-entries';

export interface ToVinylOptions {
  /** The folder that `gulp.dest` leaves out of each path. Default: `cwd`. */
  base?: string;
  /** Default: the working folder. */
  cwd?: string;
}

/** What an entry's vinyl file held, which may differ from the disk. */
const ENTRY = Symbol('vinyl entry');

type RowOfFile = Row & {
  encoding?: unknown;
  [ENTRY]?: { bytes?: Buffer; stat: Stats | null; map?: SourceMap; base: string };
};

/** The walker, with vinyl files for entries. */
export class VinylDepsStream extends DepsStream {
  constructor(options: WalkOptions = {}) {
    super(undefined, { order: 'entry-first', ...options });
    printUnheard(this, options, lowers(options));
  }

  protected override async accept(input: unknown): Promise<void> {
    const file = input as Vinyl;
    const bytes = await contentsOfEntry(file, 'deps()');
    if (file.isDirectory()) return;
    const comment = bytes ? mapOfEntry(file) : '';
    // Lowering without maps would lose it.
    if (comment && lowers(this.options)) this.options.debug ??= true;
    const source = bytes && comment && this.options.debug ? Buffer.concat([bytes, Buffer.from(comment)]) : bytes;
    return super.accept({
      file: path.resolve(file.cwd, file.path),
      source,
      [ENTRY]: { bytes, stat: file.stat, map: file.sourceMap, base: path.resolve(file.cwd, file.base) },
    });
  }
}

function contentsOf(row: RowOfFile, tree: FileTree): Buffer | null {
  const { source } = row;
  if (source == null) return null;
  if (typeof source !== 'string') return Buffer.from(asBuffer(source));
  if (row.encoding === 'base64') return Buffer.from(source, 'base64');
  const file = fileOfRow(row);
  const named = knownLanguageOf(file);
  const original = (): Buffer => row[ENTRY]?.bytes ?? readBytes(file);
  if (named?.binary && sourceOfRow(row, tree).language.binary) return original();
  if ((named && !isAsset(named)) || !(row[ENTRY]?.bytes ?? tree.stat(file))) return Buffer.from(source);
  // Text that is only the decoding of bytes which are no UTF-8 has lost some of them.
  const bytes = original();
  return !isUtf8(bytes) && (bytes.toString() === source || decodeText(bytes, file) === source)
    ? bytes
    : Buffer.from(source);
}

/** An entry that came with a `sourceMap` leaves with one: that of its new text, or its own if the text is the same. */
function restoreMap(result: Vinyl, { [ENTRY]: entry }: RowOfFile): void {
  if (!entry?.map || !result.isBuffer()) return;
  const { code, url } = splitMapComment(result.contents.toString());
  const inText = mapInUrl(url);
  if (inText) result.contents = Buffer.from(code);
  else if (!entry.bytes?.equals(result.contents)) return;
  const map = inText ? rebasedMap(inText, result.dirname, result.base) : rebasedMap(entry.map, entry.base, result.base);
  result.sourceMap = { ...map, file: relativeSlashed(result.base, result.path) };
}

function statOf(file: string): Stats | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats : undefined;
  } catch {
    // The row may come from memory, or from another machine.
    return undefined;
  }
}

export function toVinyl(options: ToVinylOptions = {}): Transform {
  const cwd = path.resolve(options.cwd ?? '.');
  const bases = ancestorsOf(path.resolve(cwd, options.base ?? '.'));
  const taken = new Map<string, string>();
  const tree = new FileTree();
  const File = vinyl();
  return through2().objectTransform(async (row: unknown): Promise<Vinyl> => {
    assertRow(row);
    const file = fileOfRow(row);
    // With a base that does not hold the file, gulp.dest would write outside its folder.
    const base = bases.find((dir) => isInside(dir, file)) ?? path.parse(file).root;
    const stat = (row as RowOfFile)[ENTRY]?.stat;
    const result = new File({
      cwd,
      base,
      path: file,
      contents: contentsOf(row, tree),
      // The bytes are those of a link's target, and so is the mode.
      stat: stat && !stat.isSymbolicLink?.() ? stat : statOf(file),
    });
    restoreMap(result, row);
    const other = taken.get(result.relative) ?? file;
    if (other !== file) {
      throw failure('NAME_COLLISION', `${other} and ${file} would both be written as ${result.relative}`, {
        file,
        cure: 'Choose a base that holds both.',
      });
    }
    taken.set(result.relative, file);
    return result;
  }) as unknown as Transform;
}
