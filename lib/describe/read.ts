import { asBuffer, decodeText, looksBinary } from '../files/decode';
import { borrowBytes, tooLarge } from '../files/read';
import type { FileTree } from '../files/tree';
import { binary } from '../languages/data';
import { javascript } from '../languages/javascript';
import type { Language } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { languageInProject } from '../resolve/language';
import type { Warning } from '../types';

/** A source as it is read, and on its way through transforms. */
export interface Draft {
  source: string;
  language: Language;
  /** The bytes of a binary file, which do not survive as text. */
  bytes?: Buffer;
  /** A transform has changed it. */
  transformed?: boolean;
  warnings: Warning[];
}

/** The file's bytes, or what the caller gave in their place. Bytes are only valid until the next read. */
export function contentsOf(file: string, given: string | Uint8Array | undefined, maxFileSize: number): string | Buffer {
  if (given === undefined) return borrowBytes(file, maxFileSize);
  if (given.length > maxFileSize) throw tooLarge(file, maxFileSize);
  return typeof given === 'string' ? given : asBuffer(given);
}

export function draftOf(tree: FileTree, file: string, contents: string | Buffer): Draft {
  const known = knownLanguageOf(file);
  const warnings: Warning[] = [];
  if (typeof contents !== 'string' && (known ? known.binary : looksBinary(contents)))
    return { source: contents.toString(), language: binary, bytes: Buffer.from(contents), warnings };
  const source =
    typeof contents === 'string' ? contents : decodeText(contents, file, (warning) => warnings.push(warning));
  return { source, language: languageInProject(tree, file, known ?? javascript, source), bytes: undefined, warnings };
}
