import type { AssetReference, Edge } from '../../types';
import type { SheetSyntax } from './syntax';
import { StyleTokenizer, type StyleToken } from './tokens';

export interface Span {
  start: number;
  end: number;
}

export interface StyleImport {
  edge: Edge;
  /** The whole rule, with its semicolon. */
  rule: Span;
  /** The `layer`, `supports()` and media conditions after the path. */
  conditions: string;
}

/** A `url(...)`, or a string that stands for one in `image-set()`. */
export interface StyleUrl extends Span {
  url: string;
}

export interface Stylesheet {
  imports: StyleImport[];
  urls: StyleUrl[];
}

const PREPROCESSOR_IMPORTS = new Set(['@import', '@use', '@forward', '@require', '@import-once']);

function isMark(token: StyleToken | undefined, marks: string): boolean {
  return token?.type === 'punctuation' && marks.includes(token.value);
}

class StyleReader implements Stylesheet {
  readonly imports: StyleImport[] = [];
  readonly urls: StyleUrl[] = [];
  private readonly tokens: StyleTokenizer;
  /** The names of the open functions; empty for a plain parenthesis. */
  private readonly calls: string[] = [];
  private putBack?: StyleToken;

  constructor(
    private readonly source: string,
    private readonly syntax: SheetSyntax,
  ) {
    this.tokens = new StyleTokenizer(source, syntax);
    for (let token = this.next(); token; token = this.next()) {
      if (this.startsImport(token)) this.readImport(token);
      // These rules write addresses that nobody fetches.
      else if (token.type === 'at-word' && /^@(?:namespace|(?:-moz-)?document|supports)$/.test(token.value))
        this.readRule();
      else this.noteUrl(token);
    }
  }

  private startsImport({ type, value }: StyleToken): boolean {
    return type === 'at-word' && (this.syntax.preprocessed ? PREPROCESSOR_IMPORTS.has(value) : value === '@import');
  }

  private next(): StyleToken | undefined {
    const token = this.putBack ?? this.tokens.next();
    this.putBack = undefined;
    if (token?.type === 'function') this.calls.push(token.value);
    else if (isMark(token, '(')) this.calls.push('');
    else if (isMark(token, ')')) this.calls.pop();
    return token;
  }

  private noteUrl({ type, value, start, end }: StyleToken): void {
    const isUrl = type === 'url' || (type === 'string' && this.calls.at(-1)?.endsWith('image-set'));
    if (isUrl && !this.syntax.rule.computed?.test(value)) this.urls.push({ url: value, start, end });
  }

  /** The tokens up to the end of the current rule, and the index after it. */
  private readRule(): { tokens: StyleToken[]; end: number } {
    const tokens: StyleToken[] = [];
    const depth = this.calls.length;
    for (let token = this.next(); token; token = this.next()) {
      const continues = this.calls.length > depth || isMark(tokens.at(-1), ',');
      if (token.type === 'newline' && continues) continue;
      if (this.startsImport(token)) this.putBack = token;
      if (this.putBack || token.type === 'newline' || isMark(token, ';{}'))
        return { tokens, end: isMark(token, ';') ? token.end : token.start };
      tokens.push(token);
    }
    return { tokens, end: this.source.length };
  }

  private readImport(keyword: StyleToken): void {
    const { source, syntax } = this;
    const { tokens, end } = this.readRule();
    const optionsEnd = isMark(tokens[0], '(') ? tokens.findIndex((token) => isMark(token, ')')) : -1;
    const options = tokens.slice(0, optionsEnd + 1).map(({ value }) => value);
    for (let index = optionsEnd + 1; index < tokens.length; index += 2) {
      const path = tokens[index];
      const unquoted = path.type === 'word' && this.tokens.indented;
      if (path.type !== 'string' && path.type !== 'url' && !unquoted) break;
      const after = tokens[index + 1];
      // Stylus builds paths with `+`; the braces mark the path as computed.
      const id = after?.value[0] === '+' ? `${path.value}{}` : path.value;
      const listGoesOn = isMark(after, ',');
      const conditions =
        after && !listGoesOn && keyword.value === '@import' ? source.slice(after.start, tokens.at(-1)?.end) : '';
      const edge: Edge = { id, kind: 'style', offset: path.start, rule: syntax.rule };
      // A preprocessor leaves a plain CSS import to the browser, which looks for it beside the output.
      const leftToBrowser =
        syntax.preprocessed &&
        keyword.value === '@import' &&
        (/\.css$/i.test(id) || options.includes('css') || (path.type === 'url' && !syntax.followsUrls));
      if (options.includes('optional') && !leftToBrowser) edge.declaredOptional = true;
      if (options.includes('optional') || (unquoted && syntax.bareVariables) || (leftToBrowser && !id.startsWith('~')))
        edge.optional = true;
      this.imports.push({ edge, rule: { start: keyword.start, end }, conditions });
      if (!listGoesOn) break;
    }
    // `@use 'theme' with ($logo: url(logo.png))` holds assets.
    if (keyword.value === '@use' || keyword.value === '@forward')
      for (const token of tokens.slice(1)) this.noteUrl(token);
  }
}

export function readStylesheet(source: string, syntax: SheetSyntax): Stylesheet {
  const { imports, urls } = new StyleReader(source, syntax);
  return { imports, urls };
}

export function sheetAssets(source: string, syntax: SheetSyntax): AssetReference[] {
  if (!/url\(|image-set\(/i.test(source)) return [];
  return readStylesheet(source, syntax).urls.map(({ url, start }) => ({ url, offset: start }));
}
