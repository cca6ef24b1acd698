// Most of a build with `debug` goes into browser-pack's joining of source maps, which makes objects of every place.
// Here browser-pack maps only the first row. The others are added to its map as text, with the same result.
import type { Transform, TransformCallback } from 'node:stream';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { readableStream, sourceMapCodec } from '../../libraries';
import type { SourceMap } from '../../source-map';
import { lineFeedsIn, mapInComment, pieceOf, type Piece } from './map-pieces';

interface PackedRow {
  source: string;
  sourceFile?: string;
  nomap?: boolean;
}

/** The lines that browser-pack puts around a source. */
const WRAPPER_LINES = 2;
const FIRST_PLACE = /[^,;]{4,}/g;

/** Makes the first place of a piece count from the place before it. */
function shifted(mappings: string, by: number[]): string {
  const { decode, encode } = sourceMapCodec();
  for (const { 0: text, index } of mappings.matchAll(FIRST_PLACE)) {
    const [column, ...origin] = decode(text)[0][0];
    if (origin.length === 0) continue;
    const moved = [column, ...origin.map((value, field) => value + by[field])] as SourceMapSegment;
    return mappings.slice(0, index) + encode([[moved]]) + mappings.slice(index + text.length);
  }
  return mappings;
}

/** `map` has the prelude and the first piece already. */
function joined(map: SourceMap, pieces: Piece[]): SourceMap {
  const known = sourceMapCodec().decode(map.mappings);
  const contents: (string | null)[] = map.sourcesContent ?? [];
  const indexes = new Map(map.sources.map((name, index) => [name, index]));
  const parts = [map.mappings];
  let end = known
    .flat()
    .findLast((segment) => segment.length > 1)
    ?.slice(1) ?? [0, 0, 0];
  let lastLine = known.length - 1;
  let line = lineFeedsIn(contents[0] ?? '') + 1;
  for (const [order, { sources, mappings, lines, lineFeeds, end: ownEnd }] of pieces.entries()) {
    if (order > 0 && lines > 0) {
      const places = sources.map(([name, content]) => {
        const index = indexes.get(name) ?? map.sources.push(name) - 1;
        indexes.set(name, index);
        contents[index] = content ?? contents[index] ?? null;
        return index;
      });
      parts.push(';'.repeat(line - lastLine), shifted(mappings, [places[0] - end[0], -end[1], -end[2]]));
      if (places.length > 0) end = [places[ownEnd[0]], ownEnd[1], ownEnd[2]];
      lastLine = line + lines - 1;
    }
    line += lineFeeds + WRAPPER_LINES;
  }
  return { ...map, mappings: parts.join('') };
}

/** Whether no piece reaches into the next, and each with several sources has those to itself. */
function fitTogether(pieces: Piece[]): boolean {
  const names = new Set<string>();
  return pieces.every(({ sources, lines, lineFeeds }) => {
    const before = names.size;
    for (const [name] of sources) names.add(name);
    return lines <= lineFeeds + WRAPPER_LINES && (sources.length < 2 || names.size === before + sources.length);
  });
}

/** Lives as long as a bundler, so that a rebuild reads only the maps that have changed. */
export class MapJoiner {
  private known = new Map<string | undefined, { source: string; piece?: Piece }>();

  /** The streams to put around browser-pack. They pass all on as it is unless `isAround` says that they are there. */
  streams(isAround: () => boolean): [before: Transform, after: Transform] {
    const { Transform } = readableStream();
    const rows: PackedRow[] = [];
    let pieces: Piece[] | undefined;
    let held: Buffer | undefined;
    const before: Transform = new Transform({
      objectMode: true,
      transform: (row: PackedRow, _encoding, done) => (rows.push(row), done()),
      flush: (done) => {
        pieces = isAround() ? this.piecesOf(rows) : undefined;
        for (const [index, row] of rows.entries())
          before.push(pieces && index > 0 ? { ...row, source: pieces[index].code, nomap: true } : row);
        done();
      },
    });
    const after = new Transform({
      objectMode: true,
      transform(chunk: Buffer, _encoding, done: TransformCallback) {
        const ready = pieces ? held : chunk;
        if (pieces) held = chunk;
        done(null, ready);
      },
      flush(done) {
        if (!pieces) return done();
        const comment = String(held);
        const map = Buffer.from(JSON.stringify(joined(mapInComment(comment), pieces))).toString('base64');
        this.push(Buffer.from(comment.slice(0, comment.lastIndexOf(',') + 1)));
        done(null, Buffer.from(`${map}\n`, 'latin1'));
      },
    });
    return [before, after];
  }

  private piecesOf(rows: PackedRow[]): Piece[] | undefined {
    const { known } = this;
    this.known = new Map();
    const pieces = rows.map(({ source, sourceFile, nomap }) => {
      const name = (!nomap && sourceFile) || undefined;
      const earlier = known.get(name);
      const entry =
        earlier?.source === source
          ? earlier
          : { source, piece: typeof source === 'string' ? pieceOf(name, source) : undefined };
      this.known.set(name, entry);
      return entry.piece;
    });
    const isUsual =
      rows[0]?.sourceFile && !rows[0].nomap && pieces.every((piece) => piece !== undefined) && fitTogether(pieces);
    return isUsual ? pieces : undefined;
  }
}
