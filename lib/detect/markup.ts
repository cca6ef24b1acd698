import { SourceError } from '../errors';
import { htmlparser } from '../libraries';
import type { Edge } from '../types';
import { isScript, isStyle, knownLanguageOf, type Language } from './language';

export interface Attribute {
  value: string;
  offset: number;
}

export interface Tag {
  name: string;
  attributes: Map<string, Attribute>;
  /** Where the text after the opening tag starts and ends; meaningful for `script` and `style`. */
  textStart: number;
  textEnd: number;
}

/** A piece of a file in one language. */
export interface Block {
  source: string;
  language: Language;
  offset: number;
}

const SCRIPT_TYPE = /^(?:|module|(?:text|application)\/(?:x-)?(?:javascript|ecmascript|babel|jsx))$/;
const TYPED_LANGUAGES: Record<string, string> = { typescript: 'ts', coffeescript: 'coffee' };

/** Template syntax in an attribute: the server or framework computes the address. */
export function isTemplated(value: string): boolean {
  return /\{\{|\{%|<%|<\?|\$\{|%[A-Z_]{3,}%/.test(value);
}

/** The opening tags in order. The tokenizer keeps no stack of elements, so nesting costs nothing. */
export function readTags(source: string, language: 'html' | 'vue' | 'svg' = 'html'): Tag[] {
  const tags: Tag[] = [];
  let tag: Tag;
  let attribute: Attribute;
  let open: Tag | undefined;
  const ignore = (): void => undefined;
  const tokenizer = new (htmlparser().Tokenizer)(
    { recognizeSelfClosing: language !== 'html', xmlMode: language === 'svg' },
    {
      onopentagname(start, end) {
        tag = { name: source.slice(start, end).toLowerCase(), attributes: new Map(), textStart: end, textEnd: end };
        tags.push(tag);
        open = undefined;
      },
      onattribname(start, end) {
        attribute = { value: '', offset: start };
        const name = source.slice(start, end).toLowerCase();
        if (!tag.attributes.has(name)) tag.attributes.set(name, attribute);
      },
      onattribdata(start, end) {
        if (attribute.value === '') attribute.offset = start;
        attribute.value += source.slice(start, end);
      },
      onattribentity(codePoint) {
        attribute.value += String.fromCodePoint(codePoint);
      },
      onopentagend(end) {
        tag.textStart = tag.textEnd = end + 1;
        open = tag;
      },
      ontext(_start, end) {
        if (open) open.textEnd = end;
      },
      onclosetag() {
        open = undefined;
      },
      onattribend: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(source);
  tokenizer.end();
  return tags;
}

export function attributeText(tag: Tag, name: string): string {
  return tag.attributes.get(name)?.value.trim().toLowerCase() ?? '';
}

/** The language inside a `script` or `style` tag; nothing for data blocks and templates. */
function languageIn(tag: Tag): Language | undefined {
  if (tag.name !== 'script' && tag.name !== 'style') return undefined;
  const type = attributeText(tag, 'type');
  const named = attributeText(tag, 'lang') || type.replace(/^\w+\/(?:x-)?/, '');
  const language = knownLanguageOf(`block.${Object.hasOwn(TYPED_LANGUAGES, named) ? TYPED_LANGUAGES[named] : named}`);
  if (tag.name === 'style') return isStyle(language) ? language : 'css';
  return isScript(language) || language === 'coffee' ? language : SCRIPT_TYPE.test(type) ? 'js' : undefined;
}

export function inlineBlocks(source: string, tags: Tag[]): Block[] {
  return tags.flatMap((tag) => {
    const language = languageIn(tag);
    if (!language || tag.attributes.has('src')) return [];
    return { source: source.slice(tag.textStart, tag.textEnd), language, offset: tag.textStart };
  });
}

/** Runs a detector on each block, and moves what it finds or throws to the block's place in the file. */
export function inBlocks<T extends { offset: number }>(blocks: Block[], find: (block: Block) => T[]): T[] {
  return blocks.flatMap((block) => {
    try {
      return find(block).map((item) => ({ ...item, offset: item.offset + block.offset }));
    } catch (error) {
      if (error instanceof SourceError) error.offset += block.offset;
      throw error;
    }
  });
}

function linkedFile(tag: Tag, language: 'html' | 'vue'): Attribute | undefined {
  if (tag.name === 'link') {
    const relations = attributeText(tag, 'rel').split(/\s+/);
    const isCode = relations.some((relation) => /^(?:stylesheet(?:\/less)?|modulepreload)$/.test(relation));
    return isCode ? tag.attributes.get('href') : undefined;
  }
  return languageIn(tag) || (language === 'vue' && tag.name === 'template') ? tag.attributes.get('src') : undefined;
}

export function linkedEdges(tags: Tag[], language: 'html' | 'vue'): Edge[] {
  return tags.flatMap((tag): Edge[] => {
    const link = linkedFile(tag, language);
    const id = link?.value.trim();
    return link && id ? [{ id, kind: 'markup', offset: link.offset }] : [];
  });
}
