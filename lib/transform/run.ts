import type { Readable } from 'node:stream';
import { adopt, type DepstreamError } from '../errors';
import type { TransformStream } from './types';

/** Gives a transform's own error the suffix and field that module-deps gives it. */
export function transformError(thrown: unknown, name: string, file: string): DepstreamError {
  const { loc } = (thrown ?? {}) as { loc?: { line?: number; column?: number } };
  const error = adopt(thrown, 'TRANSFORM_FAILED', {
    file,
    line: loc?.line,
    column: loc?.column === undefined ? undefined : loc.column + 1,
    cure: `The transform ${name} failed; fix the file or the transform.`,
  });
  const suffix = ` while parsing file: ${file}`;
  if (!error.message.endsWith(suffix)) Reflect.set(error, 'message', error.message + suffix);
  return Object.assign(error, { filename: (error as { filename?: string }).filename ?? file });
}

export function isTransformStream(value: unknown): value is TransformStream {
  const stream = value as Partial<TransformStream> | undefined;
  return typeof stream?.write === 'function' && typeof stream.end === 'function' && typeof stream.on === 'function';
}

/** Listens from the start, because an old-style stream may emit before it is fed. */
export function collectOutput(stream: Pick<TransformStream, 'on'>): Promise<Buffer> {
  const output = new Promise<Buffer>((resolve, reject) => {
    const chunks: Uint8Array[] = [];
    const modern = stream as Partial<Readable>;
    stream.on('error', reject);
    stream.on('data', (chunk) => chunks.push(chunk instanceof Uint8Array ? chunk : Buffer.from(String(chunk ?? ''))));
    stream.on('end', () => resolve(Buffer.concat(chunks)));
    // An old-style duplex closes as soon as its input side does, long before it ends; it is never `destroyed`.
    stream.on('close', () =>
      setImmediate(() => modern.destroyed && reject(new Error('The stream closed before it ended'))),
    );
    if (modern.read) modern.resume?.();
  });
  // It is awaited later, or never if an earlier step fails.
  output.catch(() => undefined);
  return output;
}
