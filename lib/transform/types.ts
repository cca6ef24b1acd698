/** The little that a transform's stream must offer; old-style `through` streams qualify. */
export interface TransformStream {
  write(chunk: Buffer): unknown;
  end(): unknown;
  on(event: string, listener: (value: unknown) => void): unknown;
}

export interface TransformOptions {
  /** The walker's options. */
  _flags?: unknown;
  [option: string]: unknown;
}

// A method's parameters are bivariant, which lets a transform declare its own options type.
export type TransformFunction = { make(file: string, options: TransformOptions): TransformStream }['make'];

/** A function or a module name, alone or with its options. */
export type TransformSpec = string | TransformFunction | [string | TransformFunction, TransformOptions?];

/** What a file's transforms gave. */
export interface Transformed {
  bytes: Buffer;
  /** Specifiers from `dep` events. */
  deps: string[];
}
