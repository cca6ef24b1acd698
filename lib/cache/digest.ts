import { readFileSync, statSync } from 'node:fs';
import { codeOf } from '../errors';
import { nodeCrypto } from '../libraries';

const LARGEST_READ = 2 ** 28;

export function digestOf(data: string | Uint8Array): string {
  return nodeCrypto().hash('sha256', data, 'base64url');
}

export function digestOfValue(value: unknown): string {
  return digestOf(
    JSON.stringify([value], (_key, item) => (item instanceof Map || item instanceof Set ? [...item] : item)),
  );
}

/** Stands for a file's bytes, or tells why there are none. */
export function digestOfFile(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats || stats.isDirectory()) return stats ? 'folder' : 'absent';
    // Reading a pipe or device may never end, and gives other bytes each time.
    if (!stats.isFile()) return nodeCrypto().randomUUID();
    return stats.size > LARGEST_READ ? `${stats.size} ${stats.ctimeMs}` : digestOf(readFileSync(file));
  } catch (error) {
    return `failure ${codeOf(error)}`;
  }
}
