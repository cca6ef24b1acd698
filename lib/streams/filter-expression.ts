import { failure } from '../errors';

export type KeywordFilter = (keywords: string[]) => unknown;

type Test = (keywords: string[]) => boolean;

const KEYWORD = /"([^"]*)"(?=\s*(?:[&|!)=]|$))|'([^']*)'(?=\s*(?:[&|!)=]|$))|[^&|!()=]+/y;

/** One method for each level of JavaScript's precedence. Only parentheses recurse. */
class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly maxNesting: number,
  ) {}

  whole(): Test {
    const test = this.alternatives();
    if (this.at < this.text.length) this.fail('an operator (&& || == !=)');
    return test;
  }

  private alternatives(): Test {
    const tests = [this.conjunction()];
    while (this.takes('||')) tests.push(this.conjunction());
    return tests.length === 1 ? tests[0] : (keywords) => tests.some((test) => test(keywords));
  }

  private conjunction(): Test {
    const tests = [this.comparison()];
    while (this.takes('&&')) tests.push(this.comparison());
    return tests.length === 1 ? tests[0] : (keywords) => tests.every((test) => test(keywords));
  }

  private comparison(): Test {
    const first = this.operand();
    const rest: { equal: boolean; test: Test }[] = [];
    for (let equal; (equal = this.takes('==')) || this.takes('!=');) rest.push({ equal, test: this.operand() });
    if (rest.length === 0) return first;
    return (keywords) => rest.reduce((left, { equal, test }) => (left === test(keywords)) === equal, first(keywords));
  }

  private operand(): Test {
    let negated = false;
    while (this.takes('!')) negated = !negated;
    const test = this.takes('(') ? this.group() : this.keyword();
    return negated ? (keywords) => !test(keywords) : test;
  }

  private group(): Test {
    if (++this.depth > this.maxNesting) {
      const message = `The filter is nested more deeply than the maxNesting limit of ${this.maxNesting} at column ${this.at}`;
      throw failure('LIMIT_EXCEEDED', message, { column: this.at, cure: 'Raise maxNesting (--max-nesting).' });
    }
    const test = this.alternatives();
    if (!this.takes(')')) this.fail('an operator or )');
    this.depth--;
    return test;
  }

  private keyword(): Test {
    KEYWORD.lastIndex = this.at;
    const match = KEYWORD.exec(this.text) ?? this.fail('a keyword, ! or (');
    this.at = KEYWORD.lastIndex;
    const keyword = match[1] ?? match[2] ?? match[0].trimEnd();
    return (keywords) => keywords.includes(keyword);
  }

  private takes(operator: string): boolean {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    if (!this.text.startsWith(operator, this.at)) return false;
    this.at += operator.length;
    return true;
  }

  private fail(expected: string): never {
    const column = this.at + 1;
    const seen = this.at < this.text.length ? JSON.stringify(this.text[this.at]) : 'the end';
    throw failure(
      'INVALID_FILTER',
      `Bad filter ${JSON.stringify(this.text.slice(0, 200))}: expected ${expected} at column ${column}, but found ${seen}`,
      {
        column,
        cure: 'Write keywords joined by && || == != with ! and ( ); quote a keyword that holds one of those signs.',
      },
    );
  }
}

export function compileFilter(expression: string, maxNesting: number): KeywordFilter {
  return new Parser(expression, maxNesting).whole();
}
