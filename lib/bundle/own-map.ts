// The source map that a file brings along.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isCode, isMarkup, type Language } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { isUrl, relativeSlashed } from '../paths';
import { mapInUrl, parseMap, type SourceMap } from '../source-map';
import type { BundledFile } from './types';

function fileAt(url: string, base: string): string | undefined {
  try {
    return fileURLToPath(new URL(url, pathToFileURL(base)));
  } catch {
    // It is on a server.
    return undefined;
  }
}

function isProgram(language: Language | undefined): boolean {
  return isCode(language) || isMarkup(language);
}

/** Its sources are named from the file's folder, and have their contents: the packer ignores a map without. */
export function ownMapOf({ file, project }: BundledFile, url: string): SourceMap | undefined {
  const mapFile = url.startsWith('data:') ? file : fileAt(url, file);
  const given = mapFile && (mapInUrl(url) ?? parseMap(project.textOf(mapFile) ?? ''));
  if (!given) return undefined;
  const { sourceRoot, ...map } = given;
  const root = typeof sourceRoot === 'string' && sourceRoot ? sourceRoot.replace(/\/?$/, '/') : '';
  const names = map.sources.map((name) => (isUrl(String(name)) || path.isAbsolute(String(name)) ? name : root + name));
  const [dir, mapDir] = [file, mapFile].map((name) => path.dirname(name));
  const isRelative = (name: string): boolean => !isUrl(name) && !path.isAbsolute(name);
  const sources = names.map((name) =>
    dir !== mapDir && isRelative(name) ? relativeSlashed(dir, path.resolve(mapDir, name)) : name,
  );
  const sourcesContent = names.map((name, index) => {
    const content = map.sourcesContent?.[index];
    const source = isUrl(name) ? fileAt(name, mapFile) : path.resolve(mapDir, name);
    // A map that names the file itself was made from an earlier text. No package's map may pull a secret into a bundle.
    const isReadable = source !== undefined && source !== file && isProgram(knownLanguageOf(source));
    return content ?? (isReadable ? project.textOf(source) : undefined) ?? null;
  });
  return sourcesContent[0] ? { ...map, sources, sourcesContent } : undefined;
}
