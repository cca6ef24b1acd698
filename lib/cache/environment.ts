import { getOwn } from '../collections';
import { isInstalled } from '../paths';
import { digestOf, digestOfValue, stateOf } from './digest';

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
  private readonly anyKey: RegExp;

  constructor() {
    // The shell sets `_` for each command, and code is full of it.
    const names = Object.keys(this.values).filter((name) => /^\w+$/.test(name) && name !== '_');
    const longestFirst = names.sort((a, b) => b.length - a.length).join('|') || '(?!)';
    const flags = IGNORES_CASE ? 'gi' : 'g';
    this.anyName = new RegExp(`(?<![a-zA-Z0-9])(?:${longestFirst})(?![a-zA-Z0-9])`, flags);
    // A member, a whole string, or a key that is taken out of `env`.
    const uses = String.raw`(?<=\.\w+)|(?<=['"\x60]\w+)(?=['"\x60])|(?=[^{}]{0,500}\}\s*=\s*[\w.]*env\b)`;
    this.anyKey = new RegExp(String.raw`\b(?:${longestFirst})\b(?:${uses})`, flags);
  }

  of(names: readonly string[]): string {
    if (names.length === 0) return '';
    return digestOfValue([...new Set(names.map(spelled))].sort().map((name) => [name, getOwn(this.values, name)]));
  }

  /** Stands for each variable whose name occurs in a text, so setting a new one of those changes it too. */
  namedIn(text: string): string {
    return this.of(text.match(this.anyName) ?? []);
  }

  /** Stands for a file of code, and for the variables that it may read. In a package, any short word would occur. */
  withCode(file: string): string {
    const state = stateOf(file);
    const names =
      state.includes('env') && state.toString('latin1').match(isInstalled(file) ? this.anyKey : this.anyName);
    return digestOf(state) + this.of(names || []);
  }
}
