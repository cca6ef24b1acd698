import type { Transform, TransformCallback } from 'node:stream';
import type { DepstreamError } from '../errors';
import { readableStream } from '../libraries';
import type { WalkHost } from './context';

/** Adds the types of a stream's rows and events to Node's untyped ones. */
export interface Typed<Item, Extra = object> {
  on(event: 'data', listener: (row: Item) => void): this;
  on(event: 'error', listener: (error: DepstreamError) => void): this;
  on<Name extends keyof Extra>(event: Name, listener: (...values: Extract<Extra[Name], unknown[]>) => void): this;
  [Symbol.asyncIterator](): AsyncIterableIterator<Item>;
}

export const TypedTransform = readableStream().Transform as unknown as new <Item, Extra>(
  options: object,
) => Typed<Item, Extra> & Transform;

/** A transform that needs all its input first, and then gives rows no faster than they are read. */
export abstract class RowStream<Item, Extra = object> extends TypedTransform<Item, Extra> {
  protected readonly host: WalkHost = {
    emit: (event, ...values) => !this.destroyed && this.emit(event, ...values),
    abort: (error) => void this.destroy(error),
  };
  private wake?: () => void;

  constructor(signal?: AbortSignal) {
    super({ objectMode: true, signal });
  }

  protected abstract accept(input: unknown): void | Promise<void>;

  protected abstract produce(): AsyncIterable<Item> | Promise<AsyncIterable<Item>>;

  /** Drops whatever is still running. An aborted signal calls this before a subclass's constructor has run. */
  protected release(): void {
    // Most streams have nothing running.
  }

  override _transform(input: unknown, _encoding: string, callback: TransformCallback): void {
    let accepted: void | Promise<void>;
    try {
      accepted = this.accept(input);
    } catch (error) {
      return callback(error as Error);
    }
    if (accepted) accepted.then(() => callback(), callback);
    else callback();
  }

  // The writable side finishes at once, as it does in module-deps, whether or not anybody reads.
  override _final(callback: (error?: Error | null) => void): void {
    callback();
  }

  override _flush(callback: TransformCallback): void {
    this.pump().then(() => this.destroyed || callback(), callback);
  }

  override _read(size: number): void {
    this.wake?.();
    super._read(size);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.release();
    this.wake?.();
    callback(error);
  }

  private async pump(): Promise<void> {
    // Listeners that are added right after `end()` must not miss an event.
    await Promise.resolve();
    if (this.destroyed) return;
    for await (const item of await this.produce()) {
      if (this.destroyed) return;
      const demand = new Promise<void>((resolve) => (this.wake = resolve));
      if (!this.push(item)) await demand;
      if (this.destroyed) return;
    }
  }
}
