import path from 'node:path';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Edit } from './edits';
import { remapping, sourceMapCodec } from './libraries';
import { isUrl, relativeSlashed } from './paths';

export interface SourceMap {
  version: number;
  file?: string;
  sources: string[];
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
  names?: string[];
  mappings: string;
}

/** A map on its way through edits and compilers. Without `mappings`, the text is its own one source. */
export interface PendingMap extends Omit<SourceMap, 'mappings'> {
  mappings?: string | SourceMapSegment[][];
}

const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;
const WORD_OR_MARK = /[\w$]+|\S/g;
// With nothing after it that could close a string, a template or a tag, this can only be a comment.
const MAP_COMMENT =
  /(?:\/\/[#@] sourceMappingURL=([^\s'"`<>*]*)|\/\*[#@] sourceMappingURL=([^\s'"`<>*]*)[ \t]*\*\/)(?:\s*\n[ \t]*\/\/[^\n'"`<>*]*)*\s*$/y;

/** Takes off the comment that names a source map, and gives its address. */
export function splitMapComment(source: string): { code: string; url?: string } {
  const name = source.includes('sourceMappingURL=') ? source.lastIndexOf(' sourceMappingURL=') : -1;
  const start = (MAP_COMMENT.lastIndex = name - '//#'.length);
  const match = start >= 0 ? MAP_COMMENT.exec(source) : null;
  return match ? { code: source.slice(0, start), url: match[1] ?? match[2] } : { code: source };
}

/** Gives nothing for a broken map or an index map. */
export function parseMap(json: string): SourceMap | undefined {
  try {
    const map = JSON.parse(json.replace(/^\ufeff?(?:\)\]\}'.*)?/, '')) as SourceMap;
    return typeof map.mappings === 'string' && Array.isArray(map.sources) ? map : undefined;
  } catch {
    return undefined;
  }
}

export function mapInUrl(url: string | undefined): SourceMap | undefined {
  if (!url?.startsWith('data:')) return undefined;
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  return parseMap(
    url.endsWith(';base64', comma)
      ? Buffer.from(data, 'base64').toString()
      : (new URLSearchParams(`=${data.replace(/[+&]/g, encodeURIComponent)}`).get('') ?? ''),
  );
}

export function mapComment(map: SourceMap): string {
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}

/** For a map whose sources are named from one folder, and have to be from another. */
export function rebasedMap(map: SourceMap, from: string, to: string): SourceMap {
  const nameOf = (name: string): string => (isUrl(name) ? name : relativeSlashed(to, path.resolve(from, name)));
  return { ...map, sourceRoot: undefined, sources: map.sources.map(nameOf) };
}

export function identityMap(name: string, text: string): PendingMap {
  return { version: 3, sources: [name], sourcesContent: [text], names: [] };
}

export function segmentsOf({ mappings }: PendingMap, text: string): SourceMapSegment[][] {
  if (mappings !== undefined) return typeof mappings === 'string' ? sourceMapCodec().decode(mappings) : mappings;
  return text
    .split(LINE_BREAK)
    .map((words, line) => Array.from(words.matchAll(WORD_OR_MARK), ({ index }) => [index, 0, line, index]));
}

export function encodedMap(map: PendingMap, text: string): SourceMap {
  const { mappings } = map;
  return { ...map, mappings: typeof mappings === 'string' ? mappings : sourceMapCodec().encode(segmentsOf(map, text)) };
}

export function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
}

/** The map of `after`, which settled edits made of `before`. A replacement keeps the place at its start, and loses those inside it. */
export function editedMap(map: PendingMap, before: string, edits: Edit[], after: string): PendingMap {
  const [oldStarts, starts] = [lineStartsOf(before), lineStartsOf(after)];
  const mappings = starts.map((): SourceMapSegment[] => []);
  let [next, growth, line] = [0, 0, 0];
  for (const [oldLine, segments] of segmentsOf(map, before).slice(0, oldStarts.length).entries()) {
    for (const segment of segments) {
      const offset = oldStarts[oldLine] + segment[0];
      if (offset >= oldStarts[oldLine + 1]) continue;
      for (; next < edits.length && edits[next].end <= offset; next++)
        growth += edits[next].text.length - (edits[next].end - edits[next].start);
      const edit = edits[next] as Edit | undefined;
      if (edit && edit.start <= offset && (edit.start < offset || !edit.text)) continue;
      while (offset + growth >= starts[line + 1]) line++;
      mappings[line].push(segment.with(0, offset + growth - starts[line]) as SourceMapSegment);
    }
  }
  return { ...map, mappings };
}

/** The map of what a compiler made of a text that has `map`. The sources keep their names. */
export function compiledMap(
  map: PendingMap,
  { mappings, names = [] }: Omit<PendingMap, 'version' | 'sources'>,
): PendingMap {
  if (map.mappings === undefined) return { ...map, names, mappings };
  // The library would take the names for addresses, and tidy them.
  const inner = { ...map, names: map.names ?? [], sources: map.sources.map((_name, index) => `${index}`) };
  const chain = [{ version: 3, sources: [''], names, mappings }, inner];
  const joined = remapping()(chain, () => null, { decodedMappings: true, excludeContent: true });
  const used = joined.sources.map(Number);
  return {
    version: 3,
    sources: used.map((index) => map.sources[index]),
    sourcesContent: used.map((index) => map.sourcesContent?.[index] ?? null),
    names: joined.names,
    mappings: joined.mappings,
  };
}
