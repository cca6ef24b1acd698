import { getOwn } from '../../collections';
import { isUrl } from '../../paths';
import type { AssetReference, Edge } from '../../types';
import { isComputedPath, PLAIN_SHEET, type SheetSyntax } from './syntax';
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
  /** The files that it needs without importing them, such as a plugin, or a sheet that it composes from. */
  links: Edge[];
  urls: StyleUrl[];
  /** The places of imports that a compiler has to work out. */
  computed: number[];
}

const PREPROCESSOR_IMPORTS = new Set(['@import', '@use', '@forward', '@require', '@import-once']);

function isMark(token: StyleToken | undefined, marks: string): boolean {
  return token?.type === 'punctuation' && marks.includes(token.value);
}

class StyleReader implements Stylesheet {
  readonly imports: StyleImport[] = [];
  readonly links: Edge[] = [];
  readonly urls: StyleUrl[] = [];
  readonly computed: number[] = [];
  /** The paths that `@value` gave names to. */
  private readonly values = new Map<string, StyleToken>();
  /** The loading mixin, under the name that this sheet has for it. */
  private loadingMixin?: string;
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
      else if (!this.readLink(token)) this.noteUrl(token);
    }
  }

  /** Tells whether the token starts something that names a file without importing it. */
  private readLink({ type, value }: StyleToken): boolean {
    const { directives, fileFunctions } = this.syntax;
    if (type === 'function') {
      if (value === this.loadingMixin || value === `+${this.loadingMixin}`) this.readLoadedSheet();
      else if (fileFunctions?.includes(value)) this.readFileArgument();
      else return false;
    } else if (type === 'at-word' && getOwn(directives, value)) {
      const { tokens } = this.readRule();
      // A colon makes it a variable of Less.
      if (isMark(tokens[0], ':')) for (const token of tokens) this.noteUrl(token);
      else
        this.link(
          tokens.findLast((token) => token.type === 'string'),
          getOwn(directives, value),
        );
    } else if ((type === 'at-word' && value === '@value') || (type === 'word' && /^compose(?:s|-with)$/.test(value))) {
      this.readModuleLink(this.readRule().tokens);
    } else return false;
    return true;
  }

  /** `composes: a from './b.css'` and `@value a from './b.css'` of CSS modules. */
  private readModuleLink(tokens: StyleToken[]): void {
    const last = tokens.at(-1);
    if (last?.type === 'string' && tokens.length <= 3) this.values.set(tokens[0].value, last);
    tokens.forEach((token, index) => {
      if (tokens[index - 1]?.type !== 'word' || tokens[index - 1].value !== 'from') this.noteUrl(token);
      else this.link(token.type === 'string' ? token : this.values.get(token.value));
    });
  }

  private link(path: StyleToken | undefined, details?: Partial<Edge>): void {
    if (path)
      this.links.push({ id: path.value, kind: 'style', offset: path.start, rule: this.syntax.rule, ...details });
  }

  /** The arguments of the function that was just opened, each as its tokens. */
  private readArguments(): StyleToken[][] {
    const depth = this.calls.length;
    const found: StyleToken[][] = [[]];
    for (let token = this.next(); token && this.calls.length >= depth; token = this.next()) {
      this.noteUrl(token);
      if (isMark(token, ',') && this.calls.length === depth) found.push([]);
      else if (token.type !== 'newline') found[found.length - 1].push(token);
    }
    return found;
  }

  private readLoadedSheet(): void {
    const given = this.readArguments();
    const path = given.find(([name, colon]) => name?.value === '$url' && isMark(colon, ':'))?.slice(2) ?? given[0];
    const isLiteral =
      path.length === 1 && path[0].type === 'string' && !isComputedPath(this.syntax.rule, path[0].value);
    if (isLiteral) this.link(path[0]);
    else if (path.length > 0) this.computed.push(path[0].start);
  }

  private readFileArgument(): void {
    const path = this.readArguments().at(-1) ?? [];
    if (path.length === 1 && path[0].type === 'string') this.noteUrl({ ...path[0], type: 'url' });
  }

  private noteLoadingMixin([path, keyword, alias]: StyleToken[]): void {
    const { loadingMixin } = this.syntax;
    if (!loadingMixin || path?.value !== loadingMixin.module) return;
    const namespace = keyword?.value === 'as' ? alias?.value.toLowerCase() : loadingMixin.module.split(':')[1];
    this.loadingMixin = namespace === '*' ? loadingMixin.name : `${namespace}.${loadingMixin.name}`;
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

  private noteUrl({ type, value, start, end, bare }: StyleToken): void {
    const isAddress = type === 'url' || (type === 'string' && this.calls.at(-1)?.endsWith('image-set'));
    const { rule, urlExpression } = this.syntax;
    if (isAddress && !isComputedPath(rule, value) && !(bare && urlExpression?.test(value)))
      this.urls.push({ url: value, start, end });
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
    this.noteLoadingMixin(tokens);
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
      const isImport = keyword.value === '@import';
      const edge: Edge = {
        id,
        kind: 'style',
        offset: path.start,
        rule: (isImport && syntax.importRule) || syntax.rule,
      };
      if (isComputedPath(syntax.rule, id) && !isUrl(id)) this.computed.push(path.start);
      const staysAsWritten = conditions !== '' && syntax.leavesConditions;
      if (staysAsWritten) edge.rule = { ...PLAIN_SHEET.rule, computed: syntax.rule.computed };
      // A preprocessor leaves a plain CSS import to the browser, which looks for it beside the output.
      const leftToBrowser =
        syntax.preprocessed &&
        isImport &&
        (staysAsWritten ||
          /\.css$/i.test(id) ||
          options.includes('css') ||
          (path.type === 'url' && !syntax.followsUrls));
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
  const { imports, links, urls, computed } = new StyleReader(source, syntax);
  return { imports, links, urls, computed };
}

export function edgesOfSheet({ imports, links }: Stylesheet): Edge[] {
  return [...imports.map(({ edge }) => edge), ...links].sort((a, b) => a.offset - b.offset);
}

export function sheetAssets(source: string, syntax: SheetSyntax): AssetReference[] {
  if (!/url\(|image-set\(/i.test(source) && !syntax.fileFunctions) return [];
  return readStylesheet(source, syntax).urls.map(({ url, start }) => ({ url, offset: start }));
}
