import type { AnyNode } from 'acorn';
import { isUrl, splitUrl } from '../paths';
import { coffeeString, coffeeTokens } from './coffee';
import { isAsset, isMarkup, isScript, isStyle, languageOf, type Language } from './language';
import {
  attributeText,
  inBlocks,
  inlineBlocks,
  isTemplated,
  readTags,
  type Attribute,
  type Block,
  type Tag,
} from './markup';
import { isName, stringOf } from './nodes';
import { parse, type Script } from './parse';
import { readStylesheet } from './style';
import { edgeOfNode, inSourceOrder } from './tree-edges';

export interface AssetReference {
  url: string;
  offset: number;
  /** Just a string that looks like a path, so it may mean no file. */
  guessed?: boolean;
}

export interface AssetOptions {
  /** Also take string literals that look like `path/to/file.ext`. */
  literals?: boolean;
  maxNesting: number;
}

const URL_ATTRIBUTES = new Map(
  Object.entries({
    img: ['src'],
    source: ['src'],
    video: ['src', 'poster'],
    audio: ['src'],
    track: ['src'],
    embed: ['src'],
    input: ['src'],
    object: ['data'],
    image: ['href', 'xlink:href'],
    use: ['href', 'xlink:href'],
  }),
);
const ASSET_RELATION = /icon\b|\b(?:manifest|preload|prefetch|apple-touch-startup-image)\b/;
const SRCSET_CANDIDATE = /([^\s,]\S*)([^,]*)/y;
const LONGEST_PATH = 1024;

function looksLikePath(text: string): boolean {
  if (text.length > LONGEST_PATH || /[\n\r\t<>|*"{}\\]|^\s/.test(text)) return false;
  const { pathname } = splitUrl(text);
  return /[^/.\s]\.(?:[a-z][a-z\d]{0,10}|3gp)$/i.test(pathname);
}

/** A URL in `srcset` runs to the next space and may hold commas. */
function srcsetUrls({ value, offset }: Attribute): AssetReference[] {
  const references: AssetReference[] = [];
  for (let at = 0; at < value.length; at++) {
    if (/[\s,]/.test(value[at])) continue;
    SRCSET_CANDIDATE.lastIndex = at;
    const [candidate, url] = SRCSET_CANDIDATE.exec(value) ?? ['', ''];
    const endsCandidate = url.endsWith(',');
    references.push({ url: endsCandidate ? url.slice(0, -1) : url, offset: offset + at });
    at += endsCandidate ? url.length - 1 : candidate.length;
  }
  return references;
}

function tagReferences(tag: Tag): AssetReference[] {
  const isAssetLink =
    tag.name === 'link' &&
    ASSET_RELATION.test(attributeText(tag, 'rel')) &&
    !/^(?:script|style)$/.test(attributeText(tag, 'as'));
  const urlNames = isAssetLink ? ['href'] : (URL_ATTRIBUTES.get(tag.name) ?? []);
  return [...tag.attributes].flatMap(([name, attribute]) => {
    const { value, offset } = attribute;
    if (isTemplated(value)) return [];
    if (urlNames.includes(name)) return [{ url: value.trim(), offset }];
    if (name === 'srcset' || name === 'imagesrcset') return srcsetUrls(attribute);
    return name === 'style' ? inBlocks([{ source: value, language: 'css', offset }], styleReferences) : [];
  });
}

function styleReferences({ source, language }: Block): AssetReference[] {
  if (!isStyle(language) || !/url\(|image-set\(/i.test(source)) return [];
  return readStylesheet(source, language).urls.map(({ url, start }) => ({ url, offset: start }));
}

function namesCode(specifier: string): boolean {
  const language = languageOf(splitUrl(specifier).pathname);
  return !isAsset(language) && !isStyle(language);
}

function isModuleUrl(node: AnyNode | undefined): boolean {
  return node?.type === 'MemberExpression' && node.object.type === 'MetaProperty' && isName(node.property, 'url');
}

function scriptReferences(script: Script, literals: boolean): AssetReference[] {
  if (!literals && !(script.source.includes('import.meta') && /\bnew\s+URL\b/.test(script.source))) return [];
  const found = new Map<number, AssetReference>();
  // Children come first, so a literal's parent can correct the guess.
  parse(script).walk((node, ancestors) => {
    const text = stringOf(node);
    if (literals && text && looksLikePath(text))
      found.set(node.start, { url: text, offset: node.start, guessed: true });
    if (node.type === 'NewExpression' && isName(node.callee, 'URL') && isModuleUrl(node.arguments[1])) {
      const url = stringOf(node.arguments[0]);
      const offset = node.arguments[0].start;
      // `new URL('.', import.meta.url)` asks for a folder.
      if (url && !/(?:^|\/)\.{0,2}$/.test(url)) found.set(offset, { url, offset });
    } else {
      const edge = edgeOfNode(node, ancestors);
      if (edge && namesCode(edge.id)) found.delete(edge.offset);
    }
  });
  return [...found.values()];
}

function coffeeReferences(source: string): AssetReference[] {
  const tokens = coffeeTokens(source);
  return tokens.flatMap((token, index) => {
    const literal = coffeeString(token);
    const namesModule =
      /^(?:IMPORT|FROM)$/.test(tokens[index - 1]?.[0]) || /^(?:require|import)$/.test(tokens[index - 2]?.[1]);
    const isPath = literal && looksLikePath(literal.value) && !(namesModule && namesCode(literal.value));
    return isPath ? { url: literal.value, offset: literal.offset, guessed: true } : [];
  });
}

function blockReferences(block: Block, { literals = false, maxNesting }: AssetOptions): AssetReference[] {
  const { source, language } = block;
  if (isScript(language)) return scriptReferences({ source, dialect: language, maxNesting }, literals);
  if (language === 'coffee') return literals ? coffeeReferences(source) : [];
  return styleReferences(block);
}

export function isLocalUrl(url: string): boolean {
  return splitUrl(url).pathname !== '' && !isUrl(url) && !/^%23/.test(url);
}

/** The local images, fonts and media that a source refers to, in source order. */
export function detectAssets(source: string, language: Language, options: AssetOptions): AssetReference[] {
  const tags = isMarkup(language) ? readTags(source, language) : undefined;
  const blocks = tags ? inlineBlocks(source, tags) : [{ source, language, offset: 0 }];
  const references = [
    ...(tags ?? []).flatMap(tagReferences),
    ...inBlocks(blocks, (block) => blockReferences(block, options)),
  ];
  return inSourceOrder(references.filter(({ url }) => isLocalUrl(url)));
}
