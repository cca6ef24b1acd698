import { isRecord, listOf } from '../../collections';
import { failure } from '../../errors';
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
  | 'cacheDir'
  | 'cacheKey'
  | keyof Limits
>;

// Any option of the walker has always passed through, so all of them still do.
const KNOWN = [
  ...Object.keys(DEFAULT_LIMITS),
  ...'alias conditions tsconfig follow strict define postTransform all details commonjs debug order'.split(' '),
  ...'transform globalTransform transformKey noParse ignoreMissing extensions paths loadPaths modules'.split(' '),
  ...'browserField preserveSymlinks requireConfig expose signal resolve detect filter postFilter'.split(' '),
  ...'packageFilter cache fileCache packageCache persistentCache cacheDir cacheKey'.split(' '),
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
  return value === 'false' ? false : value === 'true' ? true : value;
}

/** Takes options as a program gives them, or as browserify's command parses them. */
export function readPluginOptions(given: object): PluginOptions {
  // browserify adds `basedir`, and its command `_`.
  const { _: operands, basedir, ...named } = given as Record<string, unknown>;
  const [stray] = listOf(operands);
  if (stray !== undefined)
    throw failure('INVALID_OPTION', `depstream/browserify takes no argument ${JSON.stringify(stray)}`);
  const options: Record<string, unknown> = {};
  for (const [spelling, value] of Object.entries(named)) {
    if (value === undefined) continue;
    const name = KNOWN.find((known) => known === spelling || kebab(known) === spelling);
    if (name) options[name] = valueOf(name, value, operands !== undefined);
    else if (spelling === 'noTsconfig') options.tsconfig = false;
    else {
      const advice = nearestOf(
        `--${kebab(spelling)}`,
        KNOWN.map((known) => `--${kebab(known)}`),
      );
      throw failure('INVALID_OPTION', `depstream/browserify has no option ${spelling}${advice}`);
    }
  }
  return options;
}
