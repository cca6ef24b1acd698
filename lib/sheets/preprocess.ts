import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { applyEdits } from '../edits';
import { readStylesheet } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { failure } from '../errors';
import { withoutByteOrderMark } from '../files/decode';
import { readText } from '../files/read';
import type { CompilerHost, SheetCompiler } from '../languages/language';
import { languageOf } from '../languages/table';
import { decodePath, encodePath, isLocalUrl, relativeSlashed, splitUrl } from '../paths';
import { codeFrame } from '../position';
import { Resolver } from '../resolve/resolver';
import type { PendingMap } from '../source-map';

export interface Preprocessed {
  css: string;
  /** The files that went into it, from whose folders a computed address may start. */
  loaded: string[];
  /** Its sources are absolute paths. Without one, the text is its own source. */
  map?: PendingMap;
}

function loadCompiler({ packages }: SheetCompiler, file: string, basedir: string): never {
  for (const from of [path.join(basedir, '_'), file].map(createRequire)) {
    for (const name of packages) {
      try {
        from.resolve(name);
      } catch {
        continue;
      }
      return from(name) as never;
    }
  }
  throw failure(
    'COMPILER_MISSING',
    `${file} needs the ${packages[0]} package to become CSS, and that is not installed`,
    { file, cure: `Run "npm install --save-dev ${packages[0]}".` },
  );
}

export function quotedUrl(url: string): string {
  return `url("${url.replace(/["\\\n\r<]/g, (character) => `\\${character.charCodeAt(0).toString(16)} `)}")`;
}

/** Compiles Sass, Less or Stylus with the project's own compiler, and our lookups. */
export async function preprocess(
  resolver: Resolver,
  compiler: SheetCompiler,
  file: string,
  source: string,
  sourceMaps: boolean,
): Promise<Preprocessed> {
  const { tree, basedir } = resolver.project;
  const library = loadCompiler(compiler, file, basedir);
  const dir = path.dirname(file);
  const loaded = new Set([file]);
  // A compiler copies a partial's `url()` as it is, which would lose where it was written.
  const rebase = (url: string, holder: string): string => {
    const { pathname, query, fragment } = splitUrl(url);
    const near = path.resolve(holder, '..', decodePath(pathname));
    if (path.dirname(holder) === dir || !isLocalUrl(url) || url.startsWith('/') || tree.stat(near) !== 'file')
      return url;
    return `./${encodePath(relativeSlashed(dir, near))}${query}${fragment}`;
  };
  let map: PendingMap | undefined;
  const keepMap: CompilerHost['keepMap'] = ({ sources: names, mappings }) => {
    const sources = names.map((name) => (name.startsWith('file:') ? fileURLToPath(name) : path.resolve(name)));
    const sourcesContent = sources.map((name) => (name === file ? source : tree.isFile(name) ? readText(name) : null));
    map = { version: 3, sources, sourcesContent, mappings };
  };
  const host: CompilerHost = {
    file,
    keepMap: sourceMaps ? keepMap : undefined,
    rebase,
    read(holder) {
      if (holder === file) return withoutByteOrderMark(source);
      const text = readText(holder);
      const { urls } = readStylesheet(text, languageOf(holder).sheet ?? PLAIN_SHEET);
      const moved = urls.filter(
        ({ url, start }) => /^url\(/i.test(text.slice(start, start + 4)) && rebase(url, holder) !== url,
      );
      return applyEdits(
        text,
        moved.map(({ url, start, end }) => ({ start, end, text: quotedUrl(rebase(url, holder)) })),
      );
    },
    resolve(id, importer, rule) {
      const sheetDirs = [...new Set([...loaded].map((sheet) => path.dirname(sheet)))];
      const found = resolver.resolve(
        { id, kind: 'style', rule },
        { file: importer, dir: path.dirname(importer), sheetDirs },
      );
      if (typeof found !== 'object') return undefined;
      loaded.add(found.file);
      return found.file;
    },
  };
  try {
    return { css: await compiler.compile(library, host), loaded: [...loaded], map };
  } catch (cause) {
    const { reason, file: where = file, line, column = 1 } = compiler.explain(cause as never);
    const text = where === file ? source : tree.stat(where) === 'file' ? readText(where) : '';
    const place = line ? { line, column, frame: codeFrame(text, { line, column }) } : {};
    throw failure('CANNOT_COMPILE', `Cannot compile ${file}: ${reason}`, {
      file: where,
      ...place,
      cause,
      cure: 'Fix the stylesheet.',
    });
  }
}
