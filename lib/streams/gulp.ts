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
import { ancestorsOf, isInside } from '../paths';
import { assertRow, fileOfRow } from '../rows/fields';
import { sourceOfRow } from '../rows/source';
import { collectOutput } from '../transform/run';
import type { Row } from '../types';
import type { WalkOptions } from '../walk/options';
import { DepsStream } from '../walk/stream';

export interface ToVinylOptions {
  /** The folder that `gulp.dest` leaves out of each path. Default: `cwd`. */
  base?: string;
  /** Default: the working folder. */
  cwd?: string;
}

/** What an entry's vinyl file held, which may differ from the disk. */
const ENTRY = Symbol('vinyl entry');

type RowOfFile = Row & { encoding?: unknown; [ENTRY]?: { bytes?: Buffer; stat: Stats | null } };

/** The walker, with vinyl files for entries. */
export class VinylDepsStream extends DepsStream {
  constructor(options: WalkOptions = {}) {
    super(undefined, { order: 'entry-first', ...options });
  }

  protected override async accept(input: unknown): Promise<void> {
    const file = input as Vinyl;
    if (typeof file?.isStream !== 'function')
      throw failure('INVALID_ROW', 'Expected a vinyl file', { cure: 'Pipe gulp.src() into deps().' });
    if (file.isDirectory()) return;
    const source = file.isStream() ? await collectOutput(file.contents) : (file.contents ?? undefined);
    return super.accept({
      file: path.resolve(file.cwd, file.path),
      source,
      [ENTRY]: { bytes: source, stat: file.stat },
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
    const result = new File({
      cwd,
      base,
      path: file,
      contents: contentsOf(row, tree),
      stat: (row as RowOfFile)[ENTRY]?.stat ?? statOf(file),
    });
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
