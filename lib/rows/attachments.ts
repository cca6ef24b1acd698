import path from 'node:path';
import { firstUses } from '../collections';
import { readStylesheet } from '../detect/style/stylesheet';
import { inFile } from '../errors';
import { isAsset, isStyle, type AssetOptions, type Language } from '../languages/language';
import { detectAssets } from '../languages/read';
import { knownLanguageOf } from '../languages/table';
import { locator, type Position } from '../position';
import type { Resolver } from '../resolve/resolver';
import { expandGlob } from '../resolve/style';
import { findByUrl } from '../resolve/url';

/** A file that a source needs besides its modules. */
export interface Attachment extends Position {
  id: string;
  kind: 'asset' | 'style';
  /** Missing when it was not found. */
  file?: string;
}

export function findAsset(resolver: Resolver, url: string, file: string): string | undefined {
  const found = findByUrl(resolver.project, url, { file, dir: path.dirname(file) });
  return found && resolver.realFile(found);
}

/** The assets of a source, after the imports of a stylesheet. What may be absent is left out when it is. */
export function attachmentsOf(
  resolver: Resolver,
  file: string,
  source: string,
  language: Language,
  options: AssetOptions,
): Attachment[] {
  if (isAsset(language)) return [];
  const locate = locator(source);
  const dir = path.dirname(file);
  const imports = language.sheet
    ? readStylesheet(source, language.sheet).imports.flatMap(({ edge }) => expandGlob(edge, dir))
    : [];
  const sheets = firstUses(imports, ({ id }) => id).flatMap((edge): Attachment[] => {
    const found = resolver.resolve(edge, { file, dir });
    if (typeof found === 'string' || (!found && edge.optional)) return [];
    return [{ id: edge.id, kind: 'style', file: found?.file, ...locate(edge.offset) }];
  });
  const references = inFile(file, source, () => detectAssets(source, language, options));
  const assets = firstUses(references, ({ url, guessed }) => `${guessed} ${url}`).flatMap(
    ({ url, offset, guessed }): Attachment[] => {
      const found = findAsset(resolver, url, file);
      const named = found === undefined ? undefined : knownLanguageOf(found);
      if (guessed && (!found || named?.dialect || isStyle(named))) return [];
      return [{ id: url, kind: 'asset', file: found, ...locate(offset) }];
    },
  );
  return [...sheets, ...assets];
}
