import { nodeCrypto } from './libraries';

export function contentHash(bytes: Uint8Array | string): string {
  return nodeCrypto().createHash('sha256').update(bytes).digest('hex').slice(0, 12);
}

/** The same 48 bits in fewer letters. */
export function shortDigest(text: string): string {
  return parseInt(contentHash(text), 16).toString(36);
}
