import { textOfLiteral } from '../script/names';
import { Scope } from '../script/scopes';
import type { Code, Reference } from './code';
import { Tokens } from './tokens';

/** What the innermost function makes of `await` and `yield`. */
export interface FunctionKind {
  async: boolean;
  generator: boolean;
}

export type Binding = 'var' | 'lexical' | 'function';

export const PLAIN_FUNCTION: FunctionKind = { async: false, generator: false };
const ENDS_YIELD = new Set([')', ']', '}', ',', ';', ':', 'in', 'end']);

export abstract class Expressions extends Tokens {
  protected abstract readonly code: Code;
  protected readonly top = new Scope();
  protected readonly topKind: FunctionKind = { async: this.isModule, generator: false };
  protected scope = this.top;
  protected kind = this.topKind;
  /** The start of the token before which a semicolon was last left out. */
  protected afterMissingSemicolon = -1;
  /** The parentheses that turned out to hold parameters, so that none is read more than twice. */
  private readonly parameterLists = new Set<number>();
  /** Where the last arrow function ended. No operator can follow one. */
  private endOfArrow = -1;

  protected abstract watches(name: string): boolean;
  protected abstract declare(name: string, binding: Binding): void;
  protected abstract readParameters(): void;
  protected abstract readFunctionBody(): void;
  protected abstract readFunction(async: boolean, isDeclaration: boolean): string | undefined;
  protected abstract readClass(isDeclaration: boolean): string | undefined;
  protected abstract readObject(): void;

  /** Gives the reference that the whole expression is, if it is one. */
  protected readExpression(noIn = false): Reference | undefined {
    const first = this.readAssignment(noIn);
    if (!this.is(',')) return first;
    while (this.eat(',')) this.readAssignment(noIn);
    return undefined;
  }

  protected readAssignment(noIn = false): Reference | undefined {
    for (let isFirst = true; ; isFirst = false) {
      if (this.kind.generator && this.isName('yield')) {
        this.next();
        if (this.onNewLine || ENDS_YIELD.has(this.token)) return undefined;
        this.eat('*');
        continue;
      }
      const reference = this.readOperand(noIn);
      if (this.endOfArrow === this.previousEnd) return undefined;
      const { token } = this;
      if (token === '=' || token === 'assign') {
        if (reference) reference.assigned = true;
      } else if (token === '?') {
        this.next();
        this.readAssignment();
        if (!this.is(':')) this.fail();
      } else if (
        token === 'in' ? noIn : token !== 'binary' && token !== 'sign' && token !== '*' && token !== 'instanceof'
      )
        return isFirst ? reference : undefined;
      this.next();
    }
  }

  protected readOperand(noIn = false): Reference | undefined {
    let prefix = '';
    for (; this.isPrefix(); this.next()) prefix = this.token;
    const reference = this.readSubscripts(this.readPrimary(noIn), true);
    const steps = this.is('step') && !this.onNewLine;
    if (steps) this.next();
    if (!reference) return undefined;
    if (steps || prefix === 'step') reference.assigned = true;
    if (prefix === 'typeof') reference.tested = true;
    return steps || prefix ? undefined : reference;
  }

  /** Takes the name that has just been read for a variable. */
  protected refer(name: string, start: number): Reference | undefined {
    if (!this.watches(name)) return undefined;
    const reference: Reference = {
      name,
      start,
      end: this.previousEnd,
      scope: this.scope,
      opensLine: start === this.afterMissingSemicolon,
      member: undefined,
      submember: undefined,
      called: false,
      shorthand: false,
      assigned: false,
      tested: false,
    };
    this.code.references.push(reference);
    return reference;
  }

  protected noteAwait(): void {
    if (this.kind === this.topKind) this.code.awaitsAt ??= this.start;
  }

  /** Reads something in the scope of a function's parameters. */
  protected inFunction(kind: FunctionKind, read: () => void): void {
    const { scope, kind: outer } = this;
    this.scope = new Scope(scope, 'function');
    this.kind = kind;
    read();
    this.scope = scope;
    this.kind = outer;
  }

  private isPrefix(): boolean {
    const { token } = this;
    if (token !== 'name')
      return (
        token === 'not' ||
        token === 'sign' ||
        token === 'step' ||
        token === 'typeof' ||
        token === 'void' ||
        token === 'delete'
      );
    if (!this.kind.async || this.word !== 'await') return false;
    this.noteAwait();
    return true;
  }

  private readSubscripts(primary: Reference | undefined, takesCalls: boolean): Reference | undefined {
    if (this.endOfArrow === this.previousEnd) return undefined;
    for (let reference = primary, owner: Reference | undefined; ; reference = undefined) {
      const isDotted = this.eat('.') || this.eat('?.');
      if (this.is('`') || (takesCalls && this.is('('))) {
        if (reference) reference.called = true;
        if (this.is('`')) this.readTemplate();
        else this.readList(')');
        owner = undefined;
      } else if (this.is('[') || isDotted) {
        const name = this.readMemberName(Boolean(reference ?? owner));
        if (owner) owner.submember = name;
        if (reference) reference.member = name;
        owner = reference;
      } else return reference;
    }
  }

  private readMemberName(isWanted: boolean): string | undefined {
    if (this.eat('[')) {
      const { start, end } = this;
      const isFixed = isWanted && this.is('string') && this.peek() === ']';
      this.readExpression();
      this.expect(']');
      return isFixed ? textOfLiteral(this.source.slice(start, end)) : undefined;
    }
    const { word } = this;
    if (!word && !this.is('private')) this.fail();
    this.next();
    return word || undefined;
  }

  /** Arguments, elements, or what may turn out to be parameters. */
  private readList(closer: string): Reference | undefined {
    let only: Reference | undefined;
    this.next();
    for (let count = 0, { depth } = this; !this.eat(closer); count++, this.depth = depth) {
      if (this.eat(',')) continue;
      this.eat('...');
      const reference = this.readAssignment();
      only = count === 0 ? reference : undefined;
      if (!this.is(closer)) this.expect(',');
    }
    return only;
  }

  private readTemplate(): void {
    while (this.readTemplatePart()) {
      this.readExpression();
      if (!this.is('}')) this.fail();
    }
  }

  private readPrimary(noIn: boolean): Reference | undefined {
    switch (this.token) {
      case 'name':
        return this.readName(noIn);
      case '(':
        return this.readParentheses(false, noIn);
      case 'constant':
      case 'literal':
      case 'string':
      case 'private':
        this.next();
        break;
      case '[':
        this.readList(']');
        break;
      case '{':
        this.readObject();
        break;
      case '`':
        this.readTemplate();
        break;
      case 'function':
        this.readFunction(false, false);
        break;
      case 'class':
        this.readClass(false);
        break;
      case 'new':
        this.next();
        if (this.is('.')) break;
        this.readSubscripts(this.readPrimary(noIn), false);
        if (this.is('(')) this.readList(')');
        break;
      case 'import':
        this.readImportKeyword();
        break;
      default:
        if (this.source[this.start] !== '/') this.fail();
        this.readRegExp();
    }
    return undefined;
  }

  private readName(noIn: boolean): Reference | undefined {
    const { word, start } = this;
    this.next();
    if (this.is('=>')) return this.readArrow(false, noIn, () => this.declare(word, 'lexical'));
    if (word !== 'async' || this.onNewLine) return this.refer(word, start);
    if (this.is('function')) return void this.readFunction(true, false);
    if (this.is('name') && this.nextIs(() => this.is('=>')))
      return this.readArrow(true, noIn, () => this.readParameters());
    const reference = this.refer(word, start);
    if (!this.is('(')) return reference;
    this.readParentheses(true, noIn);
    if (!reference) return undefined;
    if (this.endOfArrow !== this.previousEnd) reference.called = true;
    else this.code.references.splice(this.code.references.lastIndexOf(reference), 1);
    return undefined;
  }

  private readParentheses(async: boolean, noIn: boolean): Reference | undefined {
    const { start, code } = this;
    if (!this.parameterLists.has(start)) {
      const references = code.references.length;
      const keywords = code.importKeywords.length;
      const only = this.readList(')');
      if (!this.is('=>')) return only;
      // Parameters that name nothing of interest need no second look.
      if (code.references.length === references) return this.readArrow(async, noIn);
      code.references.length = references;
      code.importKeywords.length = keywords;
      this.parameterLists.add(start);
      this.end = start;
      this.next();
    }
    return this.readArrow(async, noIn, () => this.readParameters());
  }

  private readArrow(async: boolean, noIn: boolean, readHead?: () => void): undefined {
    this.inFunction({ async, generator: false }, () => {
      readHead?.();
      this.expect('=>');
      if (this.is('{')) this.readFunctionBody();
      else this.readAssignment(noIn);
    });
    this.endOfArrow = this.previousEnd;
  }

  private readImportKeyword(): void {
    const { start, end } = this;
    this.next();
    if (this.eat('.')) {
      if (!this.isName('meta')) this.fail(`import.${this.word} has no CommonJS form`);
      this.code.importKeywords.push({ start, end: this.end, isMeta: true });
      return this.next();
    }
    if (!this.is('(')) this.fail();
    const id = this.nextIs(() =>
      this.is('string') && /[,)]/.test(this.peek())
        ? textOfLiteral(this.source.slice(this.start, this.end))
        : undefined,
    );
    const keyword = { start, end, isMeta: false, id, hasOptions: false };
    this.code.importKeywords.push(keyword);
    this.next();
    this.readAssignment();
    keyword.hasOptions = this.eat(',') && !this.is(')');
    if (keyword.hasOptions) this.readAssignment();
    this.eat(',');
    this.expect(')');
  }
}
