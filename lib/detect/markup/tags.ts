import { htmlparser } from '../../libraries';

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

export interface TagSyntax {
  /** Any tag may close itself, as in `<style src="a.css" />`. */
  selfClosing?: boolean;
  xml?: boolean;
}

/** The opening tags in order. The tokenizer keeps no stack of elements, so nesting costs nothing. */
export function readTags(source: string, { selfClosing = false, xml = false }: TagSyntax = {}): Tag[] {
  const tags: Tag[] = [];
  let tag: Tag;
  let attribute: Attribute;
  let open: Tag | undefined;
  const ignore = (): void => undefined;
  const tokenizer = new (htmlparser().Tokenizer)(
    { recognizeSelfClosing: selfClosing || xml, xmlMode: xml },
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
