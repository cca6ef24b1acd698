import { asBuffer, decodeText, looksBinary } from '../files/decode';
import { borrowBytes, tooLarge } from '../files/read';
import type { FileTree } from '../files/tree';
import { binary } from '../languages/data';
import { javascript } from '../languages/javascript';
import { Source } from '../languages/source';
import { knownLanguageOf } from '../languages/table';
import { transformedSource } from '../languages/transformed';
import { languageInProject } from '../resolve/language';
import type { Transformed } from '../transform/types';
import type { Warning } from '../types';

/** A file as it was read, or as its transforms have left it. */
export interface Contents {
  source: Source;
  /** The bytes of a binary file, which do not survive as text. */
  bytes?: Buffer;
  /** A transform has changed it. */
  transformed: boolean;
  /** The specifiers that its transforms announced. */
  announced: string[];
  warnings: Warning[];
}

/** The file's bytes, or what the caller gave in their place. Bytes are only valid until the next read. */
export function bytesOf(file: string, given: string | Uint8Array | undefined, maxFileSize: number): string | Buffer {
  if (given === undefined) return borrowBytes(file, maxFileSize);
  if (given.length > maxFileSize) throw tooLarge(file, maxFileSize);
  return typeof given === 'string' ? given : asBuffer(given);
}

export function contentsOf(tree: FileTree, file: string, data: string | Buffer, maxNesting: number): Contents {
  const known = knownLanguageOf(file);
  const warnings: Warning[] = [];
  const isBinary = typeof data !== 'string' && (known ? known.binary : looksBinary(data));
  const text =
    typeof data === 'string' || isBinary
      ? data.toString()
      : decodeText(data, file, (warning) => warnings.push(warning));
  const language = isBinary ? binary : languageInProject(tree, file, known ?? javascript, text);
  const bytes = isBinary ? Buffer.from(data) : undefined;
  return { source: new Source(text, language, maxNesting), bytes, transformed: false, announced: [], warnings };
}

export function transformedContents(before: Contents, { bytes, deps: announced }: Transformed): Contents {
  const { text, language, maxNesting } = before.source;
  const output = bytes.toString();
  if (output === text) return { ...before, announced };
  const source = transformedSource(output, language, maxNesting, true);
  return { ...before, source, bytes: source.language.binary ? bytes : undefined, transformed: true, announced };
}
