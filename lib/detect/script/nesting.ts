import { SourceError } from '../../errors';
import { skipComment } from '../characters';
import { CodeCursor } from './cursor';
import { TYPED_SCRIPT, type ScriptText } from './dialect';
import { END_OF_SOURCE, GROUP_DEPTH, LONGEST_GROUP, SHALLOW_CODE } from './shallow-group';

// What each construct costs a native parser or compiler in stack, as a share of one level of `maxNesting`.
/** A bracket, a class, or a statement that holds another without braces. */
const LEVEL = 192;
/** `a ? b : c`, `a = b`, `a => b`, `else`, `!a`, a tag or type arguments. */
const LINK = LEVEL / 3;
/** `a.b`, `a()`, a label, or a keyword before an operand. */
const STEP = LEVEL / 12;
/** `a + b`. */
const TERM = LEVEL / 16;

const WEIGHTS = new Map([
  ...['?', '=', '=>', '!', '<', '**'].map((operator) => [operator, LINK] as const),
  ...['.', '?.', ':'].map((operator) => [operator, STEP] as const),
]);
const CLOSERS = new Set([')', ']', '}']);
const POSTFIX = new Set(['++', '--', '!']);

const SPACE = /\s*/y;
const WORD = /[\w$\u0080-\uffff]+/y;
const OPERATOR = /[=!]==?|[<>]=|=>|<\/|\/>|\*\*|\+\+|--|\?[?.]|[^]/y;
const HEAD = /(?:if|else|while|for|with|do|class|case)(?![\w$])/y;
const MORE_THAN_STEP = new RegExp(String.raw`[([{?=!<]|\*\*|${HEAD.source}`, 'g');
const DECLARATION = /(?:export|const|let|import|interface) /y;
const IDLE_IN_TEXT = /`|\/(?!>)/y;
const GOES_ON = /(?:else|in|instanceof|as|satisfies|extends)\b/y;
const WANTS_MORE = /(?:new|typeof|void|delete|await|yield|keyof|readonly|in|instanceof|as|extends|else|do)\b/y;

/** The inside of one pair of brackets. */
class Level {
  depth: number;
  /** The depth of the last `if`, which an `else` goes on from. */
  lastIf = 0;
  /** Open type arguments, in which a comma ends nothing. */
  angles = 0;
  /** Open JSX tags, in whose text nothing ends anything. */
  tags = 0;

  constructor(
    readonly base: number,
    /** These are the parentheses of an `if` or a loop. */
    readonly isHead = false,
  ) {
    this.depth = base;
  }

  restart(): void {
    this.depth = this.base + (this.angles + this.tags) * LINK;
  }
}

function isAt(pattern: RegExp, source: string, index: number): boolean {
  pattern.lastIndex = index;
  return pattern.test(source);
}

function holdsMoreThan(count: number, sign: string, source: string): boolean {
  let at = source.length > count ? source.indexOf(sign) : -1;
  for (let left = count; left > 0 && at >= 0; left--) at = source.indexOf(sign, at + 1);
  return at >= 0;
}

/** Follows the tokens of a script, and adds up what the open constructs cost. */
class DepthMeter {
  private readonly cursor: CodeCursor;
  /** There are enough tags to be too deep, so their text is never taken for the end of a statement, or for a comment. */
  private readonly wary: boolean;
  private readonly outer: Level[] = [];
  private level = new Level(0);
  private afterOperand = false;
  private afterHead = false;
  /** Where the last token starts, if it is a word. */
  private word = -1;
  /** The last index of the last token. */
  private last = -1;

  constructor(
    private readonly source: string,
    private readonly jsx: boolean,
    private readonly most: number,
  ) {
    this.cursor = new CodeCursor(source, TYPED_SCRIPT);
    this.wary = jsx && holdsMoreThan(most / LINK / 2, '<', source);
  }

  /** The first index at which the source is too deep, or -1. */
  findTooDeep(): number {
    const { source, cursor } = this;
    for (let at = cursor.at; ; at++) {
      SPACE.lastIndex = at;
      SPACE.test(source);
      const start = SPACE.lastIndex;
      if (start >= source.length) return -1;
      if (this.wary && this.level.tags > 0 && isAt(IDLE_IN_TEXT, source, start)) {
        at = start;
        continue;
      }
      if (skipComment(source, start) > start) {
        at = cursor.endOfToken(start);
        continue;
      }
      const skipped =
        !this.wary && this.level.tags === 0 && isAt(DECLARATION, source, start) ? this.shallowLength(start) : 0;
      if (skipped > 0) {
        this.last = at = start + skipped - 1;
        this.word = -1;
        this.afterOperand = true;
        continue;
      }
      const isWord = isAt(WORD, source, start);
      at = isWord ? this.readWord(start, WORD.lastIndex) : this.readSign(start);
      this.word = isWord ? start : -1;
      this.last = at;
      if (this.level.depth > this.most) return start;
    }
  }

  private readWord(start: number, end: number): number {
    const { source, level } = this;
    if (this.afterOperand && this.startsStatement(start)) {
      level.angles = 0;
      level.restart();
    } else if (this.afterOperand) level.depth += STEP;
    const keyword = isAt(HEAD, source, start) && source[this.last] !== '.' ? source.slice(start, end) : '';
    if (keyword === 'else') level.depth = Math.max(level.base, level.lastIf - LEVEL) + LINK;
    else if (keyword === 'case') level.restart();
    else if (keyword) level.depth += LEVEL;
    if (keyword === 'if') level.lastIf = level.depth;
    this.afterHead = /^(?:if|while|for|with)$/.test(keyword);
    this.afterOperand = keyword === '';
    return end - 1;
  }

  /** Whether a semicolon was left out before a word. */
  private startsStatement(start: number): boolean {
    const { source, last, word } = this;
    if (source[last] !== '}' && !/[\n\r]/.test(source.slice(last, start))) return false;
    return !isAt(GOES_ON, source, start) && !(word >= 0 && isAt(WANTS_MORE, source, word));
  }

  /** Gives the last index of the token. */
  private readSign(at: number): number {
    const { source, level, afterOperand, afterHead } = this;
    const sign = source[at];
    this.afterOperand = this.afterHead = false;
    if (sign === '{') return this.open(at, false);
    if (sign === '(' || sign === '[' || sign === '`') {
      if (afterOperand) level.depth += STEP;
      return sign === '`' ? this.readTemplate(at) : this.open(at, afterHead);
    }
    if (CLOSERS.has(sign)) {
      this.afterOperand = !level.isHead;
      this.level = this.outer.pop() ?? level;
      return sign === '}' && this.cursor.countsBraces ? this.readTemplate(at) : at;
    }
    if (sign === '"' || sign === "'") {
      this.afterOperand = true;
      return level.tags === 0 || source[at - 1] === '=' ? this.cursor.endOfToken(at) : at;
    }
    if (sign === ';' || sign === ',') {
      if (sign === ';') level.angles = 0;
      if (sign === ';' && !this.wary && /[\n\r]/.test(source.charAt(at + 1))) level.tags = 0;
      level.restart();
      return at;
    }
    return this.readOperator(at, afterOperand);
  }

  private readOperator(at: number, afterOperand: boolean): number {
    const { source, level } = this;
    isAt(OPERATOR, source, at);
    const operator = source.slice(at, OPERATOR.lastIndex);
    let end = OPERATOR.lastIndex - 1;
    if (operator === '</' || (operator === '/>' && level.tags > 0)) {
      level.tags = Math.max(0, level.tags - 1);
      level.restart();
      return end;
    }
    if (operator[0] === '/') end = this.cursor.endOfToken(at);
    else if (operator === '<') {
      const opensTag = level.tags > 0 || !afterOperand || source.startsWith('return', this.word);
      if (this.jsx && opensTag) level.tags++;
      else if (this.word >= 0 && this.last === at - 1) level.angles++;
    } else if (operator === '>') {
      if (level.tags > 0) level.restart();
      else if (level.angles > 0) level.angles--;
    }
    this.afterOperand =
      operator === '>' || (operator[0] === '/' && end > at) || (afterOperand && POSTFIX.has(operator));
    level.depth += WEIGHTS.get(operator) ?? (afterOperand ? TERM : STEP);
    return end;
  }

  /** How much of the text can be skipped, being too short to pass the limit whatever it holds; -1 if none. */
  private shallowLength(at: number): number {
    const room = Math.min(LONGEST_GROUP, Math.floor((this.most - this.level.depth - GROUP_DEPTH * LEVEL) / LINK));
    if (room <= 0) return -1;
    const text = this.source.slice(at, at + room);
    return isAt(SHALLOW_CODE, text.length < room ? text + END_OF_SOURCE : text, 0) ? SHALLOW_CODE.lastIndex : -1;
  }

  private open(at: number, isHead: boolean): number {
    const { source, level } = this;
    const end = at + 1 + this.shallowLength(at + 1);
    if (end > at && CLOSERS.has(source[end])) {
      this.afterOperand = !isHead;
      return end;
    }
    if (source[at] === '{' && this.cursor.countsBraces) this.cursor.endOfToken(at);
    // The block of an `if` is the level that the keyword has paid for.
    const isPaid = source[at] === '{' && level.depth > level.base && level.depth === level.lastIf;
    this.enter(new Level(level.depth + (isPaid ? 0 : LEVEL), isHead));
    // The first statements of a long block.
    this.afterOperand = end > at + 1 && !this.wary;
    return this.afterOperand ? end - 1 : at;
  }

  /** Reads from a backtick or a closing brace, which may go on with the text of a template. */
  private readTemplate(at: number): number {
    const end = this.cursor.endOfToken(at);
    this.afterOperand = end === at || this.source[end] !== '{';
    if (!this.afterOperand) this.enter(new Level(this.level.depth + LEVEL));
    return end;
  }

  private enter(level: Level): void {
    this.outer.push(this.level);
    this.level = level;
  }
}

/** Most files would not be too deep even if all that is in them were nested, which takes no reading of tokens to tell. */
function isTooSmall(source: string, most: number): boolean {
  const room = most - source.length * STEP;
  return room > 0 && (source.match(MORE_THAN_STEP)?.length ?? 0) * LEVEL <= room;
}

/** Parsers recurse, and a native one takes the whole process down when its stack runs out. */
export function checkNesting({ source, dialect, maxNesting }: ScriptText): void {
  const most = maxNesting * LEVEL;
  if (source.length <= maxNesting || isTooSmall(source, most)) return;
  const offset = new DepthMeter(source, dialect.jsx, most).findTooDeep();
  if (offset < 0) return;
  const message = `The source is nested more deeply than the maxNesting limit of ${maxNesting}`;
  throw new SourceError(message, offset, 'LIMIT_EXCEEDED');
}
