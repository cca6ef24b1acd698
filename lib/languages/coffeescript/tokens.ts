import { SourceError, messageOf } from '../../errors';
import { coffeeLexer, type CoffeeToken } from '../../libraries';

export interface CoffeeString {
  value: string;
  offset: number;
}

/** The compiler's own tokens, in which a call without parentheses looks like any other. */
export function coffeeTokens(source: string): CoffeeToken[] {
  try {
    // The lexer drops carriage returns and a byte-order mark; stand-ins keep the offsets right.
    const plain = source
      .replace(/\r(\n)?/g, (_break, lineFeed?: string) => (lineFeed ? ' \n' : '\n'))
      .replace(/^\ufeff/, '\n');
    return new (coffeeLexer().Lexer)().tokenize(plain);
  } catch (error) {
    throw new SourceError(messageOf(error), (error as { location?: CoffeeToken[2] }).location?.range?.[0] ?? 0);
  }
}

export function coffeeString(token: CoffeeToken | undefined): CoffeeString | undefined {
  if (token?.[0] !== 'STRING') return undefined;
  return { value: String(token[1]).slice(1, -1).replace(/\\(.)/g, '$1'), offset: token[2].range[0] };
}

/** The leading literal arguments of the call that opens at `index`. */
export function coffeeArguments(tokens: CoffeeToken[], index: number): CoffeeString[] {
  const literals: CoffeeString[] = [];
  if (tokens[index]?.[0] !== 'CALL_START') return literals;
  for (let at = index + 1; ; at += 2) {
    const literal = coffeeString(tokens[at]);
    const after = tokens[at + 1]?.[0];
    if (literal && (after === ',' || after === 'CALL_END')) literals.push(literal);
    if (!literal || after !== ',') return literals;
  }
}

export function isCoffeeRequire([tag, text]: CoffeeToken): boolean {
  return tag === 'IDENTIFIER' && text === 'require';
}
