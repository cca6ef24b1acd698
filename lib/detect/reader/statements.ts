import { Scope } from '../script/scopes';
import { Definitions } from './definitions';

export abstract class Statements extends Definitions {
  /** `isNested` is for the body of an `if` or a loop, where `let` can only be a variable. */
  protected readStatement(isNested = false): void {
    switch (this.token) {
      case '{':
        return this.inBlockScope(() => this.readBlock());
      case ';':
        return this.next();
      case 'var':
      case 'const':
        this.readVariables();
        break;
      case 'function':
        return void this.readFunction(false, true);
      case 'class':
        return void this.readClass(true);
      case 'if':
        return this.readIf();
      case 'for':
        return this.inBlockScope(() => this.readFor());
      case 'while':
      case 'with':
        this.readHead();
        return this.readStatement(true);
      case 'do':
        return this.readDo();
      case 'switch':
        this.readHead();
        return this.inBlockScope(() => this.readCases());
      case 'try':
        return this.readTry();
      case 'break':
      case 'continue':
      case 'debugger':
        this.next();
        if (!this.onNewLine) this.eat('name');
        break;
      case 'return':
      case 'throw':
        if (this.is('return') && this.kind === this.topKind) this.code.returnsAt ??= this.start;
        this.next();
        if (!this.mayEndStatement()) this.readExpression();
        break;
      default:
        if (this.is('name') && this.peek() === ':') {
          this.next();
          this.next();
          return this.readStatement(isNested);
        }
        if (this.startsAsyncFunction()) {
          this.next();
          return void this.readFunction(true, true);
        }
        if (!isNested && this.startsLet()) this.readVariables();
        else this.readExpression();
    }
    this.endStatement();
  }

  /** The caller opens the scope. */
  protected readBlock(): void {
    this.expect('{');
    for (const { depth } = this; !this.eat('}'); this.depth = depth) this.readStatement();
  }

  protected endStatement(): void {
    if (this.eat(';')) return;
    if (!this.mayEndStatement()) this.fail();
    this.afterMissingSemicolon = this.start;
  }

  protected startsAsyncFunction(): boolean {
    return this.isName('async') && this.nextIs(() => this.is('function') && !this.onNewLine);
  }

  private mayEndStatement(): boolean {
    return this.onNewLine || this.is(';') || this.is('}') || this.is('end');
  }

  private startsLet(): boolean {
    return this.isName('let') && this.nextIs(() => this.is('name') || this.is('[') || this.is('{'));
  }

  private inBlockScope(read: () => void): void {
    const { scope } = this;
    this.scope = new Scope(scope);
    read();
    this.scope = scope;
  }

  private readVariables(noIn = false): void {
    const binding = this.is('var') ? 'var' : 'lexical';
    do {
      this.next();
      this.readPattern(binding);
      if (this.eat('=')) this.readAssignment(noIn);
    } while (this.is(','));
  }

  /** A keyword and the parentheses after it. */
  private readHead(): void {
    this.next();
    this.expect('(');
    this.readExpression();
    this.expect(')');
  }

  private readIf(): void {
    do {
      if (!this.is('if')) return this.readStatement(true);
      this.readHead();
      this.readStatement(true);
    } while (this.eat('else'));
  }

  private readDo(): void {
    this.next();
    this.readStatement(true);
    this.readHead();
    if (!this.eat(';')) this.afterMissingSemicolon = this.start;
  }

  private readFor(): void {
    this.next();
    if (this.isName('await')) {
      this.noteAwait();
      this.next();
    }
    this.expect('(');
    if (this.is('var') || this.is('const') || this.startsLet()) this.readVariables(true);
    else if (!this.is(';')) {
      const target = this.readExpression(true);
      if (target && !this.is(';')) target.assigned = true;
    }
    if (this.is('in') || this.isName('of')) this.next();
    else {
      this.expect(';');
      if (!this.is(';')) this.readExpression();
      this.expect(';');
    }
    if (!this.is(')')) this.readExpression();
    this.expect(')');
    this.readStatement(true);
  }

  private readCases(): void {
    this.expect('{');
    for (const { depth } = this; !this.eat('}'); this.depth = depth) {
      if (this.eat('case')) this.readExpression();
      else if (!this.eat('default')) {
        this.readStatement();
        continue;
      }
      this.expect(':');
    }
  }

  private readTry(): void {
    this.next();
    this.readStatement();
    if (this.eat('catch'))
      this.inBlockScope(() => {
        if (this.is('(')) this.readParameters();
        this.readStatement();
      });
    if (this.eat('finally')) this.readStatement();
  }
}
