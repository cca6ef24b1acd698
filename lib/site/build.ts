// From entries to the files of a site. Nothing is written here, so a failure leaves nothing behind.
import path from 'node:path';
import { AssetCollector } from '../assets/collector';
import { MANIFEST, manifestOf, outputName, type EntryLinks } from '../assets/publish';
import { isRecord, setOwn } from '../collections';
import type { Script } from '../detect/script/script';
import { badOption } from '../errors';
import { readBytes } from '../files/read';
import { limitsFrom } from '../limits';
import { commonFolder, isInstalled, relativeSlashed } from '../paths';
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { encodedMap, rebasedMap } from '../source-map';
import type { WalkHost } from '../walk/context';
import { checkOptions } from '../walk/options';
import { policyOf } from '../walk/policy';
import type { Walk } from '../walk/walk';
import type { BundleOptions, SiteContext } from './context';
import { Copies } from './copies';
import { Entries, type Entry } from './entries';
import { Modules } from './modules';
import { Outputs, withExtension, type OutputFile } from './outputs';
import { scriptBytes } from './pack';
import { PageWriter, type Built } from './page-writer';
import { Scripts } from './scripts';
import { split } from './split';
import { ALL_SHEETS, Styles } from './styles';

export function checkBundleOptions(options: BundleOptions): void {
  checkOptions({ ...options, commonjs: true });
  const { inline = 0, css } = options;
  if (typeof inline !== 'number' || !(inline >= 0)) throw badOption('inline', 'a number of bytes', inline);
  for (const name of ['baseUrl', 'basePath', 'css'] as const)
    if (typeof (options[name] ?? '') !== 'string') throw badOption(name, 'a string', options[name]);
  if (css !== undefined && (path.win32.isAbsolute(css) || /^$|(?:^|[/\\])\.\.(?:[/\\]|$)/.test(css)))
    throw badOption('css', 'a name inside the output folder', css);
}

/** One build. It has the walker's events, with `file` for all that it reads. */
export class SiteBuild {
  /** Every file that was read. */
  readonly sources = new Set<string>();
  private readonly context: SiteContext;
  private readonly host: WalkHost;
  private readonly outputs: Outputs;
  private readonly copies: Copies;
  private readonly entries: Entries;
  private readonly modules: Modules;
  private readonly styles: Styles;
  private walk?: Walk;

  constructor(
    private readonly given: Entry[],
    options: BundleOptions,
    host: WalkHost,
  ) {
    const project = new Project(options);
    const resolver = new Resolver(project, { goal: 'bundle' });
    const emit: WalkHost['emit'] = (event, first, ...more) => {
      if (event === 'file' && this.sources.size === this.sources.add(first as string).size) return false;
      return host.emit(event, event === 'warning' ? this.aboutUsersFile(first) : first, ...more);
    };
    this.host = { emit, abort: (error) => host.abort(this.aboutUsersFile(error)) };
    const context: SiteContext = (this.context = {
      options: { ...options, css: options.css && path.posix.normalize(options.css.replaceAll(path.sep, '/')) },
      policy: policyOf({ ...options, commonjs: true }, {}),
      limits: limitsFrom(options),
      resolver,
      base: resolver.realFile(commonFolder(given.map(({ base }) => base))),
      warn: (warning) => void emit('warning', warning),
      announce: (file) => void emit('file', file, file),
    });
    const collector = new AssetCollector({ ...options, basePath: project.basedir }, context.warn, project.tree);
    collector.sourceMaps = context.policy.sourceMaps;
    this.outputs = new Outputs(options);
    this.copies = new Copies(context, collector, this.outputs);
    this.entries = new Entries(context, this.copies);
    this.modules = new Modules(context, (url) => collector.isExternal(url));
    this.styles = new Styles(context, collector, this.modules, this.outputs, this.copies);
  }

  /** Whatever names another file comes after it, so the files can be written in this order. */
  async run(): Promise<OutputFile[]> {
    try {
      await this.entries.read(this.given);
      await this.modules.walk(this.entries.roots, this.host, (walk) => (this.walk = walk));
      await this.write();
      return this.outputs.files;
    } catch (error) {
      throw this.aboutUsersFile(error);
    } finally {
      const { tsconfigs, packages } = this.context.resolver.project;
      [...tsconfigs.files, ...packages.files].filter((file) => !isInstalled(file)).forEach(this.context.announce);
      this.stop();
    }
  }

  stop(): void {
    this.walk?.stop();
  }

  /** An error or a warning in an inline script is about its page. */
  private aboutUsersFile<T>(thing: T): T {
    if (!isRecord(thing)) return thing;
    const { madeUp } = this.entries;
    if (Array.isArray(thing.chain))
      Reflect.set(
        thing,
        'chain',
        thing.chain.map((file: string) => madeUp.get(file) ?? file),
      );
    for (const [name, file] of madeUp)
      for (const field of ['file', 'message', 'stack']) {
        const text = thing[field];
        const mended = typeof text === 'string' ? text.split(name).join(file) : text;
        if (mended !== text) Reflect.set(thing, field, mended);
      }
    return thing;
  }

  private async write(): Promise<void> {
    const { context, entries, modules, outputs, styles, copies } = this;
    outputs.reserve(MANIFEST, 'the manifest', true);
    for (const { name, file } of entries.pages.values()) outputs.reserve(name, file);
    const { hash, css } = context.options;
    if (!hash) for (const { name, file } of entries.named) outputs.reserve(name, modules.fileOf(file));
    if (!hash && css) outputs.reserve(css, ALL_SHEETS);
    const built = await this.writeLinked();
    const links: Record<string, EntryLinks> = {};
    const note = (file: string, scripts: string[], sheets: string[]): void => {
      const addresses = (names: string[]): string[] => [...new Set(names)].map((name) => outputs.addressOf(name));
      const { resolver } = context;
      setOwn(links, relativeSlashed(resolver.realFile(resolver.project.basedir), file), {
        scripts: addresses(scripts),
        styles: addresses(sheets),
      });
    };
    for (const { file, isSheet } of entries.named)
      if (isSheet) note(file, [], [built.sheetOf(file)]);
      else note(file, built.scriptsOf(file), await styles.filesOf([modules.fileOf(file)]));
    const pages: OutputFile[] = [];
    for (const page of entries.pages.values()) {
      const scripts = page.links.flatMap((link) => ('entry' in link && link.entry ? modules.fileOf(link.entry) : []));
      const writer = new PageWriter(page, outputs, copies, built);
      pages.push({ name: page.name, contents: writer.write(scripts.length > 0 ? await styles.filesOf(scripts) : []) });
      note(page.file, writer.scripts, writer.styles);
    }
    for (const page of pages) outputs.addAsNamed(page);
    outputs.addAsNamed({ name: MANIFEST, contents: Buffer.from(manifestOf(copies.all, undefined, links)) });
  }

  /** The scripts and stylesheets that pages and servers link. */
  private async writeLinked(): Promise<Built> {
    const { context, entries, modules, outputs, styles, copies } = this;
    const roots = [...entries.roots.values()];
    const filesOf = (wanted: boolean): string[] => [
      ...new Set(roots.flatMap(({ file, isSheet = false }) => (isSheet === wanted ? modules.fileOf(file) : []))),
    ];
    const given = new Map(entries.named.map(({ file, name }) => [modules.fileOf(file), name]));
    const plans = split(modules, filesOf(false));
    await styles.compile(
      [...plans.keys(), ...[...plans.values()].flatMap(({ lazy }) => [...lazy.keys()])],
      filesOf(true),
    );
    const sheets = new Map<string, string>();
    const classics = new Map<string, string>();
    const bundles = new Map<string, string[]>();
    for (const file of filesOf(true)) sheets.set(file, await styles.linked(file, given.get(file)));
    for (const [file, classic] of entries.classics)
      if (!(await classic).isModule) classics.set(file, this.writeClassic(file, (await classic).script));
    const scripts = new Scripts(context, modules, outputs, copies, styles);
    for (const [file, plan] of plans) bundles.set(file, await scripts.entry(file, plan, given.get(file)));
    await scripts.packWorkers();
    return {
      scriptsOf: (entry) => bundles.get(modules.fileOf(entry)) as string[],
      classicOf: (file) => classics.get(file) as string,
      sheetOf: (file) => sheets.get(modules.fileOf(file)) as string,
      pageOf: (file) => entries.pages.get(file)?.name as string,
    };
  }

  private writeClassic(file: string, script: Script | undefined): string {
    const { base, limits } = this.context;
    const map = script?.map && encodedMap(script.map, script.source);
    return this.outputs.add({
      name: withExtension(outputName(base, file), '.js'),
      contents: script ? scriptBytes(script.source.replace(/\n?$/, '\n')) : readBytes(file, limits.maxFileSize),
      map: map && rebasedMap(map, path.dirname(file), base),
      owner: `the script ${file}`,
      isGenerated: true,
    });
  }
}
