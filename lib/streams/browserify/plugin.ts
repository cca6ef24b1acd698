import type { EventEmitter } from 'node:events';
import type { Duplex, Transform } from 'node:stream';
import type { FileRecord } from '../../describe/record';
import { PLAIN_SCRIPT } from '../../detect/script/dialect';
import { Script, compilesAsFunction } from '../../detect/script/script';
import { failure, inFile, type DepstreamError } from '../../errors';
import { languageOf } from '../../languages/table';
import { transformedSource } from '../../languages/transformed';
import { through2 } from '../../libraries';
import { limitsFrom } from '../../limits';
import type { Packer } from '../../policy';
import { cannotFind } from '../../resolve/not-found';
import { Project } from '../../resolve/project';
import type { Resolver } from '../../resolve/resolver';
import { needsRowsOfFiles } from '../../rows/fields';
import type { ModuleRow } from '../../types';
import type { Parent, ResolveHook, WalkOptions } from '../../walk/options';
import type { Extensions } from '../../walk/extensions';
import { DepsStream } from '../../walk/stream';
import { Externals, type LeftOut } from './externals';
import { NodeGlobals } from './globals';
import { MapJoiner } from './map-joiner';
import { readPluginOptions, type PluginOptions } from './options';
import { annotate, relayWarnings } from './reporting';
import { Configuration } from './watch';

interface Stage {
  length: number;
  get(index: number): Transform;
  indexOf(stream: unknown): number;
  splice(index: number, count: number, ...streams: unknown[]): unknown;
}

/** The parts of a browserify instance that the plugin works with. */
interface Bundler extends EventEmitter, LeftOut {
  pipeline: Duplex & { get(label: string): Stage };
  _mdeps: Duplex & { options: WalkOptions };
  _bpack: unknown;
  _bresolve: ResolveHook;
  _recorded: unknown[];
  _ticked: boolean;
  _ignore: string[];
}

const PACKER: Packer = { definesProcess: true, wrapsJson: true, stripsShebang: true, checksSyntax: true };

/** browserify's own check parses every file with a parser that stops at ES2020. V8 is current, and much faster. */
function syntaxCheck(checked: Map<string, string>, maxNesting: number): unknown {
  return through2().objectTransform(async (row: ModuleRow) => {
    const { file, source } = row;
    if (row.merged || checked.get(file) === source || compilesAsFunction(source)) {
      checked.set(file, source);
      return row;
    }
    try {
      inFile(file, source, () => new Script(source, PLAIN_SCRIPT, maxNesting).tree());
    } catch (error) {
      throw annotate(error as DepstreamError);
    }
    const cure = 'Take it out of noParse, or add a transform for it.';
    throw annotate(failure('PARSE_ERROR', `Parsing file ${file}: it is not a CommonJS module`, { file, cure }));
  });
}

/** browserify takes every .json row for JSON, even one that a transform has turned into a script. */
function letScriptsPass(jsonStage: Transform, maxNesting: number): void {
  const wrap = jsonStage._transform.bind(jsonStage);
  jsonStage._transform = (row: ModuleRow, encoding, callback) => {
    const isScript = transformedSource(String(row.source), languageOf(String(row.file)), maxNesting).script;
    return isScript ? callback(null, row) : wrap(row, encoding, callback);
  };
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
  private readonly configuration = new Configuration();
  private readonly maps = new MapJoiner();
  /** By their files, the sources that are known to be valid. */
  private readonly checked = new Map<string, string>();

  constructor(
    private readonly bundler: Bundler,
    private readonly options: WalkOptions,
    private readonly complaints: string[],
  ) {
    this.replaceable = bundler._bresolve;
  }

  replaceWalker(): void {
    const { bundler } = this;
    const { pipeline, _mdeps: original } = bundler;
    const { resolve: wrapper, ...inherited } = original.options;
    const options = withBrowserField({ ...inherited, ...this.options, commonjs: true });
    const { modules = {} } = inherited;
    // browserify keeps this shim under a private name.
    if (modules._process) modules['node:process'] ??= modules._process;
    if (this.options.modules) options.modules = Object.assign(modules, this.options.modules);
    let externals: Externals;
    const useResolver = (resolver: Resolver): void => {
      externals = new Externals(bundler, resolver);
      walker.options.resolve = wrapper && this.hookThrough(wrapper, resolver);
      if (modules._process && !resolver.project.installed('process', resolver.project.basedir))
        modules.process ??= modules._process;
      if (options.cache) this.watchConfiguration(walker, resolver.project);
    };
    const shapeRow = (row: ModuleRow, { checked }: FileRecord): ModuleRow => {
      if (checked) this.checked.set(row.file, row.source);
      return row;
    };
    const globalsTransform = new NodeGlobals(options);
    const packer: Packer = { ...PACKER, globals: globalsTransform.names };
    const extensions: Extensions = {
      overrulesFilter: (edge, origin) => externals.isOwnFile(edge, origin),
      leavesOut: (from, id, file) => externals.leavesOut(from, id, file),
      globalsTransform,
      beforeWalk: () => {
        // tinyify and its kin add to these stages.
        const hasRewriter = !this.isBrowserPack() || pipeline.get('label').length > 1;
        const entries = (bundler._recorded as { entry?: boolean }[]).filter(({ entry }) => entry);
        if (options.production === true && (options.exposeAll || (hasRewriter && entries.length > 1)))
          throw needsRowsOfFiles(
            options.exposeAll ? 'exposeAll' : 'A plugin that takes several entries apart, such as factor-bundle,',
          );
        packer.parsesRows = hasRewriter && options.target === undefined;
      },
      useResolver,
      shapeRow,
      packer,
      takesRealEntries: true,
    };
    const walker = new DepsStream(undefined, options, extensions);
    for (const event of ['file', 'package', 'transform']) {
      walker.on(event, (...values: unknown[]) => {
        pipeline.emit(event, ...values);
        bundler.emit(event, ...values);
      });
    }
    walker.prependListener('error', annotate);
    const warn = relayWarnings(walker, [pipeline, bundler], options.builtins === false);
    walker.once('finish', () => {
      for (const message of this.complaints) warn({ code: 'UNKNOWN_OPTION', file: walker.top.basedir, message });
    });
    const stage = pipeline.get('deps');
    stage.splice(stage.indexOf(original), 1, walker);
    bundler._mdeps = walker;
    const { maxNesting } = limitsFrom(options);
    pipeline.get('syntax').splice(0, 1, syntaxCheck(this.checked, maxNesting));
    letScriptsPass(pipeline.get('json').get(0), maxNesting);
    pipeline.get('emit-deps').splice(
      0,
      0,
      through2().objectTransform(async (row: ModuleRow) => externals.named(row)),
    );
    if (options.debug) this.joinMaps();
  }

  private isBrowserPack(): boolean {
    const pack = this.bundler.pipeline.get('pack');
    return pack.length === 1 && pack.get(0) === this.bundler._bpack;
  }

  /** Another plugin may put its own packer in, or a stream that needs the rows' maps. Then nothing is done. */
  private joinMaps(): void {
    const [debug, wrap] = ['debug', 'wrap'].map((label) => this.bundler.pipeline.get(label));

    const [before, after] = this.maps.streams(
      () => debug.get(debug.length - 1) === before && this.isBrowserPack() && wrap.get(0) === after,
    );
    debug.splice(debug.length, 0, before);
    wrap.splice(0, 0, after);
  }

  /** watchify watches whatever is announced as a file. */
  private watchConfiguration(walker: DepsStream, project: Project): void {
    this.configuration.emptyIfChanged(walker.options.cache, walker.options.packageCache);
    const announce = (): void => {
      for (const file of this.configuration.note(project)) this.bundler.emit('file', file, file);
    };
    walker.prependListener('end', announce).prependListener('error', announce);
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
export function browserifyPlugin(browserify: object, given: PluginOptions = {}): void {
  const bundler = browserify as Bundler;
  const { options, complaints } = readPluginOptions(given);
  const plugin = new Plugin(bundler, options, complaints);
  plugin.replaceWalker();
  // Rows that were written on an earlier tick have gone to the walker that was just replaced.
  if (bundler._ticked) for (const row of bundler._recorded) bundler._mdeps.write(row);
  bundler.on('reset', () => plugin.replaceWalker());
}
