import { htmlparser } from '../../libraries';

export interface Attribute {
  value: string;
  /** Where its value starts. */
  offset: number;
  /** Where all of it starts and ends. */
  start: number;
  end: number;
}

export interface Tag {
  /** In lower case. */
  name: string;
  /** The index of its `<`. */
  start: number;
  /** Where its end tag starts, if it has one, and where it ends. */
  endTagStart?: number;
  end: number;
  attributes: Map<string, Attribute>;
  /** Where the text after the opening tag starts and ends; meaningful for `script` and `style`. */
  textStart: number;
  textEnd: number;
  parent?: Tag;
  /** The source ends the element, with an end tag or otherwise. */
  closed: boolean;
}

export interface TagSyntax {
  /** Any tag may close itself, as in `<style src="a.css" />`. */
  selfClosing?: boolean;
  xml?: boolean;
}

// The parser's work for each tag grows with the depth. Browsers flatten the tree at this depth too.
const DEEPEST = 512;
const HOLDS_CODE = /^(?:script|style)$/;
const REST_OF_EMPTY_TAG = /[^<>]*\/>/y;
const ATTRIBUTE_HEAD = /[^\s=]*\s*=\s*["']?/y;

/** The opening tags in order, as a browser would find them. */
export function readTags(source: string, { selfClosing = false, xml = false }: TagSyntax = {}): Tag[] {
  const tags: Tag[] = [];
  const open: Tag[] = [];
  let ended = false;
  let flattens = false;
  class ShallowParser extends htmlparser().Parser {
    override onopentagname(start: number, end: number): void {
      // The parser overlooks the slash of an SVG element that may hold HTML, such as `<title/>`.
      REST_OF_EMPTY_TAG.lastIndex = end;
      flattens = open.length >= DEEPEST || (this.isInForeignContext() && REST_OF_EMPTY_TAG.test(source));
      super.onopentagname(start, end);
    }

    override onclosetag(start: number, end: number): void {
      flattens = false;
      super.onclosetag(start, end);
    }

    protected override isVoidElement(name: string): boolean {
      return (flattens && !HOLDS_CODE.test(name)) || super.isVoidElement(name);
    }
  }
  const parser: ShallowParser = new ShallowParser(
    {
      onopentagname(name) {
        const tag = {
          name: name.toLowerCase(),
          start: parser.startIndex,
          end: 0,
          attributes: new Map(),
          textStart: 0,
          textEnd: 0,
          parent: open.at(-1),
          closed: false,
        };
        tags.push(tag);
        open.push(tag);
      },
      onattribute(written, value) {
        const name = written.toLowerCase();
        const { attributes } = tags[tags.length - 1];
        ATTRIBUTE_HEAD.lastIndex = parser.startIndex;
        const offset = value !== '' && ATTRIBUTE_HEAD.test(source) ? ATTRIBUTE_HEAD.lastIndex : parser.startIndex;
        if (!attributes.has(name))
          attributes.set(name, { value, offset, start: parser.startIndex, end: parser.endIndex });
      },
      onopentag() {
        const tag = tags[tags.length - 1];
        tag.textStart = tag.textEnd = tag.end = parser.endIndex + 1;
      },
      ontext() {
        const tag = open.at(-1);
        if (tag) tag.textEnd = parser.endIndex + 1;
      },
      onclosetag(_name, isImplied) {
        const tag = open.pop();
        if (tag) tag.closed = !ended;
        if (!tag || isImplied) return;
        tag.endTagStart = parser.startIndex;
        tag.end = source.indexOf('>', parser.endIndex) + 1 || source.length;
      },
    },
    { recognizeSelfClosing: selfClosing || xml, xmlMode: xml },
  );
  parser.write(source);
  ended = true;
  parser.end();
  return tags;
}

export function attributeText(tag: Tag, name: string): string {
  return tag.attributes.get(name)?.value.trim().toLowerCase() ?? '';
}

/** An element that is never closed holds nothing, so one slip in a template cannot hide the scripts after it. */
export function isTopLevel(tag: Tag): boolean {
  for (let { parent } = tag; parent; parent = parent.parent) if (parent.closed) return false;
  return true;
}
