import { DEFAULT_LIMITS } from '../limits';
import type { Edge, Format } from '../types';
import { detectAmd } from './amd';
import { detectCoffee } from './coffee';
import { isMarkup, isScript, isStyle, type Language } from './language';
import { inBlocks, inlineBlocks, linkedEdges, readTags, type Block } from './markup';
import { compilesAsCommonJs, detectScript } from './script';
import { readStylesheet } from './style';
import { inSourceOrder } from './tree-edges';

export interface DetectOptions {
  /** Look for AMD too, which takes a parse. */
  amd?: boolean;
  /** Report syntax errors that scanning alone would pass over. */
  validate?: boolean;
  maxNesting?: number;
}

export interface Detection {
  edges: Edge[];
  format: Format;
  requireConfigs?: Record<string, unknown>[];
}

/** The edges of a source, in source order. */
export function detect(source: string, language: Language, options: DetectOptions = {}): Detection {
  if (isScript(language)) {
    const script = { source, dialect: language, maxNesting: options.maxNesting ?? DEFAULT_LIMITS.maxNesting };
    const { edges, esm } = detectScript(script, options.validate ?? false);
    const amd = options.amd && !esm ? detectAmd(script, edges) : undefined;
    return amd
      ? { edges: amd.edges, format: 'amd', requireConfigs: amd.configs }
      : { edges, format: esm ? 'esm' : 'commonJS' };
  }
  if (isStyle(language))
    return { edges: readStylesheet(source, language).imports.map(({ edge }) => edge), format: 'style' };
  if (isMarkup(language)) {
    const tags = readTags(source, language);
    // Pages are often templates, whose inline scripts are not valid until they are rendered.
    const inner = { ...options, validate: options.validate && language === 'vue' };
    const inline = inBlocks(inlineBlocks(source, tags), (block) => detect(block.source, block.language, inner).edges);
    return { edges: inSourceOrder([...linkedEdges(tags, language), ...inline]), format: 'markup' };
  }
  if (language === 'coffee') {
    const edges = detectCoffee(source);
    return { edges, format: edges.some(({ kind }) => kind === 'import') ? 'esm' : 'commonJS' };
  }
  return { edges: [], format: language === 'json' ? 'commonJS' : 'asset' };
}

/** The file as a whole, or the inline scripts and styles of markup. */
export function blocksOf(source: string, language: Language): Block[] {
  return isMarkup(language) ? inlineBlocks(source, readTags(source, language)) : [{ source, language, offset: 0 }];
}

/** Transforms turn any language into JavaScript and leave the file's name as it was. */
export function languageAfterTransform(source: string, language: Language): Language {
  if (isScript(language) || language === 'json') return language;
  const exportsSomething =
    /^\s{0,8}export\s+(?:default|const|var|let|function|\{)/m.test(source) && !/^\s*</.test(source);
  if (exportsSomething && language !== 'coffee') return 'js';
  return /\b(?:require|exports|import|function)\b|=>/.test(source) && compilesAsCommonJs(source) ? 'js' : language;
}
