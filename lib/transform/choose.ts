import { isRecord, listOf } from '../collections';
import type { Package } from '../types';
import type { TransformSpec } from './types';

/** Like `listOf`, but a lone `[name, options]` pair is one transform. */
export function transformList(value: unknown): TransformSpec[] {
  const isPair = Array.isArray(value) && value.length === 2 && isRecord(value[1]);
  return (isPair ? [value] : listOf(value)) as TransformSpec[];
}

/** The transforms that a package asks for under `transformKey`. */
export function packageTransforms(
  pkg: Package | undefined,
  transformKey: string | string[] | false | undefined,
): TransformSpec[] {
  if (!transformKey) return [];
  let value: unknown = pkg;
  for (const key of typeof transformKey === 'string' ? transformKey.split('.') : transformKey) {
    value = isRecord(value) ? value[key] : undefined;
  }
  return transformList(value);
}

export function transformName(spec: TransformSpec): string {
  const transform = Array.isArray(spec) ? spec[0] : spec;
  return typeof transform === 'function' ? transform.name || '(anonymous)' : String(transform);
}
