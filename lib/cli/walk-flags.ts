import { availableParallelism } from 'node:os';
import path from 'node:path';
import { isPathSpecifier } from '../paths';
import { commaList } from '../resolve/project';
import { usageError } from '../spelling';
import { EDGE_KINDS, type ModuleRow } from '../types';
import type { Extensions } from '../walk/extensions';
import { Inputs } from '../walk/inputs';
import type { FileRow } from '../walk/module';
import { checkOptions, type WalkOptions } from '../walk/options';
import { traceTasks } from '../walk/supervisor';
import { Walk } from '../walk/walk';
import type { Session } from './command';
import type { Flags } from './flags';

/** The flags of every command that can walk entry files. */
export const WALK_FLAGS: Flags = {
  transform: {
    type: 'transforms',
    short: 't',
    value: 'NAME',
    help: 'transform your own files; [ NAME --option value ] passes options',
  },
  globalTransform: { type: 'transforms', short: 'g', value: 'NAME', help: 'transform every file' },
  transformKey: {
    type: 'list',
    value: 'KEY',
    help: 'where package.json lists transforms, such as browserify.transform',
  },
  follow: { type: 'list', value: 'KINDS', help: `edges to walk: ${EDGE_KINDS.join(',')}` },
  all: { type: 'switch', help: 'walk every kind of edge' },
  conditions: { type: 'list', value: 'NAMES', help: "export conditions; turns on Node's strict rules" },
  extensions: { type: 'list', value: 'LIST', help: 'extensions to try first, such as .js,.coffee' },
  define: { type: 'pairs', value: 'NAME=JSON', help: 'replace a global, and skip the branches that this makes dead' },
  alias: { type: 'pairs', value: 'FROM=TO', help: 'rewrite a specifier' },
  modules: { type: 'pairs', value: 'NAME=FILE', help: 'use a file for a name, such as a Node built-in' },
  paths: { type: 'list', value: 'DIR', help: 'search here for packages (default: NODE_PATH)' },
  loadPaths: { type: 'list', value: 'DIR', help: 'search here for stylesheets and assets' },
  basedir: { type: 'text', value: 'DIR', help: 'start relative paths here' },
  tsconfig: { type: 'text', value: 'FILE', help: 'use this tsconfig instead of the nearest' },
  noTsconfig: { type: 'switch', help: 'use no tsconfig' },
  config: { type: 'text', value: 'FILE', help: 'a RequireJS configuration' },
  requireConfig: { type: 'text', value: 'FILE', help: 'the same as --config' },
  browserField: { type: 'text', value: 'BOOL', help: 'false resolves for Node, with no browser field or condition' },
  noBrowserField: { type: 'switch', help: 'the same as --browser-field false' },
  preserveSymlinks: { type: 'switch', help: 'keep the paths of symbolic links' },
  noParse: { type: 'list', value: 'FILE', help: 'do not look for dependencies in this file' },
  ignoreMissing: { type: 'switch', help: 'warn about what cannot be found instead of failing' },
  strict: { type: 'switch', help: 'check the syntax of installed packages too' },
  cacheDir: { type: 'text', value: 'DIR', help: 'keep the work on each file here, for the next run' },
  cacheKey: {
    type: 'text',
    value: 'TEXT',
    help: 'use only what was cached under this text; it vouches for transforms that write or spawn',
  },
  maxCacheSize: { type: 'number', value: 'BYTES', help: 'largest size of the cache' },
  maxFileSize: { type: 'number', value: 'BYTES', help: 'largest file to read' },
  maxNesting: { type: 'number', value: 'DEPTH', help: 'deepest nesting to parse' },
  timeout: { type: 'number', value: 'MS', help: 'longest wait for one transform' },
  concurrency: { type: 'number', value: 'COUNT', help: 'files to transform at once' },
};

export function walkOptions(given: Session['options']): WalkOptions {
  const list = (name: string): string[] => (given[name] as string[] | undefined) ?? [];
  const config = (given.config ?? given.requireConfig) as string | undefined;
  if (![undefined, 'true', 'false'].includes(given.browserField as string))
    throw usageError('--browser-field takes true or false');
  const options: WalkOptions = {
    ...given,
    requireConfig: config && path.resolve(config),
    browserField: given.noBrowserField || given.browserField === 'false' ? false : undefined,
    expose: {},
  } as WalkOptions;
  const basedir = (options.basedir = path.resolve(options.basedir ?? '.'));
  if (given.transformKey)
    options.transformKey =
      list('transformKey').length > 1 ? list('transformKey') : list('transformKey')[0].split(/[.,]/);
  if (given.extensions)
    options.extensions = commaList(list('extensions')).map((name) => (name.startsWith('.') ? name : `.${name}`));
  for (const name of ['paths', 'loadPaths'])
    if (given[name]) options[name] = list(name).flatMap((dirs) => dirs.split(path.delimiter));
  if (given.noTsconfig || given.tsconfig === 'false') options.tsconfig = false;
  if (list('noParse').includes('true')) options.noParse = true;
  const modules = Object.entries(options.modules ?? {});
  options.modules = Object.fromEntries(
    modules.map(([name, file = '']) => [name, isPathSpecifier(file) ? path.resolve(basedir, file) : file]),
  );
  checkOptions(options);
  return options;
}

/** The main thread is the busiest, and keeps a core to itself. Transforms would pass the setting on to their children. */
function sizeThreadPool(): void {
  process.env.UV_THREADPOOL_SIZE ??= String(Math.min(8, Math.max(1, availableParallelism() - 1)));
}

export function prepareProcess(options: WalkOptions): void {
  if (options.transform || options.globalTransform || options.transformKey || options.postTransform) traceTasks();
  else sizeThreadPool();
}

/** Walks without a stream in between, which spares a command the loading of readable-stream. */
export function walkFiles(
  session: Session,
  files: (string | FileRow)[],
  options: WalkOptions,
  extensions?: Extensions,
): Promise<AsyncGenerator<ModuleRow>> {
  const inputs = new Inputs(options);
  for (const file of files) inputs.addFile(file === '-' ? process.stdin : file);
  for (const [name, file] of Object.entries((session.options.expose ?? {}) as Record<string, string>)) {
    inputs.add({
      id: name,
      file: isPathSpecifier(file) ? path.resolve(options.basedir ?? '.', file) : file,
      expose: name,
      entry: false,
    });
  }
  prepareProcess(options);
  return new Walk(inputs, options, session.host, extensions).start(options.order ?? 'entry-first');
}
