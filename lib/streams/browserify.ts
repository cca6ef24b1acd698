import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import { parse } from '../detect/script/parse';
import { failure, inFile } from '../errors';
import { through2 } from '../libraries';
import { limitsFrom, type Limits } from '../limits';
import { cannotFind } from '../resolve/not-found';
import type { Resolver } from '../resolve/resolver';
import type { Packer, TransformSpec } from '../transform/types';
import type { ModuleRow } from '../types';
import type { Parent, ResolveHook, WalkOptions } from '../walk/options';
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

export type PluginOptions = Pick<WalkOptions, 'alias' | 'conditions' | 'tsconfig' | 'follow' | 'strict' | keyof Limits>;

// browserify's own parser stops at ES2020.
const PACKER: Packer = { target: 'es2020', definesProcess: true, wrapsJson: true };

/** browserify's transform that inserts `process`, `Buffer` and the like; its parser reads only CommonJS. */
function insertsGlobals(spec: TransformSpec): boolean {
  return Array.isArray(spec) && typeof spec[0] === 'function' && spec[0].name === 'globalTr';
}

/** browserify's own check parses every file with a parser that stops at ES2020. V8 is current, and much faster. */
function syntaxCheck(maxNesting: number): unknown {
  return through2().objectTransform(async (row: ModuleRow) => {
    const { file, source } = row;
    if (compilesAsCommonJs(source)) return row;
    inFile(file, source, () => parse({ source, dialect: PLAIN_SCRIPT, maxNesting }));
    throw failure('PARSE_ERROR', `Parsing file ${file}: it is not a CommonJS module`, {
      file,
      cure: 'Take it out of noParse, or add a transform for it.',
    });
  });
}

/** browserify's `browserField` may name another field to read in place of `browser`. */
function withBrowserField(options: WalkOptions): WalkOptions {
  const { packageFilter = (pkg) => pkg } = options;
  const field: unknown = options.browserField;
  if (typeof field !== 'string') return options;
  return {
    ...options,
    packageFilter: (pkg, dir) => packageFilter({ ...pkg, browser: pkg[field] ?? pkg.browser }, dir),
  };
}

class Plugin {
  /** The lookup that this plugin may replace; any other was put there by another plugin, and stays the authority. */
  private replaceable: ResolveHook;

  constructor(
    private readonly bundler: Bundler,
    private readonly options: PluginOptions,
  ) {
    this.replaceable = bundler._bresolve;
  }

  replaceWalker(): void {
    const { bundler } = this;
    const { pipeline, _mdeps: original } = bundler;
    const { resolve: wrapper, ...inherited } = original.options;
    const options = withBrowserField({ ...inherited, ...this.options, commonjs: true });
    const useResolver = (resolver: Resolver): void => {
      walker.options.resolve = wrapper && this.hookThrough(wrapper, resolver);
    };
    const walker = new DepsStream(undefined, options, {
      runsAfterLowering: insertsGlobals,
      useResolver,
      packer: PACKER,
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

  /** browserify's wrapper costs a realpath for every edge, so it is only used when it has files to ignore or leave out. */
  private hookThrough(wrapper: ResolveHook, resolver: Resolver): ResolveHook | undefined {
    const { bundler } = this;
    if (bundler._bresolve !== this.replaceable) return wrapper;
    // The wrapper has no way to say "not a file", as for a URL or a module of types.
    const notFiles = new WeakSet<Parent>();
    bundler._bresolve = this.replaceable = (id, parent, callback) => {
      const found = resolver.find(
        { id, kind: parent.kind ?? 'require' },
        { file: parent.filename, dir: parent.basedir },
      );
      if (found instanceof Error) return callback(found);
      if (typeof found === 'object') return callback(null, found.linkPath ?? found.file, resolver.packageOf(found));
      notFiles.add(parent);
      callback(cannotFind(id, parent.filename));
    };
    if (bundler._ignore.length + bundler._external.length + bundler._exclude.length === 0) return undefined;
    return (id, parent, callback) =>
      wrapper(id, parent, (...answer) => (notFiles.has(parent) ? callback(null, false) : callback(...answer)));
  }
}

/** Puts our walker, resolver and lowering into an ordinary browserify. */
export function browserifyPlugin(browserify: object, options: PluginOptions = {}): void {
  const bundler = browserify as Bundler;
  // browserify adds `basedir` and `_`, and its command gives `--tsconfig false` as text.
  const own = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== undefined && name !== '_' && name !== 'basedir'),
  );
  if (own.tsconfig === 'false') own.tsconfig = false;
  const plugin = new Plugin(bundler, own);
  plugin.replaceWalker();
  // Rows that were written on an earlier tick have gone to the walker that was just replaced.
  if (bundler._ticked) for (const row of bundler._recorded) bundler._mdeps.write(row);
  bundler.on('reset', () => plugin.replaceWalker());
}
