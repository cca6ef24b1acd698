import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import { compilesAsCommonJs } from '../detect/script';
import { parse } from '../detect/parse';
import { failure, inFile } from '../errors';
import { through2 } from '../libraries';
import { limitsFrom } from '../limits';
import { cannotFind } from '../resolve/not-found';
import { isRefusal, type Resolver } from '../resolve/resolver';
import type { TransformSpec } from '../transform/types';
import type { ModuleRow } from '../types';
import type { DepstreamError } from '../errors';
import type { Parent, ResolveCallback, ResolveHook, WalkOptions } from '../walk/options';
import { DepsStream } from '../walk/stream';

interface Stage {
  indexOf(stream: unknown): number;
  splice(index: number, count: number, ...streams: unknown[]): unknown;
}

/** The parts of a browserify instance that the plugin works with. */
interface Bundler extends EventEmitter {
  pipeline: Duplex & { get(label: string): Stage };
  _mdeps: Duplex & { options: WalkOptions };
  _bresolve: ResolveHook;
  _recorded: unknown[];
  _ticked: boolean;
  _ignore: string[];
  _external: string[];
  _exclude: string[];
}

export type PluginOptions = Pick<WalkOptions, 'alias' | 'conditions' | 'tsconfig' | 'follow' | 'strict' | keyof ReturnType<typeof limitsFrom>>;

/** browserify's transform that inserts `process`, `Buffer` and the like; its parser reads only CommonJS. */
function insertsGlobals(spec: TransformSpec): boolean {
  return Array.isArray(spec) && typeof spec[0] === 'function' && spec[0].name === 'globalTr';
}

/** Our resolver in the shape of browser-resolve. */
function asHook(resolver: Resolver): (id: string, parent: Parent, callback: ResolveCallback) => void {
  const { packages } = resolver.project;
  return (id, { filename, basedir, kind = 'require' }, callback) => {
    let found;
    try {
      found = resolver.resolve({ id, kind }, { file: filename, dir: basedir });
    } catch (error) {
      return callback(isRefusal(error) ? cannotFind(id, filename, error as DepstreamError) : (error as Error));
    }
    if (typeof found === 'object') callback(null, found.linkPath ?? found.file, packages.of(found.file));
    else callback(cannotFind(id, filename));
  };
}

/** browserify's own check parses every file with a parser that stops at ES2020. V8 is current, and much faster. */
function syntaxCheck(maxNesting: number): unknown {
  return through2().objectTransform(async (row: ModuleRow) => {
    if (compilesAsCommonJs(row.source)) return row;
    const file = row.file ?? row.id;
    inFile(file, row.source, () => parse({ source: row.source, dialect: 'js', maxNesting }));
    throw failure('PARSE_ERROR', `Parsing file ${file}: it is not a CommonJS module`, { file, cure: 'Take it out of noParse, or add a transform for it.' });
  });
}

function replaceWalker(bundler: Bundler, own: PluginOptions, stockResolve: { current?: ResolveHook }): void {
  const { pipeline, _mdeps: original } = bundler;
  const { resolve: browserifyResolve, ...inherited } = original.options;
  const options: WalkOptions = { ...inherited, ...own, commonjs: true };
  const walker = new DepsStream(undefined, options, {
    browserify: {
      runsAfterLowering: insertsGlobals,
      connect(resolver) {
        const replacedByPlugin = bundler._bresolve !== stockResolve.current;
        if (!replacedByPlugin) bundler._bresolve = stockResolve.current = asHook(resolver);
        // browserify's resolver costs a realpath for every edge, so it is only asked when it has something to add.
        const hasRules = bundler._ignore.length + bundler._external.length + bundler._exclude.length > 0;
        if (!browserifyResolve || !(hasRules || replacedByPlugin)) return;
        walker.options.resolve = (id, parent, callback) =>
          browserifyResolve(id, parent, (error, ...answer) => {
            // It has no way to say "not a file", as for a URL or a module of types.
            const skipped = error && !replacedByPlugin && isSkipped(resolver, id, parent);
            return skipped ? callback(null, false) : callback(error, ...answer);
          });
      },
    },
  });
  for (const event of ['file', 'package', 'transform', 'warning']) {
    walker.on(event, (...values: unknown[]) => {
      pipeline.emit(event, ...values);
      bundler.emit(event, ...values);
    });
  }
  const stage = pipeline.get('deps');
  stage.splice(stage.indexOf(original), 1, walker);
  bundler._mdeps = walker;
  pipeline.get('syntax').splice(0, 1, syntaxCheck(limitsFrom(options).maxNesting));
}

function isSkipped(resolver: Resolver, id: string, { filename, basedir, kind = 'require' }: Parent): boolean {
  try {
    return typeof resolver.resolve({ id, kind }, { file: filename, dir: basedir }) === 'string';
  } catch {
    return false;
  }
}

/** Puts our walker, resolver and lowering into an ordinary browserify. */
export function browserifyPlugin(browserify: object, options: PluginOptions = {}): void {
  const bundler = browserify as Bundler;
  // browserify adds `basedir: undefined` and `_`, and its command gives `--tsconfig false` as text.
  const own = Object.fromEntries(Object.entries(options).filter(([name, value]) => value !== undefined && name !== '_' && name !== 'basedir'));
  if (own.tsconfig === 'false') own.tsconfig = false;
  const stockResolve = { current: bundler._bresolve };
  replaceWalker(bundler, own, stockResolve);
  // Rows that were written on an earlier tick have gone to the walker that was just replaced.
  if (bundler._ticked) for (const row of bundler._recorded) bundler._mdeps.write(row);
  bundler.on('reset', () => replaceWalker(bundler, own, stockResolve));
}
