import type { Edge, EdgeKind } from '../../types';
import { CLOSE_PAREN, OPEN_PAREN, endOfString, isWordPart, skipTrivia } from '../characters';
import { CodeCursor } from './cursor';
import type { Dialect } from './dialect';
import { namesInClause } from './names';

export interface ScriptEdges {
  edges: Edge[];
  /** The source has `import` or `export` syntax. */
  esm: boolean;
}

// The patterns only pick the places worth a look. Leaving out prose such as "we require it" lets most scans stop early.
const PLAIN_CALL = String.raw`\((['"])([^'"()\\\r\n]*)\1\)`;
const REQUIRE = String.raw`\brequire(?:${PLAIN_CALL}|(?=\s*(?:\(\s*['"\x60(/]|\.\s*(?:resolve|/)|\)[\s)]*[(?./]|\?\.|/[/*]|<|!\()))`;
const NAME = String.raw`[\w$\\\u0080-\uffff]+`;
const IMPORT = String.raw`\bimport\b(?=\s*[('"{*/]|\s*\.\s*(?:meta|source|defer|/)|\s+(?:(?:type|typeof|source|defer)\b|${NAME}\s*(?:[,=/{]|from\b)))`;
const DECLARATION =
  '(?:default|const|let|var|function|class|async|type|interface|enum|abstract|declare|namespace|import)';
const ANY_KEYWORD = new RegExp(String.raw`${REQUIRE}|${IMPORT}|\bexport(?=\s*[{*/@]|\s+${DECLARATION}\b)`, 'g');
// Once a file is known to be an ES module, only re-exports matter.
const EDGE_KEYWORD = new RegExp(
  String.raw`${REQUIRE}|${IMPORT}|\bexport(?=\s*[{*/]|\s+type\s*[{*/])(?!(?:\s+type)?\s*\{[\w\s,$]*\}\s*(?:[^f/\\\s]|$))`,
  'g',
);
// What follows `import` or `export` in most statements, with no comment, escape or `type` among the names.
const PLAIN_CLAUSE =
  /(?: (type) (?=[{*])| (?!type\b)[\w$]+(?:, | (?=from))| )(?:\{(?![^}]*\btype\s)[\w\s,$]*\} |\* (?:as [\w$]+ )?)?(?<=[^,] )(?<!port )from (?:'([^'\\\r\n]*)'|"([^"\\\r\n]*)")/y;
const MEMBER = /^\s*\.(?:then\(|catch\(|([A-Z]))/;
// In these blocks, `import` and `export` say nothing about the file itself.
const TYPESCRIPT_BLOCK =
  /\b(?:(?:namespace|module)(?:\s+[\w$\\\u0080-\uffff][\w$\\\u0080-\uffff.]*(?:\s+\.[\s\w$.]{0,200}?|(?<=\.)[\s\w$.]{0,200}?)?|\s*(['"]).{0,300}?\1)?|global)\s*(?:\{|\/(?=[/*]))/g;
const REFERENCE_PATH = /^(\ufeff?[ \t]*\/\/\/[ \t]*<reference[ \t]+path[ \t]*=[ \t]*)(?:"([^"\r\n]+)"|'([^'\r\n]+)')/gm;

/** Reads the tokens after one keyword. */
class Scanner implements ScriptEdges {
  readonly edges: Edge[] = [];
  esm = false;

  private at = 0;
  private lastBlock = -1;
  private nextBlock?: number;

  constructor(
    private readonly source: string,
    private readonly cursor: CodeCursor,
    private readonly withNames: boolean,
  ) {}

  enterBlocksBefore(index: number): void {
    for (;;) {
      if (this.nextBlock === undefined) {
        TYPESCRIPT_BLOCK.lastIndex = this.lastBlock + 1;
        this.nextBlock = TYPESCRIPT_BLOCK.test(this.source) ? TYPESCRIPT_BLOCK.lastIndex - 1 : Infinity;
      }
      if (this.nextBlock > index) return;
      if (this.source[this.nextBlock] === '{') this.cursor.enterBlock(this.nextBlock);
      else if (this.cursor.reach(this.nextBlock)) this.cursor.giveUp();
      [this.lastBlock, this.nextBlock] = [this.nextBlock, undefined];
    }
  }

  read(match: RegExpExecArray): void {
    const count = this.edges.length;
    this.readAfter(match);
    const edge = this.edges[count];
    if (!this.withNames || edge?.kind !== 'import') return;
    edge.names = namesInClause(this.source, match.index + match[0].length, edge.offset);
    if (!edge.names) this.cursor.giveUp();
  }

  private readAfter(match: RegExpExecArray): void {
    const { cursor, source } = this;
    const start = match.index;
    const before = cursor.behind.tokenEndBefore(start);
    if (cursor.behind.isMemberMark(before) || isWordPart(source.charCodeAt(start - 1))) return;
    this.at = start + match[0].length;
    if (match[0].endsWith('port') && !cursor.inBlock && this.readPlainClause()) return;
    if (match[0] === 'import') this.readImport(cursor.typescript && cursor.behind.wordEndingAt(before) === 'await');
    else if (match[0] === 'export') this.readExport();
    else if (source[before] === 'w' && cursor.behind.wordEndingAt(before) === 'new') return;
    else if (match[2] === undefined) this.readRequire(before);
    else {
      this.edges.push({ id: match[2], kind: 'require', offset: start + 'require('.length });
      cursor.at = this.at;
    }
  }

  private readPlainClause(): boolean {
    PLAIN_CLAUSE.lastIndex = this.at;
    const match = PLAIN_CLAUSE.exec(this.source);
    if (!match) return false;
    const id = match[2] ?? match[3];
    const end = PLAIN_CLAUSE.lastIndex;
    const offset = end - id.length - 2;
    this.esm = true;
    this.edges.push({ id, kind: match[1] ? 'type' : 'import', offset });
    this.cursor.behind.literals.add(offset, end - 1);
    this.cursor.at = end;
    return true;
  }

  private readRequire(before: number): void {
    const { cursor, source } = this;
    const start = this.at;
    const token = this.next();
    if (token === '(') {
      // After `var a, require` a line break ends the statement.
      if (/[\n\r\u2028\u2029]/.test(source.slice(start, this.at))) cursor.giveUp();
      this.readArgument('require');
    } else if (token === '.') {
      if (this.next() !== 'resolve') return;
      const after = this.next();
      if (after === '(') this.readArgument('resolve');
      else if (after === '?' && source[this.at] === '.') cursor.giveUp();
    } else if (token === ')' && source.charCodeAt(before) === OPEN_PAREN) {
      // `(require)('x')` is a call of require, but `wrap(require)('x')` is not.
      let after = skipTrivia(source, this.at);
      while (source.charCodeAt(after) === CLOSE_PAREN) after = skipTrivia(source, after + 1);
      if (source[after] === '(' || source[after] === '.' || source.startsWith('?.', after)) cursor.giveUp();
    } else if (token === '?' ? source[this.at] === '.' : this.cursor.typescript && (token === '<' || token === '!')) {
      cursor.giveUp();
    }
  }

  private readArgument(kind: EdgeKind): void {
    const token = this.next();
    if (token === '(') this.cursor.giveUp();
    if (!isLiteral(token)) return;
    const offset = this.at - token.length;
    const after = this.next();
    if (after === ')' || after === ',') this.add(token, kind, offset);
    else if (this.cursor.typescript) this.cursor.giveUp();
  }

  private readImport(isAwaited: boolean): void {
    const { cursor } = this;
    const start = this.at;
    const token = this.next();
    if (token === ':') return;
    if (token === '(') {
      const count = this.edges.length;
      this.readArgument('dynamic');
      if (!cursor.typescript || isAwaited) return;
      // This may be a type. A promise has no member with a capital.
      const member = MEMBER.exec(this.source.slice(this.at, this.at + 80));
      if (!member) cursor.giveUp();
      else if (member[1] && this.edges.length > count) this.edges[count].kind = 'type';
      return;
    }
    if (cursor.inBlock) cursor.giveUp();
    this.esm = true;
    if (token === '.') {
      if (this.next() !== 'meta') cursor.giveUp();
    } else if (isLiteral(token)) {
      this.add(token, 'import', this.at - token.length);
    } else {
      this.at = start;
      if (!this.readClause()) cursor.giveUp();
    }
  }

  private readExport(): void {
    const start = this.at;
    let token = this.next();
    // With a comment after it, even the name of a property gets here.
    if (!/^[{*@a-z]/.test(token)) return;
    if (!this.cursor.inBlock) this.esm = true;
    if (token === 'type') token = this.next();
    if (token !== '{' && token !== '*') return;
    this.at = start;
    if (this.readClause() && this.cursor.inBlock) this.cursor.giveUp();
  }

  /** Reads `names from 'specifier'`, and tells whether it was that. */
  private readClause(): boolean {
    const outside: string[] = [];
    let onlyTypeNames = false;
    for (let token = this.next(); ; token = this.next()) {
      if (isLiteral(token) && outside.at(-1) === 'from') {
        // `import type from` and `import type, {` bind the name "type".
        const typeKeyword = outside[0] === 'type' && outside.length > 2 && outside[1] !== ',';
        const kind = typeKeyword || (onlyTypeNames && outside.length === 2) ? 'type' : 'import';
        this.add(token, kind, this.at - token.length);
        if (kind === 'type' && !typeKeyword) this.edges[this.edges.length - 1].inlineTypes = true;
        return true;
      }
      if (token === 'typeof') return false;
      if (outside.at(-1) === '{' && token !== 'from') return false;
      if (token === '{') onlyTypeNames = this.readNames();
      else if (token !== '*' && token !== ',' && !isLiteral(token) && !isWordPart(token.charCodeAt(0))) return false;
      if (outside.push(token) > 8) return false;
    }
  }

  /** Reads to the closing brace, and tells whether every name in between is marked `type`. */
  private readNames(): boolean {
    let types = 0;
    let values = 0;
    let words = 0;
    let marked = false;
    for (;;) {
      const token = this.next();
      if (token === '' || token === '{') {
        this.cursor.giveUp();
        return false;
      }
      if (token !== ',' && token !== '}') {
        if (words++ === 0) marked = token === 'type' || token === 'typeof';
        continue;
      }
      // `type A` and `type A as B` are types; `type` and `type as B` are values.
      if (marked && words % 2 === 0) types++;
      else if (words > 0) values++;
      if (token === '}') return types > 0 && values === 0;
      words = 0;
      marked = false;
    }
  }

  private add(literal: string, kind: EdgeKind, offset: number): void {
    if (literal.includes('\\') || literal.includes('\r')) this.cursor.giveUp();
    this.edges.push({ id: literal.slice(1, -1), kind, offset });
  }

  /** The next word, string, plain template or single character; empty at the end. */
  private next(): string {
    const { source } = this;
    const start = skipTrivia(source, this.at);
    const first = source[start];
    let end = start + 1;
    if (first === '"' || first === "'") {
      end = endOfString(source, start) + 1;
    } else if (first === '`') {
      const close = source.indexOf('`', end);
      if (close > 0 && !/\$\{/.test(source.slice(end, close))) end = close + 1;
      if (source.slice(start, close).includes('\\')) this.cursor.giveUp();
    } else if (isWordPart(source.charCodeAt(start))) {
      while (isWordPart(source.charCodeAt(end))) end++;
    }
    this.at = end;
    return source.slice(start, end);
  }
}

function isLiteral(token: string): boolean {
  const first = token[0];
  return token.length > 1 && (first === '"' || first === "'" || first === '`');
}

/**
 * Finds a script's edges without a tree, or gives nothing when only a parser can tell. It visits just
 * the places where a keyword stands, and does not look at the text after the last of them.
 */
export function scanScript(
  source: string,
  dialect: Dialect,
  withNames = false,
  cursor = new CodeCursor(source, dialect),
): ScriptEdges | undefined {
  const scanner = new Scanner(source, cursor, withNames);
  for (let from = 0; !cursor.unsure;) {
    const keywords = scanner.esm ? EDGE_KEYWORD : ANY_KEYWORD;
    keywords.lastIndex = from;
    const match = keywords.exec(source);
    if (!match) return { edges: scanner.edges, esm: scanner.esm };
    if (dialect.typed) scanner.enterBlocksBefore(match.index);
    if (cursor.reach(match.index)) scanner.read(match);
    from = Math.max(cursor.at, match.index + 1);
  }
  return undefined;
}

/** `/// <reference path="..." />` counts only among the comments that open a file. */
export function referencePaths(source: string): Edge[] {
  if (!source.includes('<reference')) return [];
  return Array.from(source.slice(0, skipTrivia(source, 0)).matchAll(REFERENCE_PATH), (match) => ({
    id: match[2] ?? match[3],
    kind: 'type',
    offset: match.index + match[1].length,
    relative: true,
  }));
}
