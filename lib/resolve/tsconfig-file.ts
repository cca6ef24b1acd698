import path from 'node:path';
import type { ParseError } from 'jsonc-parser';
import { isRecord, listOf } from '../collections';
import { failure, placeIn } from '../errors';
import { readText } from '../files/read';
import { jsonc } from '../libraries';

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

/** A configuration with all that it extends. Every path and glob in it is absolute. */
export interface Tsconfig {
  compilerOptions: CompilerOptions;
  files?: string[];
  include?: string[];
  exclude?: string[];
  references: string[];
}

/** Gives the file that an `extends` names, or nothing to go on without it. */
export type FindBase = (specifier: string, extending: string) => string | undefined;

const CURE = 'Fix the file, name another with --tsconfig, or pass --no-tsconfig.';
const FOLDER_OPTIONS = ['baseUrl', 'outDir', 'declarationDir', 'rootDir'] as const;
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

export function readTsconfig(file: string, findBase: FindBase): Tsconfig {
  const absolute = (dir: string, name: unknown): string =>
    path.resolve(
      dir,
      String(name).replace(/^\$\{configDir\}/, () => path.dirname(file)),
    );
  const layers = layersOf(file, findBase, []);
  const references = listOf(layers.at(-1)?.fields.references)
    .filter(isRecord)
    .map((reference) => absolute(path.dirname(file), reference.path));
  const config: Tsconfig = { compilerOptions: { configDir: path.dirname(file) }, references };
  let pathsDir = '';
  for (const { dir, fields } of layers) {
    const options: CompilerOptions = isRecord(fields.compilerOptions) ? fields.compilerOptions : {};
    const merged = (config.compilerOptions = { ...config.compilerOptions, ...options });
    for (const name of FOLDER_OPTIONS)
      if (name in options) merged[name] = options[name] == null ? undefined : absolute(dir, options[name]);
    if ('rootDirs' in options) merged.rootDirs = listOf(options.rootDirs).map((name) => absolute(dir, name));
    for (const name of ['customConditions', 'moduleSuffixes'] as const)
      if (name in options) merged[name] = Array.isArray(options[name]) ? options[name].map(String) : undefined;
    if (options.paths) pathsDir = dir;
    for (const list of FILE_LISTS)
      if (fields[list]) config[list] = listOf(fields[list]).map((name) => absolute(dir, name));
  }
  const { baseUrl, paths } = config.compilerOptions;
  const targets = Object.entries(paths ?? {}).map(([pattern, names]) => [
    pattern,
    listOf(names).map((name) => absolute(baseUrl ?? pathsDir, name)),
  ]);
  config.compilerOptions.paths = Object.fromEntries(targets);
  if (!config.files) config.include ??= [path.dirname(file)];
  return config;
}

/** What TypeScript keeps of an import that no value uses: all its names, the bare statement, or nothing. */
export function importsKeptBy(options: CompilerOptions): 'names' | 'statements' | undefined {
  if (options.verbatimModuleSyntax || options.preserveValueImports) return 'names';
  return /^(?:preserve|error)$/i.test(String(options.importsNotUsedAsValues)) ? 'statements' : undefined;
}
