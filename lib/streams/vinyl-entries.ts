// What a vinyl file brings to a walk, and takes from it.
import path from 'node:path';
import type Vinyl from 'vinyl';
import { failure } from '../errors';
import { isStyle } from '../languages/language';
import { languageOf } from '../languages/table';
import { mapComment, rebasedMap, type SourceMap } from '../source-map';
import { collectOutput } from '../transform/run';

/** Gives nothing for a file that gulp has not read. */
export async function contentsOfEntry(file: Vinyl, taker: string): Promise<Buffer | undefined> {
  if (typeof file?.isStream !== 'function')
    throw failure('INVALID_ROW', 'Expected a vinyl file', { cure: `Pipe gulp.src() into ${taker}.` });
  return file.isStream() ? collectOutput(file.contents) : ((file.contents as Buffer | null) ?? undefined);
}

/** The comment that puts a file's `sourceMap` back into its text. Empty if the map says nothing. */
export function mapOfEntry({ sourceMap, cwd, base, path: file }: Vinyl): string {
  const map = sourceMap as SourceMap | undefined;
  const language = languageOf(file);
  if (typeof map?.mappings !== 'string' || map.mappings === '' || !Array.isArray(map.sources) || language.page)
    return '';
  // gulp names a map's sources from the file's base, and a comment from the file's folder.
  const comment = mapComment(rebasedMap(map, path.resolve(cwd, base), path.resolve(cwd, file, '..')));
  return isStyle(language) ? `\n/*${comment.trim().slice('//'.length)} */\n` : comment;
}
