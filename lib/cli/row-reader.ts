import { StringDecoder } from 'node:string_decoder';
import { failure, messageOf, type DepstreamError } from '../errors';
import { decodeText, utf16Encoding } from '../files/decode';
import { jsonStream } from '../libraries';
import { isRow } from '../rows/fields';
import type { Row, Warn } from '../types';

const LINE_FEED = 0x0a;
const INPUT = 'standard input';
const CURE = 'Pipe in the whole output of module-deps; if that command failed, see its error.';

function badInput(reason: string): DepstreamError {
  return failure('INVALID_INPUT', `Cannot read rows from ${INPUT}: ${reason}`, { cure: CURE });
}

/** PowerShell's `>` saves UTF-16. */
async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let decoder: TextDecoder | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = Buffer.concat([head, chunk]);
      if (chunk.length < 3) continue;
      head = undefined;
      const utf16 = utf16Encoding(chunk);
      if (utf16) decoder = new TextDecoder(utf16);
      else if (chunk.toString('utf8', 0, 3) === '\ufeff') chunk = chunk.subarray(3);
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
  if (head) yield head;
}

/** Reads a JSON array in any layout with JSONStream. */
class ArrayReader {
  private readonly parser = jsonStream().parse([true, true]);
  private readonly endMark = `end ${Math.random()}`;
  // JSONStream can garble a character that is split between two chunks.
  private readonly decoder = new StringDecoder();
  private ended = false;

  /** JSONStream does not tell whether an array was closed, so it gets ours inside another, with a mark after it. */
  constructor(take: (value: unknown) => void) {
    this.parser.on('data', (value) => (value === this.endMark ? (this.ended = true) : take(value)));
    this.parser.on('error', (error) => {
      throw badInput(`it is cut off or is not JSON (${messageOf(error).replace(/ at position.*/, '')})`);
    });
    this.parser.write('[');
  }

  write(bytes: Buffer): void {
    this.parser.write(this.decoder.write(bytes));
  }

  end(): void {
    this.parser.write(`,[${JSON.stringify(this.endMark)}]]`);
    if (!this.ended) throw badInput('it is cut off');
  }
}

/** Rows that stand one to a line, as ours and module-deps's do, go to `JSON.parse`, which is many times faster. */
class RowReader {
  readonly rows: Row[] = [];
  private expects: 'start' | 'lines' | 'first row' | 'row' | 'comma' | 'nothing' = 'start';
  private library?: ArrayReader;
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private line = 0;
  private count = 0;

  constructor(
    private readonly maxRowSize: number,
    private readonly warn: Warn,
  ) {}

  write(chunk: Buffer): void {
    let at = 0;
    for (let end; !this.library && (end = chunk.indexOf(LINE_FEED, at)) >= 0; at = end + 1) {
      this.hold(chunk.subarray(at, end + 1));
      this.readLine();
    }
    this.hold(chunk.subarray(at));
    // A whole array on one line need not be held.
    if (this.expects === 'start' && !this.library && /^\s*\[\s*\S/.test(this.pending[0].toString('latin1', 0, 64)))
      this.handOver('');
    if (this.library) for (const bytes of this.pending.splice(0)) this.library.write(bytes);
  }

  end(): void {
    if (!this.library) this.readLine();
    if (this.library) this.library.end();
    else if (this.expects === 'start') throw badInput('it is empty');
    else if (this.expects !== 'lines' && this.expects !== 'nothing')
      throw badInput(`it is cut off after ${this.count} rows`);
  }

  private hold(bytes: Buffer): void {
    this.pending.push(bytes);
    this.pendingBytes += bytes.length;
    if (this.pendingBytes <= this.maxRowSize) return;
    const message = `Row ${this.count + 1} on ${INPUT} is larger than the maxRowSize limit of ${this.maxRowSize} bytes`;
    throw failure('LIMIT_EXCEEDED', message, { cure: 'Raise --max-row-size.' });
  }

  private readLine(): void {
    const text = decodeText(
      this.pending.length === 1 ? this.pending[0] : Buffer.concat(this.pending),
      INPUT,
      this.warn,
    ).trim();
    this.pending = [];
    this.pendingBytes = 0;
    this.line++;
    if (text === '' || this.readPlainLine(text)) return;
    if (this.expects === 'nothing') throw badInput(`line ${this.line} follows the end of the array`);
    if (this.expects === 'lines' || (this.expects === 'start' && text[0] !== '['))
      throw badInput(`line ${this.line} is cut off or is not JSON`);
    this.handOver(`${{ start: '', 'first row': '[', row: '[null,', comma: '[null' }[this.expects]}${text}\n`);
  }

  private readPlainLine(text: string): boolean {
    const { expects } = this;
    if (expects === 'start' && text === '[') this.expects = 'first row';
    else if (expects === 'comma' && text === ',') this.expects = 'row';
    else if ((expects === 'comma' || expects === 'first row') && text === ']') this.expects = 'nothing';
    else if (expects === 'comma' || expects === 'nothing' || text[0] !== '{') return false;
    else {
      let value: unknown;
      try {
        value = JSON.parse(text);
      } catch {
        return false;
      }
      this.take(value);
      this.expects = expects === 'start' || expects === 'lines' ? 'lines' : 'comma';
    }
    return true;
  }

  /** `text` puts JSONStream in the state that we are in; it skips the `null` that stands for the rows so far. */
  private handOver(text: string): void {
    this.library = new ArrayReader((value) => {
      this.pendingBytes = 0;
      this.take(value);
    });
    this.library.write(Buffer.from(text));
  }

  private take(value: unknown): void {
    this.count++;
    if (!isRow(value)) throw badInput(`item ${this.count} is not a row with an id, source and deps`);
    const { encoding, ...row } = value as Row & { encoding?: unknown };
    this.rows.push(
      encoding === 'base64' && typeof row.source === 'string'
        ? { ...row, source: Buffer.from(row.source, 'base64') }
        : value,
    );
  }
}

/** Reads a JSON array or NDJSON. Input that is empty, cut off or not made of rows is an error. */
export async function* readRows(chunks: AsyncIterable<Buffer>, maxRowSize: number, warn: Warn): AsyncGenerator<Row> {
  const reader = new RowReader(maxRowSize, warn);
  for await (const chunk of asUtf8(chunks)) {
    // JSON has no carriage return inside a string, so each one ends a line.
    reader.write(
      chunk.includes('\r') ? Buffer.from(chunk.toString('latin1').replace(/\r\n?/g, '\n'), 'latin1') : chunk,
    );
    for (const row of reader.rows.splice(0)) yield row;
  }
  reader.end();
  yield* reader.rows;
}
