import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { remember } from '../collections';
import type { Sheet } from '../sheets/sheets';
import { encodedMap, identityMap, lineStartsOf, segmentsOf, type SourceMap } from '../source-map';

/** A stretch of a joined stylesheet. With `sheet`, it is that sheet's text from `offset` on. */
export interface Stretch {
  text: string;
  sheet?: Sheet;
  offset?: number;
}

type Place = [offset: number, source: number, line: number, column: number];

/** Its sources are absolute paths. */
export function joinedMap(stretches: Stretch[], css: string): SourceMap {
  const sources = new Map<string, { index: number; content: string | null }>();
  const known = new Map<Sheet, Place[]>();
  const placesIn = ({ file, css: text, map = identityMap(file, text) }: Sheet): Place[] => {
    const starts = lineStartsOf(text);
    const indexes = map.sources.map(
      (name, at) =>
        remember(sources, name, () => ({ index: sources.size, content: map.sourcesContent?.[at] ?? null })).index,
    );
    return segmentsOf(map, text).flatMap((segments, line) =>
      segments.flatMap((at): Place[] =>
        at.length === 1 ? [] : [[starts[line] + at[0], indexes[at[1]], at[2], at[3]]],
      ),
    );
  };
  const starts = lineStartsOf(css);
  const mappings = starts.map((): SourceMapSegment[] => []);
  const cursors = new Map<Sheet, number>();
  let [written, line] = [0, 0];
  for (const { text, sheet, offset = 0 } of stretches) {
    const places = sheet ? remember(known, sheet, placesIn) : [];
    let next = (sheet && cursors.get(sheet)) ?? 0;
    // A sheet that is included again starts over.
    if (places[next - 1]?.[0] >= offset) next = 0;
    for (; next < places.length && places[next][0] < offset + text.length; next++) {
      const [at, ...origin] = places[next];
      if (at < offset) continue;
      while (written + at - offset >= starts[line + 1]) line++;
      mappings[line].push([written + at - offset - starts[line], ...origin]);
    }
    if (sheet) cursors.set(sheet, next);
    written += text.length;
  }
  const sourcesContent = Array.from(sources.values(), ({ content }) => content);
  return encodedMap({ version: 3, sources: [...sources.keys()], sourcesContent, names: [], mappings }, css);
}
