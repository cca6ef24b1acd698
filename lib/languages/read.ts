import type { Annotation } from '../detect/script/annotations';
import { compilesAsCommonJs } from '../detect/script/edges';
import { inSourceOrder } from '../detect/script/tree-edges';
import { SourceError } from '../errors';
import { isLocalUrl } from '../paths';
import type { AssetReference } from '../types';
import { javascript } from './javascript';
import { isCode, type AssetOptions, type Block, type Detection, type Language, type ReadOptions } from './language';
import { knownLanguageOf } from './table';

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

/** The edges of a source, in source order. */
export function detect(source: string, language: Language, options: ReadOptions = {}): Detection {
  const { format } = language;
  if (!language.outline) return language.edges?.(source, options) ?? { edges: [], format };
  const { blocks, edges } = language.outline(source, knownLanguageOf);
  // Pages are often templates, whose inline scripts are not valid until they are rendered.
  const inner = { ...options, validate: options.validate && !language.page };
  const inline = inBlocks(blocks, (block) => detect(block.source, block.language, inner).edges);
  return { edges: inSourceOrder([...edges, ...inline]), format };
}

/** The local images, fonts and media that a source refers to, in source order. */
export function detectAssets(source: string, language: Language, options: AssetOptions): AssetReference[] {
  const outline = language.outline?.(source, knownLanguageOf);
  const blocks = outline?.blocks ?? [{ source, language, offset: 0 }];
  const references = [
    ...(outline?.assets() ?? []),
    ...inBlocks(blocks, (block) => block.language.assets?.(block.source, options, knownLanguageOf)),
  ];
  return inSourceOrder(references.filter(({ url }) => isLocalUrl(url)));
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

/** Transforms turn any language into JavaScript and leave the file's name as it was. */
export function languageAfterTransform(source: string, language: Language): Language {
  if (language.dialect || language.lowering === 'value') return language;
  const exportsSomething =
    /^\s{0,8}export\s+(?:default|const|var|let|function|\{)/m.test(source) && !/^\s*</.test(source);
  // A language with exports of its own shows nothing by them.
  if (exportsSomething && !isCode(language)) return javascript;
  return /\b(?:require|exports|import|function)\b|=>/.test(source) && compilesAsCommonJs(source)
    ? javascript
    : language;
}
