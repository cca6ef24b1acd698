import path from 'node:path';
import type { ParseError } from 'jsonc-parser';
import { isRecord, listOf, setOwn } from '../collections';
import { failure, placeIn } from '../errors';
import { readText } from '../files/read';
import { jsonc } from '../libraries';
import { STAR, mappingIn, matcherOf, withMarks, type Mapping } from './tsconfig-patterns';

export interface CompilerOptions {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  jsx?: string;
  outDir?: string;
  declarationDir?: string;
  rootDir?: string;
  rootDirs?: string[];
  customConditions?: string[];
  moduleSuffixes?: string[];
  /** The folder of the configuration file. */
  configDir?: string;
  [option: string]: unknown;
}

/** A configuration with all that it extends. Every path in it is absolute, and the wildcards of `paths` are marked. */
export interface Tsconfig {
  compilerOptions: CompilerOptions;
  /** Whether its `files`, `include` and `exclude` take a file, under one of some names. */
  covers(names: string[]): boolean;
  references: string[];
}

/** Gives the file that an `extends` names, or nothing to go on without it. */
export type FindBase = (specifier: string, extending: string) => string | undefined;

const CURE = 'Fix the file, name another with --tsconfig, or pass --no-tsconfig.';
const FOLDER_OPTIONS = ['baseUrl', 'outDir', 'declarationDir', 'rootDir'] as const;
/** Their values may be of any letter case. */
const CHOICES = ['jsx', 'target', 'module', 'moduleResolution', 'importsNotUsedAsValues'];
const FILE_LISTS = ['files', 'include', 'exclude'] as const;

// The libraries that read tsconfig files take only UTF-8, while TypeScript takes UTF-16 and Latin-1 as well.
function readFields(file: string): Record<string, unknown> {
  const text = readText(file);
  const errors: ParseError[] = [];
  const fields: unknown = jsonc().parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length === 0) return isRecord(fields) ? fields : {};
  const reason = jsonc()
    .printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw failure('INVALID_TSCONFIG', `Cannot read ${file}: ${reason}`, {
    ...placeIn(file, text, errors[0].offset),
    cure: CURE,
  });
}

/** The files of a configuration, the most basic first. */
function layersOf(
  file: string,
  findBase: FindBase,
  extending: string[],
): { dir: string; fields: Record<string, unknown> }[] {
  if (extending.includes(file)) throw failure('INVALID_TSCONFIG', `${file} extends itself`, { file, cure: CURE });
  const dir = path.dirname(file);
  const fields = readFields(file);
  const bases = listOf(fields.extends)
    .map(String)
    .flatMap((specifier) => {
      const base = findBase(specifier, file);
      return base ? layersOf(base, findBase, [...extending, file]) : [];
    });
  return [...bases, { dir, fields }];
}

function coverOf(
  lists: Partial<Record<(typeof FILE_LISTS)[number], string[]>>,
  options: CompilerOptions,
): Tsconfig['covers'] {
  const { configDir = '', outDir, declarationDir } = options;
  const {
    files = [],
    include = lists.files ? [] : [path.join(configDir, withMarks('**/*'))],
    exclude = listOf(outDir).concat(listOf(declarationDir)),
  } = lists;
  const [included, excluded] = [include, exclude].map((patterns) =>
    patterns.map((pattern) => matcherOf(pattern, patterns === exclude)),
  );
  return (names) =>
    files.includes(names[0]) ||
    (included.some((matches) => names.some(matches)) && !excluded.some((matches) => names.some(matches)));
}

export function readTsconfig(file: string, findBase: FindBase): Tsconfig {
  const configDir = path.dirname(file);
  const absolute = (dir: string, written: unknown): string => {
    const [, isOwn, name] = /^(\$\{configDir\})?(.*)$/s.exec(String(written).replaceAll('\\', '/')) as string[];
    return isOwn ? path.resolve(configDir, `./${name}`) : path.resolve(dir, name);
  };
  const layers = layersOf(file, findBase, []);
  const references = listOf(layers.at(-1)?.fields.references)
    .filter(isRecord)
    .map((reference) => absolute(configDir, reference.path));
  const merged: CompilerOptions = {};
  const lists: Parameters<typeof coverOf>[0] = {};
  let pathsDir = '';
  for (const { dir, fields } of layers) {
    const options: CompilerOptions = isRecord(fields.compilerOptions) ? fields.compilerOptions : {};
    // `null` takes back what a base has set.
    for (const [name, value] of Object.entries(options)) setOwn<unknown>(merged, name, value ?? undefined);
    for (const name of CHOICES) if (options[name] != null) merged[name] = String(options[name]).toLowerCase();
    for (const name of FOLDER_OPTIONS) if (options[name] != null) merged[name] = absolute(dir, options[name]);
    if (options.rootDirs != null) merged.rootDirs = listOf(options.rootDirs).map((name) => absolute(dir, name));
    for (const name of ['customConditions', 'moduleSuffixes'] as const)
      if (name in options) merged[name] = Array.isArray(options[name]) ? options[name].map(String) : undefined;
    if (options.paths) pathsDir = dir;
    for (const list of FILE_LISTS) {
      const names = listOf(fields[list]).map((name) => (list === 'files' ? name : withMarks(String(name))));
      if (fields[list]) lists[list] = names.map((name) => absolute(dir, name));
    }
  }
  // A closing slash asks for a folder.
  const targetOf = (name: string): string =>
    absolute(merged.baseUrl ?? pathsDir, name.replace('*', STAR)) + (/[/\\]$/.test(name) ? '/' : '');
  const paths = Object.entries(merged.paths ?? {}).map(([pattern, names]) => [
    pattern,
    listOf(names).map(String).map(targetOf),
  ]);
  const compilerOptions = { ...merged, configDir, paths: Object.fromEntries(paths) };
  return { compilerOptions, covers: coverOf(lists, compilerOptions), references };
}

/** TypeScript tries `paths` for all but relative specifiers. */
export function mappingOf({ paths = {} }: CompilerOptions, id: string): Mapping | undefined {
  return /^\.\.?(?:[/\\]|$)|^data:/.test(id) ? undefined : mappingIn(paths, id);
}

/** Whether a specifier is a name of the user's, however much it looks like a URL. */
export function isClaimedByPaths(options: CompilerOptions, id: string): boolean {
  return (mappingOf(options, id)?.pattern ?? '*') !== '*';
}

/** What TypeScript keeps of an import that no value uses: all its names, the bare statement, or nothing. */
export function importsKeptBy(options: CompilerOptions): 'names' | 'statements' | undefined {
  if (options.verbatimModuleSyntax || options.preserveValueImports) return 'names';
  return /^(?:preserve|error)$/.test(String(options.importsNotUsedAsValues)) ? 'statements' : undefined;
}
