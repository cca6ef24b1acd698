/** Options take one value or a list; holes such as `false` are dropped. */
export function listOf<T>(value: T | readonly T[] | null | undefined | false): T[] {
  return (Array.isArray(value) ? (value as T[]) : [value as T]).filter(Boolean);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a key that came from a user's file, where `constructor` is just a name. */
export function getOwn<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Writes a key that came from a user's file, where `__proto__` is just a name. */
export function setOwn<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export function remember<K, V>(cache: Map<K, V>, key: K, compute: (key: K) => V): V {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as V;
  const value = compute(key);
  cache.set(key, value);
  return value;
}

/** Like `remember`, for a result that is often `undefined` and should still take one look. */
export function memoized<K, V>(compute: (key: K) => V | undefined): (key: K) => V | undefined {
  const cache = new Map<K, V | null>();
  return (key) => {
    let known = cache.get(key);
    if (known === undefined) cache.set(key, (known = compute(key) ?? null));
    return known ?? undefined;
  };
}

/** The inner map for a key, which is made on first use. */
export function mapIn<K, InnerKey, V>(outer: Map<K, Map<InnerKey, V>>, key: K): Map<InnerKey, V> {
  let inner = outer.get(key);
  if (!inner) outer.set(key, (inner = new Map<InnerKey, V>()));
  return inner;
}

/** The first truthy result, without computing the later ones. */
export function firstOf<T, R>(items: Iterable<T>, attempt: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const result = attempt(item);
    if (result) return result;
  }
  return undefined;
}

/** The first item for each key, in order. */
export function firstUses<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

/** Orders by code unit, so that output does not depend on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
