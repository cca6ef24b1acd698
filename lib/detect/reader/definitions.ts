import { Scope } from '../script/scopes';
import { Expressions, PLAIN_FUNCTION, type Binding, type FunctionKind } from './expressions';

const ENDS_KEY = new Set(['(', ')', '=', ';', ',', ':', '}']);

/** Functions, classes, objects and the patterns that bind names. */
export abstract class Definitions extends Expressions {
  protected abstract readBlock(): void;
  protected abstract endStatement(): void;

  protected readPattern(binding: Binding): void {
    if (this.is('name')) {
      this.declare(this.word, binding);
      return this.next();
    }
    const isObject = this.is('{');
    if (!isObject && !this.is('[')) this.fail();
    this.readElements(isObject ? '}' : ']', binding);
  }

  protected readParameters(): void {
    if (this.is('(')) this.readElements(')', 'lexical');
    else this.readPattern('lexical');
  }

  /** Its `var` names are not seen by the defaults of its parameters. */
  protected readFunctionBody(): void {
    const { scope } = this;
    this.scope = new Scope(scope, 'function');
    this.readBlock();
    this.scope = scope;
  }

  protected readFunction(async: boolean, isDeclaration: boolean): string | undefined {
    const { scope } = this;
    this.next();
    const generator = this.eat('*');
    const name = this.readOwnName(isDeclaration, 'function');
    this.readMethod({ async, generator });
    this.scope = scope;
    return name;
  }

  protected readClass(isDeclaration: boolean): string | undefined {
    const { scope } = this;
    this.next();
    const name = this.readOwnName(isDeclaration, 'lexical');
    if (this.eat('extends')) this.readOperand();
    this.expect('{');
    for (const { depth } = this; !this.eat('}'); this.depth = depth) if (!this.eat(';')) this.readClassMember();
    this.scope = scope;
    return name;
  }

  protected readObject(): void {
    this.next();
    for (const { depth } = this; !this.eat('}'); this.depth = depth) {
      if (this.eat('...')) this.readAssignment();
      else this.readProperty();
      if (!this.is('}')) this.expect(',');
    }
  }

  private readElements(closer: string, binding: Binding): void {
    this.next();
    while (!this.eat(closer)) {
      if (this.eat(',')) continue;
      if (!this.eat('...') && closer === '}' && !(this.is('name') && this.peek() !== ':')) {
        this.readKey();
        this.expect(':');
      }
      this.readPattern(binding);
      if (this.eat('=')) this.readAssignment();
      if (!this.is(closer)) this.expect(',');
    }
  }

  /** The name of an expression is only seen inside it, so this may open a scope. */
  private readOwnName(isDeclaration: boolean, binding: Binding): string | undefined {
    if (!this.is('name')) return undefined;
    const { word } = this;
    if (!isDeclaration) this.scope = new Scope(this.scope);
    this.readPattern(binding);
    return word;
  }

  private readMethod(kind: FunctionKind): void {
    if (!this.is('(')) this.fail();
    this.inFunction(kind, () => {
      this.readParameters();
      this.readFunctionBody();
    });
  }

  private readKey(): void {
    if (this.eat('[')) {
      this.readAssignment();
      this.expect(']');
    } else if (this.word || this.is('string') || this.is('literal') || this.is('private')) this.next();
    else this.fail();
  }

  /** Passes a word such as `get`, unless it is itself the key. */
  private eatModifier(word: string): boolean {
    if (!this.isName(word)) return false;
    const staysOnLine = word === 'async' || word === 'accessor';
    const modifies = this.nextIs(
      () =>
        !ENDS_KEY.has(this.token) &&
        !(staysOnLine && this.onNewLine) &&
        !(this.is('*') && (word === 'get' || word === 'set')),
    );
    if (modifies) this.next();
    return modifies;
  }

  /** Reads a key, and tells whether a method came with it. */
  private readKeyOrMethod(): boolean {
    const async = this.eatModifier('async');
    const generator = this.eat('*');
    if (!async && !generator && !this.eatModifier('get')) this.eatModifier('set');
    this.readKey();
    if (!this.is('(')) return false;
    this.readMethod({ async, generator });
    return true;
  }

  private readProperty(): void {
    const { token, word, start, end } = this;
    if (this.readKeyOrMethod()) return;
    if (this.eat(':')) return void this.readAssignment();
    if (token !== 'name' || this.previousEnd !== end) this.fail();
    const reference = this.refer(word, start);
    if (reference) reference.shorthand = true;
    if (this.eat('=')) this.readAssignment();
  }

  private readClassMember(): void {
    const isStatic = this.eatModifier('static');
    if (this.eatModifier('accessor')) this.fail('An accessor field has to be compiled');
    const isBlock = isStatic && this.is('{');
    if (!isBlock && this.readKeyOrMethod()) return;
    const { scope, kind } = this;
    this.scope = new Scope(scope, isStatic ? 'static' : 'function');
    this.kind = PLAIN_FUNCTION;
    if (isBlock) this.readBlock();
    else if (this.eat('=')) this.readAssignment();
    this.scope = scope;
    this.kind = kind;
    if (!isBlock) this.endStatement();
  }
}
