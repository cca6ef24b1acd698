export interface Position {
  line: number;
  column: number;
}

const LINE_BREAK = /\r\n?|\n/g;
const FRAME_WIDTH = 100;

function lineStarts(source: string): number[] {
  const starts = [0];
  LINE_BREAK.lastIndex = 0;
  for (const match of source.matchAll(LINE_BREAK)) starts.push(match.index + match[0].length);
  return starts;
}

/** Gives a function from offsets to positions, both counted from 1; a negative offset is 0:0. */
export function locator(source: string): (offset: number) => Position {
  // Imports stand at the top, so lines are counted only as far as they are asked for.
  const starts = [0];
  return (offset) => {
    if (offset < 0) return { line: 0, column: 0 };
    for (let last = starts[starts.length - 1]; last <= offset && last < Infinity; starts.push(last)) {
      LINE_BREAK.lastIndex = last;
      last = LINE_BREAK.test(source) ? LINE_BREAK.lastIndex : Infinity;
    }
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    const byteOrderMark = low === 0 && offset > 0 && source.charCodeAt(0) === 0xfeff ? 1 : 0;
    return { line: low + 1, column: offset - starts[low] + 1 - byteOrderMark };
  };
}

/** The offset of a line that counts from 1 and a column that counts from 0. */
export function offsetOf(source: string, line: number, column: number): number {
  return (lineStarts(source)[line - 1] ?? source.length) + column;
}

/** The line at a position and the one before it, cut to a window so that minified files stay readable. */
export function codeFrame(source: string, { line, column }: Position): string {
  const lines = source.replace(/^\ufeff/, '').split(LINE_BREAK, line);
  const from = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  const gutter = String(line).length;
  const show = (marker: string, number: number): string => {
    const text = (lines[number - 1] ?? '').slice(from, from + FRAME_WIDTH).replace(/\p{Cc}/gu, ' ');
    return `${marker} ${String(number).padStart(gutter)} | ${text}`.trimEnd();
  };
  const caret = `  ${' '.repeat(gutter)} | ${' '.repeat(Math.max(0, column - 1 - from))}^`;
  return [...(line > 1 ? [show(' ', line - 1)] : []), show('>', line), caret].join('\n');
}
