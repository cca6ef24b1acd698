import { parseArgs, type ParseArgsConfig } from 'node:util';
import { messageOf } from '../errors';
import { subarg } from '../libraries';
import { kebab, nearestOf, pairsFrom, transformOfGroup, usageError } from '../spelling';

export interface Flag {
  /** `list` and the types after it may be repeated. `pairs` takes `name=value`, `transforms` takes `[ name --option ]`. */
  type: 'switch' | 'text' | 'number' | 'list' | 'pairs' | 'transforms';
  short?: string;
  /** The placeholder in the help text. */
  value?: string;
  help: string;
}

/** By option name in camel case; the flag is that name in either camel or kebab case. */
export type Flags = Record<string, Flag>;

export const NDJSON_FLAG: Flag = { type: 'switch', help: 'print one row to a line instead of a JSON array' };

export const OUTPUT_FLAG: Flag = {
  type: 'text',
  short: 'o',
  value: 'FILE',
  help: 'write to this file, whole or not at all',
};

export interface Arguments {
  options: Record<string, unknown>;
  operands: string[];
}

function spellingsOf(flags: Flags, wanted: Flag['type']): string[] {
  return Object.entries(flags).flatMap(([name, { type, short }]) =>
    type === wanted ? [`--${kebab(name)}`, ...(short ? [`-${short}`] : [])] : [],
  );
}

/** Rewrites the spellings that module-deps accepts into those that `parseArgs` knows. */
function normalized(args: string[], flags: Flags): string[] {
  const switches = spellingsOf(flags, 'switch');
  const transforms = spellingsOf(flags, 'transforms');
  const result: string[] = [];
  for (let at = 0; at < args.length; at++) {
    if (args[at] === '--') return [...result, ...args.slice(at)];
    const [, name, key, value = ''] = /^(--[^=.]+)(?:\.([^=]+))?(=.*)?$/s.exec(args[at]) ?? [];
    const arg = name ? kebab(name).replace('--noparse', '--no-parse') : args[at];
    const next = args[at + 1] as string | undefined;
    if (switches.includes(arg) && /^=(?:true|false)$/.test(value)) result.push(...(value === '=true' ? [arg] : []));
    else if (key) result.push(`${arg}=${key}${value || `=${args[++at]}`}`);
    else if (arg === '--no-parse' && !value && (next === undefined || /^-./.test(next))) result.push('--no-parse=true');
    else if (transforms.includes(arg) && !value && next?.startsWith('[')) {
      const group: string[] = [];
      let depth = 0;
      do {
        if (++at >= args.length) throw usageError(`The [ after ${arg} is never closed`);
        group.push(args[at]);
        depth += args[at].split('[').length - args[at].split(']').length;
      } while (depth > 0);
      result.push(arg, `\0${group.join('\0')}`);
    } else result.push(arg + value);
  }
  return result;
}

function transformOf(text: string): unknown {
  if (!text.startsWith('\0')) return text;
  return transformOfGroup(subarg()(text.slice(1).split('\0'))._[0]);
}

function valueOf(name: string, { type }: Flag, given: string[]): unknown {
  const last = given.at(-1) ?? '';
  if (type === 'text') return last;
  if (type === 'list') return given;
  if (type === 'transforms') return given.map(transformOf);
  if (type === 'number') {
    if (!/^\d+$/.test(last)) throw usageError(`--${kebab(name)} needs a whole number, not ${JSON.stringify(last)}`);
    return Number(last);
  }
  return pairsFrom(name, given);
}

export function readArguments(args: string[], flags: Flags): Arguments {
  if (!args.some((arg) => /^-./.test(arg))) return { options: {}, operands: args };
  const config: ParseArgsConfig['options'] = {};
  for (const [name, { type, short }] of Object.entries(flags)) {
    config[kebab(name)] = {
      ...(type === 'switch' ? { type: 'boolean' } : { type: 'string', multiple: true }),
      ...(short && { short }),
    };
  }
  let parsed;
  try {
    parsed = parseArgs({ args: normalized(args, flags), options: config, allowPositionals: true });
  } catch (error) {
    const unknown = /^Unknown option '--([^']*)'/.exec(messageOf(error))?.[1];
    const known = Object.keys(config).map((name) => `--${name}`);
    throw usageError(messageOf(error).split(/\.\s/)[0] + (unknown ? nearestOf(`--${unknown}`, known) : ''));
  }
  const options: Arguments['options'] = {};
  for (const [name, flag] of Object.entries(flags)) {
    const given = parsed.values[kebab(name)];
    if (given !== undefined) options[name] = flag.type === 'switch' ? true : valueOf(name, flag, given as string[]);
  }
  return { options, operands: parsed.positionals };
}

export function describeFlags(flags: Flags): string {
  const lines = Object.entries(flags).map(([name, { short, value, help }]) => [
    `${short ? `-${short},` : '   '} --${kebab(name)}${value ? ` ${value}` : ''}`,
    help,
  ]);
  const width = Math.max(...lines.map(([spelling]) => spelling.length));
  return lines.map(([spelling, help]) => `  ${spelling.padEnd(width)}  ${help}`).join('\n');
}
