import { getOwn } from '../collections';
import { digestOf, digestOfValue } from './digest';

const IGNORES_CASE = process.platform === 'win32';
const READ_OF_VARIABLE = /\benv(?:\??\.|\[['"`])(\w+)/g;

function spelled(name: string): string {
  return IGNORES_CASE ? name.toUpperCase() : name;
}

/** The names that a text reads from `env`, whether or not they are set. */
export function variablesReadBy(text: string): string[] {
  return Array.from(text.matchAll(READ_OF_VARIABLE), (match) => match[1]);
}

/** The variables as they were at the start of a walk. It gives out digests only. */
export class Environment {
  private readonly values = Object.fromEntries(
    Object.entries(process.env).map(([name, value]) => [spelled(name), value]),
  );
  private readonly anyName: RegExp;

  constructor() {
    // The shell sets `_` for each command, and code is full of it.
    const names = Object.keys(this.values).filter((name) => /^\w+$/.test(name) && name !== '_');
    const longestFirst = names.sort((a, b) => b.length - a.length).join('|') || '(?!)';
    this.anyName = new RegExp(`(?<![a-zA-Z0-9])(?:${longestFirst})(?![a-zA-Z0-9])`, IGNORES_CASE ? 'gi' : 'g');
  }

  of(names: readonly string[]): string {
    if (names.length === 0) return '';
    return digestOfValue([...new Set(names.map(spelled))].sort().map((name) => [name, getOwn(this.values, name)]));
  }

  /** Stands for each variable whose name occurs in a text, so setting a new one of those changes it too. */
  namedIn(text: string): string {
    return this.of(text.match(this.anyName) ?? []);
  }

  /** Stands for a file of code, and for the variables that it may read. */
  withCode(state: Buffer | string): string {
    return digestOf(state) + (state.includes('env') ? this.namedIn(state.toString('latin1')) : '');
  }
}
