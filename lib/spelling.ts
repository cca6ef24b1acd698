// How options are spelled on a command line, be it ours or browserify's.
import { setOwn } from './collections';
import { failure, type DepstreamError } from './errors';

export function usageError(message: string): DepstreamError {
  return failure('USAGE', message);
}

export function kebab(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** `['a=b']` as `{ a: 'b' }`. */
export function pairsFrom(option: string, given: readonly string[]): Record<string, string> {
  const pairs: Record<string, string> = {};
  for (const pair of given) {
    const equals = pair.indexOf('=');
    if (equals < 1) throw usageError(`--${kebab(option)} needs name=value, not ${JSON.stringify(pair)}`);
    setOwn(pairs, pair.slice(0, equals), pair.slice(equals + 1));
  }
  return pairs;
}

/** `[ name --option value ]`, as subarg parses it, as a transform with its options. */
export function transformOfGroup(group: unknown): [string, Record<string, unknown>] {
  const { _: [name, ...rest] = [], ...options } = (group ?? {}) as { _?: unknown[] };
  if (name === undefined) throw usageError('A transform in [ ] needs a name');
  return [String(name), { _: rest, ...options }];
}

/** The edits between two words, where swapping neighbours is one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_item, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(
        row[j - 1] + 1,
        rows[i - 1][j] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped,
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** A sentence to append to a message about a mistyped word, or nothing. */
export function nearestOf(word: string, choices: readonly string[]): string {
  const typed = word.slice(0, 100).toLowerCase();
  const costOf = (choice: string): number =>
    typed.length > 3 && choice.startsWith(typed) ? 1 : distance(typed, choice);
  const [best] = choices.toSorted((a, b) => costOf(a) - costOf(b));
  return best !== undefined && costOf(best) <= Math.max(2, typed.length / 3) ? `; did you mean ${best}?` : '';
}
