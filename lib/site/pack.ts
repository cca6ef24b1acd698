import { browserPack } from '../libraries';
import { mapInUrl, splitMapComment, type SourceMap } from '../source-map';

export interface PackedRow {
  id: string;
  source: string;
  sourceFile?: string;
  deps: Record<string, unknown>;
}

const MAP_WORD = 'sourceMappingURL';

/** A plain script takes the encoding of its page, unless it has a byte-order mark. */
export function scriptBytes(code: string): Buffer {
  return Buffer.from(/[^\0-\x7f]/.test(code) && code[0] !== '\ufeff' ? `\ufeff${code}` : code);
}

/** A word of the same length that none of the rows holds. */
function maskFor(rows: PackedRow[]): string {
  for (let count = 0; ; count++) {
    const mask = `m${count}`.padEnd(MAP_WORD.length, '_');
    if (!rows.some(({ source }) => source.includes(mask))) return mask;
  }
}

/** `prelude` is one line: a function that gets the rows. */
export async function pack(rows: PackedRow[], prelude: string): Promise<{ contents: Buffer; map?: SourceMap }> {
  const packer = browserPack()({ raw: true, prelude, preludePath: 'depstream-loader.js' });
  const chunks: Buffer[] = [];
  const ended = new Promise((resolve, reject) => packer.on('end', resolve).on('error', reject));
  packer.on('data', (chunk: Buffer) => chunks.push(chunk));
  // browser-pack cuts out whatever looks like the comment of a source map, even from a template literal.
  const mask = maskFor(rows);
  for (const row of rows) {
    const { code, url } = splitMapComment(row.source);
    const comment = url && row.sourceFile ? row.source.slice(code.length) : '';
    // Code that we made up has no place in the map.
    packer.write({ ...row, source: code.replaceAll(MAP_WORD, mask) + comment, nomap: !comment });
  }
  packer.end();
  await ended;
  const { code, url } = splitMapComment(Buffer.concat(chunks).toString());
  const map = mapInUrl(url);
  const { version, sources = [], sourcesContent, names, mappings = '' } = map ?? { version: 3 };
  return {
    contents: scriptBytes(`${code.replaceAll(mask, MAP_WORD).trimEnd().replace(/;?$/, ';')}\n`),
    map: map && { version, sources, sourcesContent, names, mappings },
  };
}
