import { endOfLine } from '../detect/characters';
import { tagAssets } from '../detect/markup/assets';
import { readTags } from '../detect/markup/tags';
import { TemplateReader } from '../detect/markup/template';
import { inSourceOrder } from '../detect/script/tree-edges';
import type { Span } from '../detect/style/stylesheet';
import type { AssetReference, Edge } from '../types';
import { blockAt, componentLanguage } from './component';
import { asFragment, javascript } from './javascript';
import type { Block } from './language';

const FRONT_MATTER = /^\ufeff?(---|\+\+\+)[ \t]*[\r\n][^]*?(?<=[\r\n])\1[ \t]*(?=[\r\n]|$)/;
const LAYOUT = /^(layout:[ \t]*['"]?)([.@~][^'"\r\n]*\.\w+)/m;
// A fence may stand in a quote or a list.
const FENCE = /(?:[ \t>]|[-*+] |\d+[.)] )*(`{3,}(?![^\r\n]*`)|~{3,}|\$\$(?=[ \t]*[\r\n]))/y;
const MODULE_SYNTAX = /(?:import|export)[ {*]/y;
const INLINE = /\\.|`+|<!--|<[A-Za-z][\w.:-]*(?=[\s>]|\/>)|\{|!\[[^\]\r\n]{0,500}\]\(\s*<?([^\s)>]+)|[\r\n]/g;
const ENDS_PARAGRAPH = /^\s*(?:$|#{1,6}\s|[-=*_ ]{3,}$|[<{].*[>}]\s*$|>\s*$)/s;
const STATEMENTS = asFragment(javascript);

function matchAt(pattern: RegExp, source: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(source);
}

function nextLine(source: string, at: number): number {
  const end = endOfLine(source, at);
  return end + (source.startsWith('\r\n', end) ? 2 : 1);
}

/** Tells a document's code from its prose, line by line. */
class Document {
  readonly blocks: Block[] = [];
  readonly images: AssetReference[] = [];
  readonly elements: Span[] = [];
  private readonly template: TemplateReader;

  constructor(
    private readonly source: string,
    from: number,
  ) {
    this.template = new TemplateReader(source, { jsx: true });
    let inParagraph = false;
    for (let at = from; at < source.length;) {
      const start = at;
      const fence = matchAt(FENCE, source, at)?.[1];
      const isCode: boolean = !inParagraph && matchAt(MODULE_SYNTAX, source, at) !== null;
      at = fence ? this.afterFence(at, fence) : isCode ? this.afterStatements(at) : this.afterProse(at);
      inParagraph = !fence && !isCode && !ENDS_PARAGRAPH.test(source.slice(start, at).trimEnd());
    }
    for (const call of this.template.calls) this.blocks.push(blockAt(source, call));
  }

  private afterFence(start: number, fence: string): number {
    const { source } = this;
    let at = nextLine(source, start);
    for (; at < source.length; at = nextLine(source, at)) {
      const line = source
        .slice(at, endOfLine(source, at))
        .replace(/^[ \t>]+/, '')
        .trimEnd();
      if (line.startsWith(fence) && line === fence[0].repeat(line.length)) break;
    }
    return nextLine(source, at);
  }

  private afterStatements(start: number): number {
    const end = new TemplateReader(this.source, { jsx: true }).code(start);
    this.blocks.push(blockAt(this.source, { start, end }, STATEMENTS));
    return end;
  }

  /** Reads one line, or more where an expression, tag or code span goes on. */
  private afterProse(start: number): number {
    const { source, template } = this;
    for (let at = start, match; (match = matchAt(INLINE, source, at));) {
      const { 0: token, 1: image, index } = match;
      at = index + token.length;
      if (token === '\r' || token === '\n') return nextLine(source, index);
      if (image) this.images.push({ url: image, offset: at - image.length, optional: true });
      else if (token === '{') at = template.expression(index);
      else if (token === '<!--') at = Math.max(at, source.indexOf('-->', at) + 3);
      else if (token[0] === '<') this.elements.push({ start: index, end: (at = template.element(index).end) });
      else if (token[0] === '`') at = this.afterCodeSpan(at, token);
    }
    return source.length;
  }

  private afterCodeSpan(from: number, ticks: string): number {
    const stop = /`+|\n[ \t]*\r?\n/g;
    for (let match = matchAt(stop, this.source, from); match?.[0][0] === '`'; match = stop.exec(this.source))
      if (match[0] === ticks) return stop.lastIndex;
    return from;
  }
}

/** Astro and some other generators name a page's layout in its front matter. */
function layoutIn(frontMatter: string): Edge[] {
  const match = LAYOUT.exec(frontMatter);
  return match ? [{ id: match[2], kind: 'markup', offset: match.index + match[1].length, optional: true }] : [];
}

export const mdx = componentLanguage('MDX', '.mdx', (written) => {
  // A lone carriage return ends a line too.
  const source = written.replace(/\r(?!\n)/g, '\n');
  const frontMatter = FRONT_MATTER.exec(source)?.[0] ?? /^\ufeff?/.exec(source)?.[0] ?? '';
  const { blocks, images, elements } = new Document(source, frontMatter.length);
  const assetsIn = ({ start, end }: Span): AssetReference[] =>
    readTags(source.slice(start, end), { selfClosing: true })
      .flatMap(tagAssets)
      .filter(({ url }) => !url.includes('{'))
      .map((asset) => ({ ...asset, offset: start + asset.offset, optional: true }));
  return {
    blocks: inSourceOrder(blocks),
    edges: layoutIn(frontMatter),
    assets: () => [...images, ...elements.flatMap(assetsIn)],
  };
});
