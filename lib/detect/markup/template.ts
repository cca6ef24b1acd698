// Frameworks' own compilers are megabytes each, and all that is needed is where their expressions end.
// The tests compare the result with those compilers.
import { SourceError } from '../../errors';
import { endOfString, isSpace, skipComment } from '../characters';
import type { Span } from '../style/stylesheet';

export interface TemplateSyntax {
  /** An expression may hold markup, and an attribute in quotes holds no expression. */
  jsx?: boolean;
  /** The attribute that makes an element's content plain text. */
  rawAttribute?: string;
}

const IN_MARKUP = /<!--|<\/?[A-Za-z>]|[{}]/g;
const IN_TAG = /["'`{>]/g;
const IN_CODE = /["'`(){}[\]/<]|\n[ \t]*\r?\n|(?<![\w$.])(?:import(?:\.meta\.\w+)?|require(?:\.\w+)?|new\s+URL)\s*\(/g;
const IN_TEMPLATE_STRING = /[`\\]|\$\{/g;
const TAG_NAME = /[^\s/>{]*/y;
const BLOCK_KEYWORD = /[#:@/][a-z]+/y;
const REGEXP = /\/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]\r\n]|\\.)*\])+\//y;
const EXPECTS_OPERAND = /(?:^|[(,=:[!&|?{;]|=>|\breturn|\*\/)\s*$/;
const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const DEEPEST = 500;

/** Reads markup with `{expressions}` in it. Each method takes the index to start at, and gives the index after its work. */
export class TemplateReader {
  /** The calls in expressions that may load a file. */
  readonly calls: Span[] = [];
  /** What an HTML parser must not see. */
  private readonly hidden: Span[] = [];
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly syntax: TemplateSyntax = {},
  ) {}

  /** The source with all before `from`, and every expression, blanked out. Offsets stay as they are. */
  blanked(from = 0): string {
    const { source } = this;
    const pieces = [' '.repeat(from)];
    let at = from;
    for (const { start, end } of this.hidden.sort((a, b) => a.start - b.start || b.end - a.end)) {
      if (start < at) continue;
      pieces.push(source.slice(at, start), '_'.repeat(end - start));
      at = end;
    }
    return pieces.join('') + source.slice(at);
  }

  /** Reads to the end; `nested`, to the end of one element inside an expression. */
  markup(from: number, nested = false): number {
    let open = 0;
    let at = from;
    for (let match; (match = this.find(IN_MARKUP, at));) {
      const { 0: token, index } = match;
      if (token === '}' && nested) return index;
      if (token === '}') at = index + 1;
      else if (token === '{') at = this.expression(index);
      else if (token === '<!--') at = this.after('-->', index);
      else if (token[1] === '/') [at, open] = [this.after('>', index), open - 1];
      else {
        const { end, opens } = this.element(index);
        [at, open] = [end, open + Number(opens)];
      }
      if (nested && open <= 0) return at;
    }
    return this.source.length;
  }

  /** Reads the opening tag at `start`, and the content too if that is not markup. */
  element(start: number): { end: number; opens: boolean } {
    const { source, syntax } = this;
    TAG_NAME.lastIndex = start + 1;
    const name = TAG_NAME.exec(source)?.[0] ?? '';
    let end = start + 1 + name.length;
    for (let match; source[end - 1] !== '>';) {
      if (!(match = this.find(IN_TAG, end))) throw new SourceError(`The tag <${name} is never closed`, start);
      end = match[0] === '>' ? match.index + 1 : this.attributeValue(match.index);
    }
    if (source[end - 2] === '/' || VOID_ELEMENT.test(name)) return { end, opens: false };
    const holdsCode = name === 'script' || name === 'style';
    if (!holdsCode && !(syntax.rawAttribute && source.slice(start, end).includes(syntax.rawAttribute)))
      return { end, opens: true };
    const close = source.indexOf(`</${name}`, end);
    if (close < 0) throw new SourceError(`<${name}> is never closed`, start);
    if (!holdsCode) this.hidden.push({ start: end, end: close });
    return { end: this.after('>', close), opens: false };
  }

  /** Reads the expression whose brace is at `start`. */
  expression(start: number): number {
    BLOCK_KEYWORD.lastIndex = start + 1;
    const from = !this.syntax.jsx && BLOCK_KEYWORD.test(this.source) ? BLOCK_KEYWORD.lastIndex : start + 1;
    const elements: Span[] = [];
    const end = this.code(from, start, elements);
    let at = start + 1;
    for (const element of [...elements, { start: end - 1, end }]) {
      this.hidden.push({ start: at, end: element.start });
      at = element.end;
    }
    return end;
  }

  /** Reads code to the mate of the bracket at `opener`; without one, to a blank line. Notes the markup in it. */
  code(from: number, opener?: number, elements: Span[] = []): number {
    const { source } = this;
    if (++this.depth > DEEPEST) throw new SourceError('The template is nested too deeply', from, 'LIMIT_EXCEEDED');
    let at = from;
    for (let match; (match = this.find(IN_CODE, at));) {
      const { 0: token, index } = match;
      at = index + token.length;
      if (opener === undefined ? token[0] === '\n' : token === CLOSERS[source[opener]]) {
        this.depth--;
        return at;
      }
      if (Object.hasOwn(CLOSERS, source[at - 1])) {
        const known = this.calls.length;
        at = this.code(at, at - 1, elements);
        // A call takes the place of those in its arguments.
        if (token.length > 1) this.calls.splice(known, Infinity, { start: index, end: at });
      } else if (token === '<') {
        if (this.syntax.jsx && /[A-Za-z>]/.test(source.charAt(at)) && this.expectsOperand(index))
          elements.push({ start: index, end: (at = this.markup(index, true)) });
      } else if ('"\'`/'.includes(token)) at = this.literal(index, elements);
    }
    if (opener !== undefined) throw new SourceError(`This ${source[opener]} is never closed`, opener);
    this.depth--;
    return source.length;
  }

  /** Reads a string, template, comment or regular expression; anything else is one character. */
  private literal(start: number, elements: Span[]): number {
    const { source } = this;
    if (source[start] === '/') {
      REGEXP.lastIndex = start;
      const afterComment = skipComment(source, start);
      if (afterComment > start) return afterComment;
      return this.expectsOperand(start) && REGEXP.test(source) ? REGEXP.lastIndex : start + 1;
    }
    if (source[start] !== '`') {
      const close = endOfString(source, start);
      return source[close] === source[start] ? close + 1 : start + 1;
    }
    for (let at = start + 1, match; (match = this.find(IN_TEMPLATE_STRING, at));) {
      if (match[0] === '`') return match.index + 1;
      at = match[0] === '\\' ? match.index + 2 : this.code(match.index + 2, match.index + 1, elements);
    }
    throw new SourceError('This template string is never closed', start);
  }

  private attributeValue(start: number): number {
    const { source } = this;
    const quote = source[start];
    if (quote === '{' || quote === '`') {
      const end = quote === '{' ? this.expression(start) : this.literal(start, []);
      this.hidden.push({ start: start + 1, end: end - 1 });
      return end;
    }
    const stop = new RegExp(this.syntax.jsx ? quote : `[{${quote}]`, 'g');
    for (let at = start + 1, match; (match = this.find(stop, at)); at = this.expression(match.index))
      if (match[0] === quote) return match.index + 1;
    throw new SourceError('This attribute is never closed', start);
  }

  private expectsOperand(at: number): boolean {
    let end = at;
    while (end > 0 && isSpace(this.source.charCodeAt(end - 1))) end--;
    return EXPECTS_OPERAND.test(this.source.slice(Math.max(0, end - 8), end));
  }

  private after(mark: string, from: number): number {
    const at = this.source.indexOf(mark, from);
    return at < 0 ? this.source.length : at + mark.length;
  }

  private find(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.source);
  }
}
