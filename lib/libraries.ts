// Each library loads on first use, so that a plain CommonJS walk pays for none of them.
import type * as nodeStream from 'node:stream';
import type { Worker } from 'node:worker_threads';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Node } from 'acorn';
import type { OxcError, ParserOptions } from 'oxc-parser';
import type { AcceptedPlugin, Processor, Root } from 'postcss';

interface Detective {
  find(source: string, options: { nodes: true }): { nodes: Node[] };
}

export type CoffeeToken = [tag: string, text: string, location: { range: [number, number] }] & { generated?: boolean };

interface CoffeeLexer {
  Lexer: new () => { tokenize(source: string): CoffeeToken[] };
}

/** The reference implementation of CSS modules, which webpack and Vite use too. */
interface CssModules extends Record<
  'values' | 'localByDefault' | 'extractImports' | 'scope',
  (options?: object) => AcceptedPlugin
> {
  postcss(plugins: AcceptedPlugin[]): Processor;
  extractICSS(root: Root): { icssImports: Record<string, Record<string, string>>; icssExports: Record<string, string> };
  replaceSymbols(root: Root, replacements: Record<string, string>): void;
  replaceValueSymbols(value: string, replacements: Record<string, string>): string;
}

interface Combiner {
  addFile(file: { sourceFile: string; source: string }): Combiner;
  comment(): string;
}

interface CombineSourceMap {
  create(): Combiner;
  removeComments(source: string): string;
}

interface FlowParser {
  parse(source: string, options: object): object;
  FlowVisitorKeys: Record<string, string[]>;
}

interface JsonStream {
  parse(path: boolean[]): nodeStream.Transform;
}

/** Each field can be read once. */
interface OxcResult {
  errors: OxcError[];
  comments: { start: number; end: number }[];
  /** JSON, with the tree under `node`. */
  program: string;
}

interface OxcBinding {
  parse(name: string, source: string, options: ParserOptions): Promise<OxcResult>;
  parseSync(name: string, source: string, options: ParserOptions): OxcResult;
}

/** Its own declarations do not compile. */
type Remapping = (
  maps: object[],
  load: () => null,
  options: { decodedMappings: true; excludeContent: true },
) => { sources: string[]; names: string[]; mappings: SourceMapSegment[][] };

function onFirstUse<T>(load: () => T): () => T {
  let library: T | undefined;
  return () => (library ??= load());
}

export const acorn = onFirstUse<typeof import('acorn')>(() => require('acorn'));
export const acornWalk = onFirstUse<typeof import('acorn-walk')>(() => require('acorn-walk'));

export const browserPack = onFirstUse<(options: object) => nodeStream.Transform>(() => require('browser-pack'));
export const browserResolve = onFirstUse<{ sync(id: string, options: object): string }>(() =>
  require('browser-resolve'),
);
/** It comes with browserify, and is only used there. */
export const combineSourceMap = onFirstUse<CombineSourceMap>(() => require('combine-source-map'));
export const coffeeLexer = onFirstUse<CoffeeLexer>(() => require('./coffee-lexer'));
export const detective = onFirstUse<Detective>(() => require('detective'));
export const cssModules = onFirstUse<CssModules>(() => ({
  postcss: require('postcss'),
  values: require('postcss-modules-values'),
  localByDefault: require('postcss-modules-local-by-default'),
  extractImports: require('postcss-modules-extract-imports'),
  scope: require('postcss-modules-scope'),
  ...require('icss-utils'),
}));
export const esbuild = onFirstUse<typeof import('esbuild')>(() => require('esbuild'));
export const flowParser = onFirstUse<FlowParser>(() => require('flow-parser'));
export const flowRemoveTypes = onFirstUse<(source: string, options: object) => object>(() =>
  require('flow-remove-types'),
);
export const gitignore = onFirstUse<typeof import('ignore')>(() => require('ignore'));
export const glob = onFirstUse<typeof import('tinyglobby')>(() => require('tinyglobby'));
export const htmlparser = onFirstUse<typeof import('htmlparser2')>(() => require('htmlparser2'));
export const imageSize = onFirstUse<typeof import('image-size')>(() => require('image-size'));
export const jsonc = onFirstUse<typeof import('jsonc-parser')>(() => require('jsonc-parser'));
export const jsonStream = onFirstUse<JsonStream>(() => require('JSONStream'));
export const mimeTypes = onFirstUse<typeof import('mime-types')>(() => require('mime-types'));
export const nodeChildProcess = onFirstUse<typeof import('node:child_process')>(() => require('node:child_process'));
export const nodeCrypto = onFirstUse<typeof import('node:crypto')>(() => require('node:crypto'));
export const nodeInspector = onFirstUse<typeof import('node:inspector')>(() => require('node:inspector'));
export const nodeStreams = onFirstUse<typeof nodeStream>(() => require('node:stream'));
export const nodeZlib = onFirstUse<typeof import('node:zlib')>(() => require('node:zlib'));
export const nodeResolve = onFirstUse<typeof import('resolve')>(() => require('resolve'));
/** Unlike the package's main entry, it carries no tree or comment into JavaScript until it is asked to. */
export const oxcBinding = onFirstUse<OxcBinding>(() => require('oxc-parser/src-js/bindings'));
export const oxcTransform = onFirstUse<typeof import('oxc-transform')>(() => require('oxc-transform'));
export const remapping = onFirstUse<Remapping>(() => require('@jridgewell/remapping'));
export const picomatch = onFirstUse<typeof import('picomatch')>(() => require('picomatch'));
export const rolldown = onFirstUse<typeof import('rolldown')>(() => require('rolldown'));
export const rolldownUtils = onFirstUse<typeof import('rolldown/utils')>(() => require('rolldown/utils'));
export const sourceMapCodec = onFirstUse<typeof import('@jridgewell/sourcemap-codec')>(() =>
  require('@jridgewell/sourcemap-codec'),
);
export const subarg = onFirstUse<(args: string[]) => { _: unknown[] }>(() => require('subarg'));

export const through2 = onFirstUse<typeof import('through2')>(() => require('through2'));
export const vinyl: () => typeof import('vinyl') = onFirstUse(() => require('vinyl'));
export const yaml = onFirstUse<typeof import('js-yaml')>(() => require('js-yaml'));

/** readable-stream is a copy of Node's streams, so Node's types describe it and users need no others. */
export const readableStream = onFirstUse<typeof nodeStream>(() => require('readable-stream'));

/** A new thread for bundle/target/worker.ts. With more room for young objects, Babel spends a third as long on garbage. */
export function babelWorker(): Worker {
  const { Worker: Thread } = require('node:worker_threads') as typeof import('node:worker_threads');
  const resourceLimits = { maxYoungGenerationSizeMb: 96, stackSizeMb: 16 };
  return new Thread(`${__dirname}/babel.js`, { execArgv: [], env: {}, resourceLimits });
}

/** The file that module-deps puts in place of a module that a `browser` map turns off. */
export const emptyModule = onFirstUse<string>(() => require.resolve('browser-resolve/empty.js'));

/** The program that is built from cache/observe/reloader.ts. */
export const reloaderFile = `${__dirname}/commands/reloader.js`;

/** Its paths lead to our libraries. */
export const librariesModule = module;
