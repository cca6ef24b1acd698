import { EDITION_NAMES } from '../../bundle/target/edition';
import { isRecord, listOf } from '../../collections';
import { DEFAULT_LIMITS, type Limits } from '../../limits';
import { kebab, nearestOf, pairsFrom, transformOfGroup } from '../../spelling';
import type { WalkOptions } from '../../walk/options';

export type PluginOptions = Pick<
  WalkOptions,
  | 'alias'
  | 'conditions'
  | 'tsconfig'
  | 'follow'
  | 'strict'
  | 'define'
  | 'postTransform'
  | 'target'
  | 'production'
  | 'keepNames'
  | 'cacheDir'
  | 'cacheKey'
  | keyof Limits
>;

// Every option of the walker passes through, and programs rely on that.
const KNOWN = [
  ...Object.keys(DEFAULT_LIMITS),
  ...'alias conditions tsconfig follow strict define postTransform all details commonjs debug order'.split(' '),
  ...'transform globalTransform transformKey noParse ignoreMissing extensions paths loadPaths modules'.split(' '),
  ...'browserField preserveSymlinks requireConfig expose signal resolve detect filter postFilter'.split(' '),
  ...'packageFilter cache fileCache packageCache persistentCache cacheDir cacheKey target production keepNames'.split(
    ' ',
  ),
];

/** browserify's parser makes nested objects of `--define.process.env.A=1`. */
function flattened(value: unknown, prefix = ''): [string, unknown][] {
  if (!isRecord(value)) return [[prefix, value]];
  return Object.entries(value).flatMap(([key, item]) => flattened(item, prefix ? `${prefix}.${key}` : key));
}

function valueOf(name: string, value: unknown, fromCommand: boolean): unknown {
  if (name === 'alias' || name === 'define' || name === 'modules') {
    if (isRecord(value) && !fromCommand) return value;
    const pairs = [value]
      .flat()
      .flatMap((item) => (isRecord(item) ? flattened(item) : Object.entries(pairsFrom(name, [String(item)]))));
    return Object.fromEntries(pairs);
  }
  if (/[tT]ransform$/.test(name) && fromCommand)
    return listOf(value).map((item) => (isRecord(item) ? transformOfGroup(item) : item));
  if ((name === 'cacheDir' || name === 'cacheKey') && typeof value === 'number') return String(value);
  return value === 'false' ? false : value === 'true' ? true : value;
}

function adviceOn(spelling: string): string {
  const flag = `--${kebab(spelling)}`;
  return nearestOf(
    flag,
    KNOWN.map((known) => `--${kebab(known)}`),
  );
}

/** Takes options as a program gives them, or as browserify's command parses them. */
export function readPluginOptions(given: object): { options: PluginOptions; complaints: string[] } {
  // browserify adds `basedir`, and its command `_`.
  const { _: operands, basedir, ...named } = given as Record<string, unknown>;
  const complaints = listOf(operands).map((stray) => `depstream/browserify takes no argument ${JSON.stringify(stray)}`);
  const options: Record<string, unknown> = {};
  for (const [spelling, value] of Object.entries(named)) {
    if (value === undefined) continue;
    const name = KNOWN.find((known) => known === spelling || kebab(known) === spelling);
    if (name === 'cache' && !isRecord(value) && value)
      complaints.push('The option cache of depstream/browserify is an object of rows; for a folder, use --cache-dir');
    else if (name) options[name] = valueOf(name, value, operands !== undefined);
    else if (spelling === 'noTsconfig') options.tsconfig = false;
    else {
      // A transform may look for it.
      options[spelling] = value;
      complaints.push(`depstream/browserify has no option ${spelling}${adviceOn(spelling)}`);
    }
  }
  if (options.target !== undefined && !/^es(?:\d|next)/i.test(String(options.target)))
    complaints.push(`depstream/browserify has no target ${options.target}; the targets are ${EDITION_NAMES}`);
  return { options, complaints };
}
