import type { Annotation } from '../detect/script/annotations';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import { checkWithoutTree } from '../detect/script/parse';
import { inSourceOrder } from '../detect/script/tree-edges';
import { SourceError } from '../errors';
import { DEFAULT_LIMITS } from '../limits';
import { isLocalUrl, isUrl } from '../paths';
import type { AssetReference, Edge } from '../types';
import { javascript } from './javascript';
import {
  isCode,
  isMarkup,
  type AssetOptions,
  type Block,
  type Detection,
  type Language,
  type ReadOptions,
} from './language';
import { knownLanguageOf } from './table';
import { tsx, typescript } from './typescript';

/** Runs a detector on each block, and moves what it finds or throws to the block's place in the file. */
function inBlocks<T extends { offset: number }>(blocks: Block[], find: (block: Block) => T[] | undefined): T[] {
  return blocks.flatMap((block) => {
    try {
      return find(block)?.map((item) => ({ ...item, offset: item.offset + block.offset })) ?? [];
    } catch (error) {
      if (error instanceof SourceError) error.offset += block.offset;
      throw error;
    }
  });
}

/** The file as a whole, or the scripts and styles that it embeds. */
export function blocksOf(source: string, language: Language): Block[] {
  return language.outline?.(source, knownLanguageOf).blocks ?? [{ source, language, offset: 0 }];
}

function withBase<T extends { base?: string }>(items: T[], base: string | undefined): T[] {
  return base === undefined ? items : items.map((item) => ({ ...item, base }));
}

/** The edges of a source, in source order. */
export function detect(source: string, language: Language, options: ReadOptions = {}): Detection {
  const { format } = language;
  if (!language.outline) return language.edges?.(source, options, knownLanguageOf) ?? { edges: [], format };
  const { blocks, edges, base, importMap } = language.outline(source, knownLanguageOf);
  // Pages are often templates, whose inline scripts are not valid until they are rendered.
  const inner = { ...options, validate: options.validate && !language.page };
  const computed: number[] = [];
  const requireConfigs: Record<string, unknown>[] = [];
  const inline = inBlocks(blocks, (block) => {
    const found = detect(block.source, block.language, inner);
    for (const offset of found.computed ?? []) computed.push(block.offset + offset);
    requireConfigs.push(...(found.requireConfigs ?? []));
    return found.edges;
  });
  return { edges: withBase(inSourceOrder([...edges, ...inline]), base), format, computed, requireConfigs, importMap };
}

/** The local images, fonts and media that a source refers to, in source order. */
export function detectAssets(source: string, language: Language, options: AssetOptions): AssetReference[] {
  const outline = language.outline?.(source, knownLanguageOf);
  const blocks = outline?.blocks ?? [{ source, language, offset: 0 }];
  const references = [
    ...(outline?.assets() ?? []),
    ...inBlocks(blocks, (block) => block.language.assets?.(block.source, options, knownLanguageOf)),
  ];
  const local = isUrl(outline?.base ?? '') ? [] : references.filter(({ url }) => isLocalUrl(url));
  return withBase(inSourceOrder(local), outline?.base);
}

export function detectAnnotations(
  source: string,
  language: Language,
  packageName: string,
  maxNesting: number,
): Annotation[] {
  if (!source.includes(packageName)) return [];
  const blocks = blocksOf(source, language).filter((block) => block.source.includes(packageName));
  return inBlocks(blocks, (block) => block.language.annotations?.(block.source, packageName, maxNesting));
}

const OPENS_LIKE_DATA = /^\s*(?:$|[[{\d-]|(?:true|false|null)\s*$|"(?!use strict"\s*;))/;

function parsesAs(source: string, { dialect = PLAIN_SCRIPT }: Language): boolean {
  try {
    checkWithoutTree({ source, dialect, maxNesting: DEFAULT_LIMITS.maxNesting });
    return true;
  } catch {
    return false;
  }
}

/**
 * Transforms turn any language into JavaScript and leave the file's name as it was.
 * `changed` says that one is known to have touched the source.
 */
export function languageAfterTransform(source: string, language: Language, changed = false): Language {
  if (language.dialect) return language;
  const looksLikeCode = /\b(?:require|exports?|import|function)\b|=>/.test(source);
  if (language.lowering === 'value')
    return looksLikeCode && !OPENS_LIKE_DATA.test(source) && parsesAs(source, javascript) ? javascript : language;
  const opensWithTag = /^\s*</.test(source);
  // A component holds imports and exports of its own, so only a parser can tell.
  if (isMarkup(language)) {
    const mayBeScript = !opensWithTag && (looksLikeCode || (changed && !language.page));
    const candidates = mayBeScript ? [javascript, ...(changed && !language.page ? [typescript, tsx] : [])] : [];
    return candidates.find((candidate) => parsesAs(source, candidate)) ?? language;
  }
  const exportsSomething = /^\s{0,8}export\s+(?:default|const|var|let|function|\{)/m.test(source) && !opensWithTag;
  if (exportsSomething && !isCode(language)) return javascript;
  return looksLikeCode && compilesAsCommonJs(source) ? javascript : language;
}

const LIKELY_SPECIFIER = /\b(?:from|import|require)\s*\(?\s*(['"])([^'"\s]+)\1/g;

/** A guess at the edges of a source that does not parse, so that what it loads is not taken for unused. */
export function salvageEdges(source: string): Edge[] {
  return Array.from(source.matchAll(LIKELY_SPECIFIER), ({ 0: whole, 2: id, index }) => ({
    id,
    kind: /^(?:from|import\s*['"])/.test(whole) ? 'import' : whole.startsWith('import') ? 'dynamic' : 'require',
    offset: index + whole.length - id.length - 2,
    optional: true,
  }));
}
