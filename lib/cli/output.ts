import { fstatSync, realpathSync, statSync, writeSync } from 'node:fs';
import path from 'node:path';
import { codeOf, failure, messageOf } from '../errors';
import { FileTree } from '../files/tree';
import { PendingFile } from '../files/write';
import { onInterrupt } from './signals';

const STDOUT = 1;
const STDERR = 2;
const BATCH_BYTES = 64 * 1024;
/** A long source is escaped in pieces, so that it is not in memory three times. */
const PIECE = BATCH_BYTES / 2;

function isLowSurrogate(code: number): boolean {
  return (code & 0xfc00) === 0xdc00;
}

/** Not every kind of row has a `file`. */
export function fileOf({ file, id }: { file?: unknown; id?: unknown }): unknown {
  return file ?? id;
}

/** Whether a descriptor is a shell's pipe. On Windows, `isFIFO` says no even then. */
export function isPipe(descriptor: number): boolean {
  try {
    return (fstatSync(descriptor).mode & 0o170000) === 0o010000;
  } catch {
    return false;
  }
}

/** Our own output was closed. A transform's broken pipe has the same code, but is a failure. */
export class ReaderGone extends Error {}

export function isTerminal(descriptor: number): boolean {
  try {
    // Loading tty costs a few milliseconds, which most runs can skip.
    return (
      fstatSync(descriptor).isCharacterDevice() && (require('node:tty') as typeof import('node:tty')).isatty(descriptor)
    );
  } catch {
    return false;
  }
}

/** Blocks until the reader has taken everything, which is the back-pressure of a command. */
function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (cause) {
      const code = codeOf(cause) ?? 'WRITE_FAILED';
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ReaderGone();
      if (code !== 'EAGAIN') {
        const cure = code === 'ENOSPC' ? 'Free some space and run again.' : undefined;
        throw failure(code, `Cannot write the output: ${messageOf(cause)}`, { cause, cure });
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function printError(text: string): void {
  try {
    writeFully(STDERR, Buffer.from(text));
  } catch {
    // There is nowhere left to say it.
  }
}

/** Standard output or a file, written in batches. */
export class Output {
  private readonly batch = Buffer.allocUnsafeSlow(4 * BATCH_BYTES);
  private length = 0;
  private started = false;
  private file?: PendingFile;
  /** The real path of the file that the output will replace. */
  private replaced?: string;
  private readonly tree = new FileTree();
  /** What to print if the command fails part-way, so that the output cannot pass for complete. */
  private breakOff = '';
  // A Windows console needs Node's own stream to show UTF-8.
  private readonly console = process.platform === 'win32' && isTerminal(STDOUT);

  /** The file gets its name in `finish`. Any other end of the process removes it. */
  sendTo(name: string): void {
    const discard = (): void => this.file?.discard();
    process.on('exit', discard);
    onInterrupt(discard);
    this.file = new PendingFile(name);
    if (statSync(name, { throwIfNoEntry: false })?.isFile()) this.replaced = realpathSync.native(name);
  }

  /** Refuses to put the output in the place of a file that went into it. */
  readonly spare = (file: unknown): void => {
    if (this.replaced === undefined || typeof file !== 'string') return;
    if (this.tree.realPath(path.resolve(file)) !== this.replaced) return;
    throw failure('UNSAFE_OUTPUT', `Writing ${this.replaced} would overwrite a source file`, {
      file: this.replaced,
      cure: 'Put the name of a new file after the output flag, and the entries after that.',
    });
  };

  finish(): void {
    // A transform is a source too.
    if (this.replaced !== undefined && require.cache[this.replaced]) this.spare(this.replaced);
    this.flush();
    this.file?.finish();
  }

  write(data: string | Uint8Array): void {
    // A character takes at most three bytes.
    if (typeof data === 'string' && data.length <= BATCH_BYTES) {
      this.length += this.batch.write(data, this.length);
      if (this.length >= BATCH_BYTES) this.flush();
    } else {
      this.flush();
      this.send(typeof data === 'string' ? Buffer.from(data) : data);
    }
  }

  /** Prints rows in module-deps's array layout, or one to a line. */
  async writeRows(rows: AsyncIterable<object> | Iterable<object>, ndjson: unknown): Promise<void> {
    const [open, between, close] = ndjson ? ['', '\n', '\n'] : ['[\n', '\n,\n', '\n]\n'];
    this.breakOff = ndjson ? '\n{"incomplete":\n' : '';
    let count = 0;
    for await (const row of rows) {
      if (this.replaced !== undefined) this.spare(fileOf(row));
      this.write(count++ === 0 ? open : between);
      this.writeRow(row);
    }
    this.write(count > 0 ? close : ndjson ? '' : open + close);
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.send(this.batch.subarray(0, length));
  }

  /** A command that fails before its first batch prints nothing at all. */
  abandon(): void {
    try {
      if (this.started) this.send(Buffer.from(this.breakOff));
    } catch {
      // The failure may be that of the output itself.
    }
  }

  private writeRow(row: { source?: unknown }): void {
    const { source: text } = row;
    if (typeof text !== 'string' || text.length <= PIECE) return this.write(JSON.stringify(row));
    const json = JSON.stringify({ ...row, source: 0 });
    const cut = json.indexOf('"source":0') + '"source":'.length;
    this.write(`${json.slice(0, cut)}"`);
    for (let at = 0, end; at < text.length; at = end) {
      end = at + PIECE - (isLowSurrogate(text.charCodeAt(at + PIECE)) ? 1 : 0);
      this.write(JSON.stringify(text.slice(at, end)).slice(1, -1));
    }
    this.write(`"${json.slice(cut + 1)}`);
  }

  private send(bytes: Uint8Array): void {
    this.started = true;
    if (this.file) writeFully(this.file.descriptor, bytes);
    else if (this.console) process.stdout.write(Buffer.from(bytes));
    else writeFully(STDOUT, bytes);
  }
}
