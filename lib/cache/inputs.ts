// What a transform can ask of the world, and the answer that it would get now.
import { accessSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { codeOf } from '../errors';
import { digestOf, digestOfFile, digestOfValue } from './digest';

function kindOf(entry: Pick<Stats, 'isFile' | 'isDirectory'> | undefined): string {
  return !entry ? 'absent' : entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'other';
}

function listing(dir: string, recursive: boolean): string {
  const entries = readdirSync(dir, { withFileTypes: true, recursive });
  return digestOfValue(entries.map((entry) => `${path.join(entry.parentPath, entry.name)} ${kindOf(entry)}`).sort());
}

const OF_FILES = {
  content: digestOfFile,
  listing: (dir: string) => listing(dir, false),
  tree: (dir: string) => listing(dir, true),
  kind: (file: string) => kindOf(statSync(file, { throwIfNoEntry: false })),
  link(file: string): string {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    return stats?.isSymbolicLink() ? `to ${readlinkSync(file)}` : kindOf(stats);
  },
  realPath: (file: string) => realpathSync.native(file),
  access: (file: string, mode: string) => String(accessSync(file, Number(mode))),
  field: (file: string, name: string) => String(statSync(file)[name as keyof Stats]),
};

/** A digest stands for each value, since it may be a secret. */
const OF_PROCESS = {
  variable: (name: string) => (process.env[name] === undefined ? 'absent' : digestOf(String(process.env[name]))),
  variableNames: () => digestOfValue(Object.keys(process.env).sort()),
  // The shell sets `_` for each command.
  environment: () => digestOfValue(Object.entries({ ...process.env, _: '' }).sort()),
  commandLine: () => digestOfValue(process.argv),
  specifier: (parent: string, id: string, ...paths: string[]) =>
    createRequire(parent).resolve(id, paths.length > 0 ? { paths } : undefined),
};

const STATES: Record<string, (...values: string[]) => string> = { ...OF_FILES, ...OF_PROCESS };

export type FileInputKind = keyof typeof OF_FILES;

/** A kind and its arguments, as one string. */
export type Input = string;

export function inputOf(kind: FileInputKind | keyof typeof OF_PROCESS, ...values: string[]): Input {
  return [kind, ...values].join('\0');
}

/** Gives nothing for an input that is not about a path. */
export function pathOf(input: Input): string | undefined {
  const [kind, file] = input.split('\0');
  return kind in OF_FILES ? file : undefined;
}

export function isContent(input: Input): boolean {
  return input.startsWith('content\0');
}

export function stateOf(input: Input): string {
  const [kind, ...values] = input.split('\0');
  try {
    return STATES[kind](...values);
  } catch (error) {
    return `failure ${codeOf(error)}`;
  }
}

export function statsOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
