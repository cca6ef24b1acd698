import path from 'node:path';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { applyEdits, settleEdits, type Edit } from '../detect/script/edits';
import { sourceMapCodec } from '../libraries';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent?: string[];
  names?: string[];
  mappings: string;
}

/** A place in the text, and the fields of its segment after the column. */
interface Point {
  offset: number;
  origin: number[];
}

// With nothing in it that could close a string, a template or a tag, this can only be a comment.
const MAP_COMMENT = /(?<=^|\n)[ \t]*\/\/[#@] sourceMappingURL=([^\s'"`<>*]*)\s*$/y;
const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;
const WORD_OR_MARK = /[\w$]+|\S/g;

function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
}

/** Takes off the comment that names a source map. `map` is set for one that is inline. */
export function splitMapComment(source: string, wantsMap: boolean): { code: string; map?: SourceMap } {
  const start = (MAP_COMMENT.lastIndex = source.trimEnd().lastIndexOf('\n') + 1);
  const url = MAP_COMMENT.exec(source)?.[1];
  if (url === undefined) return { code: source };
  const code = source.slice(0, start);
  if (!wantsMap || !url.startsWith('data:')) return { code };
  try {
    const map = JSON.parse(Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString()) as SourceMap;
    return typeof map.mappings === 'string' && Array.isArray(map.sources) ? { code, map } : { code };
  } catch {
    // The file then stands for itself.
    return { code };
  }
}

export function mapComment(map: SourceMap): string {
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}

/** The fields of a map that leads to a file as it was written. */
export function originOf(file: string, source: string): Pick<SourceMap, 'sources' | 'sourcesContent'> {
  return { sources: [path.basename(file)], sourcesContent: [source] };
}

/** A map from a text to itself. */
export function identityMap(file: string, source: string): SourceMap {
  const lines = source
    .split(LINE_BREAK)
    .map((text, line) =>
      Array.from(text.matchAll(WORD_OR_MARK), ({ index }): SourceMapSegment => [index, 0, line, index]),
    );
  return { version: 3, ...originOf(file, source), names: [], mappings: sourceMapCodec().encode(lines) };
}

/** Code that is being edited, and the source map that follows it. */
export class MappedText {
  private readonly points: Point[] = [];

  constructor(
    public code: string,
    private readonly fields?: SourceMap,
  ) {
    if (!fields) return;
    const starts = lineStartsOf(code);
    for (const [line, segments] of sourceMapCodec().decode(fields.mappings).slice(0, starts.length).entries())
      for (const [column, ...origin] of segments)
        if (starts[line] + column < (starts[line + 1] ?? Infinity))
          this.points.push({ offset: starts[line] + column, origin });
  }

  edit(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    if (this.fields) this.shift(settleEdits(this.code, edits));
    this.code = applyEdits(this.code, edits);
  }

  get map(): SourceMap | undefined {
    if (!this.fields) return undefined;
    const starts = lineStartsOf(this.code);
    const lines = starts.map((): SourceMapSegment[] => []);
    let line = 0;
    for (const { offset, origin } of this.points) {
      while (offset >= starts[line + 1]) line++;
      if (offset >= 0) lines[line].push([offset - starts[line], ...origin] as SourceMapSegment);
    }
    return { ...this.fields, mappings: sourceMapCodec().encode(lines) };
  }

  toString(): string {
    const { code, map } = this;
    return map ? code + mapComment(map) : code;
  }

  /** A replacement keeps the point at its start, and loses those inside it. */
  private shift(edits: Edit[]): void {
    let next = 0;
    let growth = 0;
    for (const point of this.points) {
      for (; next < edits.length && edits[next].end <= point.offset; next++)
        growth += edits[next].text.length - (edits[next].end - edits[next].start);
      const edit = edits[next] as Edit | undefined;
      const isLost =
        point.offset < 0 || (edit && edit.start <= point.offset && (edit.start < point.offset || !edit.text));
      point.offset = isLost ? -1 : point.offset + growth;
    }
  }
}
