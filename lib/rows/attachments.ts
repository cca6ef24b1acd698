import path from 'node:path';
import { firstUses } from '../collections';
import { edgesOfSheet, readStylesheet } from '../detect/style/stylesheet';
import { inFile } from '../errors';
import { isAsset, isStyle, type AssetOptions, type Language } from '../languages/language';
import type { Source } from '../languages/source';
import { knownLanguageOf } from '../languages/table';
import { locator, type Position } from '../position';
import type { Resolver } from '../resolve/resolver';
import { expandGlob } from '../resolve/style';
import { findByUrl } from '../resolve/url';
import type { StyleRule } from '../types';

/** A file that a source needs besides its modules. */
export interface Attachment extends Position {
  id: string;
  kind: 'asset' | 'style';
  /** Missing when it was not found. */
  file?: string;
  /** The lookup of a stylesheet. */
  rule?: StyleRule;
}

/** Tries a stylesheet's import again, knowing the sheets that led to it. */
export function findSheet(
  resolver: Resolver,
  { id, rule }: Attachment,
  file: string,
  sheetDirs: string[],
): string | undefined {
  const found = resolver.resolve({ id, kind: 'style', rule }, { file, dir: path.dirname(file), sheetDirs });
  return typeof found === 'object' ? found.file : undefined;
}

export function findAsset(resolver: Resolver, url: string, file: string, base?: string): string | undefined {
  const found = findByUrl(resolver.project, url, { file, dir: path.dirname(file) }, { base });
  return found && resolver.realFile(found);
}

/** A worker is named as any module is, so `./job.js` may be `job.ts`. */
function workerSource(resolver: Resolver, id: string, file: string, language: Language): string | undefined {
  const found = language.dialect && resolver.find({ id, kind: 'worker' }, { file, dir: path.dirname(file) });
  return typeof found === 'object' && !(found instanceof Error) ? found.file : undefined;
}

/** The assets of a source, after the imports of a stylesheet. What may be absent is left out when it is. */
export function attachmentsOf(resolver: Resolver, file: string, source: Source, options?: AssetOptions): Attachment[] {
  const { text, language } = source;
  if (isAsset(language)) return [];
  const locate = locator(text);
  const dir = path.dirname(file);
  const imports = language.sheet
    ? edgesOfSheet(readStylesheet(text, language.sheet)).flatMap((edge) => expandGlob(edge, dir))
    : [];
  const sheets = firstUses(imports, ({ id }) => id).flatMap((edge): Attachment[] => {
    const found = resolver.resolve(edge, { file, dir });
    if (typeof found === 'string' || (!found && edge.optional)) return [];
    return [{ id: edge.id, kind: 'style', file: found?.file, rule: edge.rule, ...locate(edge.offset) }];
  });
  const references = inFile(file, text, () => source.assets({ ...options, skipsScripts: true }));
  const assets = firstUses(references, ({ url, guessed }) => `${guessed} ${url}`).flatMap(
    ({ url, offset, guessed, optional, base }): Attachment[] => {
      const found =
        findAsset(resolver, url, file, base) ?? (guessed ? undefined : workerSource(resolver, url, file, language));
      const named = found === undefined ? undefined : knownLanguageOf(found);
      if (found ? guessed && (named?.dialect || isStyle(named)) : guessed || optional) return [];
      return [{ id: url, kind: 'asset', file: found, ...locate(offset) }];
    },
  );
  return [...sheets, ...assets];
}
