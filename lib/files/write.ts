import {
  closeSync,
  existsSync,
  fchmodSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { codeOf, failure, messageOf, type DepstreamError } from '../errors';

export function unwritable(file: string, cause: unknown): DepstreamError {
  const cure = codeOf(cause) === 'ENOSPC' ? 'Free some space and run again.' : 'Check the output folder and run again.';
  return failure(codeOf(cause) ?? 'WRITE_FAILED', `Cannot write ${file}: ${messageOf(cause)}`, { file, cause, cure });
}

/** A file that gets its name only when it is whole. Until then an earlier file of that name stays as it is. */
export class PendingFile {
  readonly descriptor: number;
  private readonly target: string;
  private readonly partial: string;
  private open = true;

  constructor(file: string) {
    try {
      const existing = statSync(file, { throwIfNoEntry: false });
      this.target = existing ? realpathSync.native(file) : path.resolve(file);
      // A device or pipe cannot be replaced.
      this.partial =
        existing && !existing.isFile()
          ? this.target
          : path.join(path.dirname(this.target), `.depstream-${process.pid}-${path.basename(file)}.partial`);
      this.descriptor = openSync(this.partial, 'w');
      if (existing?.isFile()) fchmodSync(this.descriptor, existing.mode);
    } catch (cause) {
      throw unwritable(file, cause);
    }
  }

  finish(): void {
    try {
      this.close();
      if (this.partial !== this.target) renameSync(this.partial, this.target);
    } catch (cause) {
      throw unwritable(this.target, cause);
    }
  }

  discard(): void {
    this.close();
    if (this.partial !== this.target && existsSync(this.partial)) rmSync(this.partial);
  }

  private close(): void {
    if (this.open) closeSync(this.descriptor);
    this.open = false;
  }
}

export function writeWhole(file: string, text: string): void {
  const pending = new PendingFile(file);
  try {
    writeFileSync(pending.descriptor, text);
    pending.finish();
  } catch (cause) {
    pending.discard();
    throw unwritable(file, cause);
  }
}
