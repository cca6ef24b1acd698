// The source map of one row, in a form that is quick to join to others.
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { combineSourceMap, sourceMapCodec } from '../../libraries';
import { mapComment, type SourceMap } from '../../source-map';

export interface Piece {
  /** The row's source without its map comments, and the number of line feeds in that. */
  code: string;
  lineFeeds: number;
  /** In the order of their first use, and named as in the bundle. */
  sources: [name: string, content: string | null][];
  /** Up to the last line that has any, and counted from zero. */
  mappings: string;
  lines: number;
  /** The source, line and column that they end on. */
  end: number[];
}

export function lineFeedsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function mapInComment(comment: string): SourceMap {
  return JSON.parse(Buffer.from(comment.slice(comment.lastIndexOf(',') + 1), 'base64').toString()) as SourceMap;
}

/** The last line that the packer takes for an inline map. */
function inlineMapOf(source: string): SourceMap | undefined {
  for (let at = source.length; (at = source.lastIndexOf('sourceMappingURL=data:', at - 1)) > 0;) {
    const end = source.indexOf('\n', at);
    const line = source.slice(source.lastIndexOf('\n', at) + 1, end < 0 ? undefined : end);
    if (combineSourceMap().removeComments(line).trim() === '') return mapInComment(line);
  }
  return undefined;
}

/** The library names the sources. It is shown a map with one place in each. */
function sourcesOf(sourceFile: string, map: SourceMap, used: number[]): Piece['sources'] | undefined {
  const { sourcesContent = [] } = map;
  const mappings = sourceMapCodec().encode(used.map((index) => [[0, index, 0, 0]]));
  const source = mapComment({
    ...map,
    names: [],
    mappings,
    sourcesContent: sourcesContent.map((_text, index) => `${index}`),
  });
  const named = mapInComment(combineSourceMap().create().addFile({ sourceFile, source }).comment());
  if (named.sources.length !== used.length) return undefined;
  return named.sources.map((name, index) => [
    name,
    sourcesContent[Number(named.sourcesContent?.[index] ?? -1)] ?? null,
  ]);
}

function compareSegments(a: number[], b: number[]): number {
  return a[0] - b[0] || (a[1] ?? -1) - (b[1] ?? -1) || a[2] - b[2] || a[3] - b[3] || 0;
}

/** As the packer leaves them: in order, each once, and without names. */
function mappedPiece(sourceFile: string, map: SourceMap): Omit<Piece, 'code' | 'lineFeeds'> | undefined {
  const used = new Map<number, number>();
  let last: number[] = [0, 0, 0, 0];
  const lines = sourceMapCodec()
    .decode(map.mappings)
    .map((segments: number[][]) => {
      if (segments.some((segment, index) => index > 0 && segment[0] <= segments[index - 1][0]))
        segments = segments
          .sort(compareSegments)
          .filter((segment, index, all) => index === 0 || compareSegments(segment, all[index - 1]));
      for (const segment of segments) {
        if (segment.length === 1) continue;
        if (!used.has(segment[1])) used.set(segment[1], used.size);
        segment[1] = used.get(segment[1]) ?? 0;
        if (segment.length > 4) segment.pop();
        last = segment;
      }
      return segments as SourceMapSegment[];
    });
  while (lines.at(-1)?.length === 0) lines.pop();
  const sources = used.size > 0 ? sourcesOf(sourceFile, map, [...used.keys()]) : [];
  return sources && { sources, mappings: sourceMapCodec().encode(lines), lines: lines.length, end: last.slice(1) };
}

/** Gives nothing for a map that is out of the ordinary, or if the library cannot be found. */
export function pieceOf(sourceFile: string | undefined, source: string): Piece | undefined {
  const mayHaveMap = source.includes('sourceMappingURL');
  let text: Pick<Piece, 'code' | 'lineFeeds'>;
  try {
    const code = mayHaveMap ? combineSourceMap().removeComments(source) : source;
    text = { code, lineFeeds: lineFeedsIn(code) };
    if (sourceFile === undefined) return { ...text, sources: [], mappings: '', lines: 0, end: [] };
    const map = mayHaveMap ? inlineMapOf(source) : undefined;
    if (map?.sourcesContent?.[0]) {
      const mapped = mappedPiece(sourceFile, map);
      return mapped && { ...text, ...mapped };
    }
  } catch {
    return undefined;
  }
  const last = lineFeedsIn(source);
  return {
    ...text,
    sources: [[sourceFile, source]],
    mappings: `AAAA${';AACA'.repeat(last)}`,
    lines: last + 1,
    end: [0, last, 0],
  };
}
