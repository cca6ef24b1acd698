// Reads plain JavaScript in one pass and builds no tree, which takes a fraction of a parser's time. It does not look
// for every syntax error. What is no plain JavaScript, such as JSX, a decorator or `using`, makes it throw.
import { SourceError } from '../../errors';
import { namesInClause, textOfLiteral } from '../script/names';
import type { Code, ModuleStatement, Reference } from './code';
import type { Binding } from './expressions';
import { Statements } from './statements';

type Head = Pick<ModuleStatement, 'start' | 'opensLine'>;

class Reader extends Statements {
  readonly code: Code = { statements: [], importKeywords: [], references: [], declared: new Map(), deepest: 0, end: 0 };
  /** An import came after code that may have used it. */
  missedUses = false;
  private sawCode = false;
  /** Collects the names of the declaration after an `export`. */
  private exporting?: string[];

  constructor(
    source: string,
    isModule: boolean,
    private readonly watched: Set<string>,
    /** Collects the uses that come before any declaration of their name. */
    private readonly early?: Set<Reference>,
  ) {
    super(source, isModule);
  }

  read(): Code {
    const { code, top } = this;
    for (this.next(); !this.is('end'); this.depth = 0) {
      const head = { start: this.start, opensLine: this.start === this.afterMissingSemicolon };
      if (this.is('import') && !/[(.]/.test(this.peek())) this.readImport(head);
      else if (this.is('export')) this.readExport(head);
      else {
        this.sawCode ||= !(this.is('string') && this.peek() === ';');
        this.readStatement();
      }
    }
    code.end = this.previousEnd;
    code.deepest = this.deepest;
    code.hasBadPattern = this.sawBadPattern;
    code.references = code.references.filter((reference) => {
      const { name, scope } = reference;
      const declaring = scope.declaringScope(name);
      return !declaring || this.early?.has(reference) || (declaring === top && code.declared.get(name) === 'import');
    });
    return code;
  }

  protected override refer(name: string, start: number): Reference | undefined {
    const reference = super.refer(name, start);
    if (reference && this.early && !this.scope.declaringScope(name)) this.early.add(reference);
    return reference;
  }

  protected watches(name: string): boolean {
    return this.watched.has(name);
  }

  protected declare(name: string, binding: Binding): void {
    const scope = binding === 'var' ? this.scope.hoistsTo() : this.scope;
    if (this.watched.has(name)) scope.declare(name);
    if (scope !== this.top) return;
    if (this.code.declared.get(name) === 'import') this.fail(`Identifier '${name}' has already been declared`);
    this.code.declared.set(name, binding);
    this.exporting?.push(name);
  }

  private readImport(head: Head): void {
    this.next();
    const statement = this.readFrom(head, 'import', this.start);
    for (const { as: local = '' } of statement.names) {
      if (this.code.declared.has(local)) this.fail(`Identifier '${local}' has already been declared`);
      this.code.declared.set(local, 'import');
      this.top.declare(local);
      this.missedUses ||= this.sawCode && !this.watched.has(local);
      this.watched.add(local);
    }
  }

  /** Reads to the end of a statement that names a module. */
  private readFrom(head: Head, type: 'import' | 'exportFrom', clause: number): ModuleStatement & { type: typeof type } {
    for (let follows = this.start === clause; !(follows && this.is('string'));) {
      if (this.is('end') || this.is(';')) this.fail();
      follows = this.isName('from');
      if (this.is('{')) this.skipBraces();
      else this.next();
    }
    const names = namesInClause(this.source, clause, this.start);
    if (!names) this.fail('This form of import has no CommonJS form');
    const id = textOfLiteral(this.source.slice(this.start, this.end));
    this.next();
    if (this.is('with') || (this.isName('assert') && !this.onNewLine)) {
      this.next();
      this.skipBraces();
    }
    this.endStatement();
    const statement = { ...head, end: this.previousEnd, type, id, names };
    this.code.statements.push(statement);
    return statement;
  }

  private skipBraces(): void {
    this.expect('{');
    while (!this.eat('}')) this.expect(this.is('end') ? '}' : this.token);
  }

  private readExport(head: Head): void {
    this.next();
    const { start } = this;
    if (this.is('{')) this.skipBraces();
    else if (!this.is('*')) return this.readExportedValue(head);
    if (this.start === start || this.isName('from')) return void this.readFrom(head, 'exportFrom', start);
    const pairs = namesInClause(this.source, start, this.start) ?? this.fail();
    const names = pairs.map(({ name = '', as = '' }) => ({ local: name, exported: as }));
    this.endStatement();
    this.code.statements.push({ ...head, end: this.previousEnd, type: 'export', names });
  }

  private readExportedValue(head: Head): void {
    this.sawCode = true;
    const isDefault = this.eat('default');
    const end = this.previousEnd;
    const isFunction = this.is('function') || this.startsAsyncFunction();
    const value = isFunction ? 'function' : this.is('class') ? 'class' : 'expression';
    const locals: string[] = (this.exporting = []);
    let nameAt = end;
    if (isDefault && isFunction)
      this.nextIs(() => {
        while (this.is('function') || this.is('*')) this.next();
        nameAt = this.start;
      });
    const isExpression = isDefault && value === 'expression';
    if (isExpression) this.readAssignment();
    else this.readStatement();
    this.exporting = undefined;
    const names = locals.map((local) => ({ local, exported: isDefault ? 'default' : local }));
    this.code.statements.push(
      isDefault && locals.length === 0
        ? { ...head, end, type: 'default', value, valueEnd: this.previousEnd, nameAt }
        : { ...head, end, type: 'export', names },
    );
    if (isExpression) this.endStatement();
  }
}

/**
 * `isModule` says how `await` and `<!--` are read. Of the free names, only `globals` are looked for.
 * With `keepsEarly`, a use that comes before its declaration counts as free.
 */
export function readCode(source: string, isModule: boolean, globals: Iterable<string>, keepsEarly = false): Code {
  const watched = new Set(globals);
  try {
    const reader = new Reader(source, isModule, watched, keepsEarly ? new Set() : undefined);
    const code = reader.read();
    return reader.missedUses ? new Reader(source, isModule, watched).read() : code;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new SourceError('The source is nested too deeply for the stack', 0, 'LIMIT_EXCEEDED');
  }
}
