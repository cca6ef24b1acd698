import { getOwn, isRecord, setOwn } from '../collections';
import { badOption } from '../errors';

export interface ResultPath {
  keys: string[];
  operation: 'concatenate' | 'append' | 'replace';
}

const OPERATIONS = new Map<string, ResultPath['operation']>([
  ['[++]', 'concatenate'],
  ['[+]', 'append'],
  ['[=]', 'replace'],
  ['{=}', 'replace'],
  ['=', 'replace'],
  ['[]', 'concatenate'],
  ['{}', 'concatenate'],
]);
const KEY = /\.?(?:\["([^"]*)"\]|\['([^']*)'\]|([^.[\]]+))/y;

/** Parsed before `${sourceFile}` is filled in, so that dots and quotes in a file's name stay text. */
export function parseResultPath(text: string): ResultPath {
  const suffix = [...OPERATIONS.keys()].find((ending) => String(text).endsWith(ending)) ?? '';
  const body = typeof text === 'string' ? text.slice(0, text.length - suffix.length).trim() : '';
  const keys: string[] = [];
  KEY.lastIndex = 0;
  do {
    const match = KEY.exec(body);
    if (!match) throw badOption('resultPath', 'a path such as deps.js or assets["${sourceFile}"][=]', text);
    keys.push(match[1] ?? match[2] ?? match[3]);
  } while (KEY.lastIndex < body.length);
  return { keys, operation: OPERATIONS.get(suffix) ?? 'concatenate' };
}

/** The object that an analysis builds up. */
export class Results {
  readonly value: Record<string, unknown> = {};

  /** Stores all that was found from one entry. */
  store({ keys, operation }: ResultPath, sourceFile: string, items: unknown[]): void {
    const names = keys.map((key) => key.replace(/\$\{\s*sourceFile\s*\}/g, () => sourceFile));
    const last = names.pop() as string;
    let holder = this.value;
    for (const name of names) {
      if (getOwn(holder, name) === undefined) setOwn(holder, name, {});
      const next = holder[name];
      if (!isRecord(next)) throw badOption('resultPath', 'a path that no other path runs through', keys.join('.'));
      holder = next;
    }
    if (operation === 'replace' || getOwn(holder, last) === undefined)
      setOwn(holder, last, operation === 'replace' ? [...items] : []);
    const list = holder[last];
    if (!Array.isArray(list)) throw badOption('resultPath', 'a path that no other path runs through', keys.join('.'));
    if (operation === 'append') list.push(items);
    if (operation === 'concatenate') for (const item of items) list.push(item);
  }
}
