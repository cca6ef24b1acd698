import { readFileSync, readdirSync, statSync } from 'node:fs';
import { codeOf } from '../errors';
import { nodeCrypto } from '../libraries';

export function digestOf(data: string | Uint8Array): string {
  return nodeCrypto().hash('sha256', data, 'base64url');
}

export function digestOfValue(value: unknown): string {
  return digestOf(
    JSON.stringify([value], (_key, item) => (item instanceof Map || item instanceof Set ? [...item] : item)),
  );
}

/** A file's bytes, a folder's names, or why there are none. A pipe or device is not read, since that may never end. */
export function stateOf(file: string): Buffer | string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return `folder ${readdirSync(file).sort().join('/')}`;
    return stats?.isFile() ? readFileSync(file) : 'no file';
  } catch (error) {
    return `failure ${codeOf(error)}`;
  }
}

/** Unlike the time of a file's last write, that of its last change cannot be set back. */
export function changedAfter(file: string, time: number): boolean {
  try {
    return Math.floor(statSync(file).ctimeMs) > time;
  } catch {
    return false;
  }
}
