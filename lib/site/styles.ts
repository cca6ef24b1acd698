// Joins a site's stylesheets: those of each entry, of each `import()`, and each that a page links.
import path from 'node:path';
import type { AssetCollector } from '../assets/collector';
import { joinStylesheets } from '../assets/join-css';
import { outputName } from '../assets/publish';
import { isLoadedAtOnce } from '../bundle/site/links';
import { getOwn, remember } from '../collections';
import { languageNamed } from '../languages/table';
import { esbuild } from '../libraries';
import { placedReferences } from '../rows/references';
import { compiledMap, encodedMap, rebasedMap, type SourceMap } from '../source-map';
import type { SiteContext } from './context';
import type { Copies } from './copies';
import type { Modules, WalkedFile } from './modules';
import { withExtension, type Outputs } from './outputs';

export const ALL_SHEETS = 'the joined stylesheet';

export class Styles {
  private readonly steps = new Map<string, string[]>();
  private readonly ran = new Map<string, string[]>();
  private readonly joined = new Map<string, Promise<string>>();
  /** With the `css` option, the one list that stands for all. */
  private whole?: string[];

  constructor(
    private readonly context: SiteContext,
    private readonly collector: AssetCollector,
    private readonly modules: Modules,
    private readonly outputs: Outputs,
    private readonly copies: Copies,
  ) {}

  /** `scripts` are the entries and the targets of `import()`, and `linked` the sheets that pages name. */
  async compile(scripts: string[], linked: string[]): Promise<void> {
    const { collector, modules, context } = this;
    for (const [file, { record }] of modules.files)
      if (this.isSheet(file) || context.options.literals) collector.add({ id: file, file, source: record.written });
    const imported = [...new Set(scripts.flatMap((file) => this.sheetsOf(file)))];
    if (context.options.css !== undefined) this.whole = imported;
    try {
      await collector.compile([...imported, ...linked]);
      // That reports what is missing. The assets of a sheet are copied when it is joined.
      for await (const { file, from } of collector.rows())
        if (from.some((referrer) => modules.files.has(referrer) && !this.isSheet(referrer))) this.copies.of(file);
    } finally {
      collector.sources.forEach(context.announce);
    }
  }

  /** The file with the sheets of these entries, if they have any. */
  async filesOf(entries: string[]): Promise<string[]> {
    const sheets = this.whole ?? [...new Set(entries.flatMap((file) => this.sheetsOf(file)))];
    if (sheets.length === 0) return [];
    const first = entries.find((file) => this.sheetsOf(file).length > 0) ?? '';
    return [await this.join(sheets, this.context.options.css, this.whole ? ALL_SHEETS : first)];
  }

  /** A sheet that several targets share has a file apart from their own, so that it applies once and keeps its rank. */
  async lazyFilesOf(entry: string, targets: string[]): Promise<Map<string, string[]>> {
    const loaded = new Set(this.whole ?? this.sheetsOf(entry));
    const lists = new Map(
      targets.map((target) => [target, this.sheetsOf(target).filter((sheet) => !loaded.has(sheet))]),
    );
    const users = new Map<string, string>();
    for (const [target, sheets] of lists)
      for (const sheet of sheets) users.set(sheet, `${users.get(sheet) ?? ''}\0${target}`);
    const files = new Map<string, string[]>();
    for (const [target, sheets] of lists) {
      const runs: string[][] = [];
      for (const [index, sheet] of sheets.entries())
        if (index > 0 && users.get(sheet) === users.get(sheets[index - 1])) runs[runs.length - 1].push(sheet);
        else runs.push([sheet]);
      const names: string[] = [];
      for (const run of runs) names.push(await this.join(run, undefined, run[run.length - 1]));
      files.set(target, names);
    }
    return files;
  }

  /** `given` is the name of an entry that the user has named. */
  linked(file: string, given?: string): Promise<string> {
    return this.join([file], given, file);
  }

  private isSheet(file: string): boolean {
    return Boolean(languageNamed((this.modules.files.get(file) as WalkedFile).record.language).sheet);
  }

  /** What a script runs and names, in that order. Imports are hoisted. */
  private stepsOf(file: string): string[] {
    return remember(this.steps, file, () => {
      const { record, deps } = this.modules.files.get(file) as WalkedFile;
      const { edges, linkage, site } = record;
      const imports = new Map(linkage?.imports.map((id, index) => [id, index - linkage.imports.length - 1]));
      const steps = edges.flatMap((edge) => {
        const { id, offset } = edge;
        const target = getOwn(deps, id);
        const runs = isLoadedAtOnce(edge) || (site?.fetched.includes(id) && !site.lazy.includes(id));
        if (!target || !runs || !this.modules.files.has(target)) return [];
        const isReference = Boolean(site?.references.includes(id));
        return { target, offset: imports.get(id) ?? offset, isReference, isSheet: this.isSheet(target) };
      });
      return placedReferences(steps).map(({ target }) => target);
    });
  }

  /** The sheets of a script and of all that it loads at once, in the order in which they run. */
  private sheetsOf(script: string): string[] {
    return remember(this.ran, script, () => {
      const seen = new Set<string>();
      const sheets: string[] = [];
      for (const stack = [script]; stack.length > 0;) {
        const file = stack.pop() as string;
        if (seen.size === seen.add(file).size) continue;
        if (this.isSheet(file)) sheets.push(file);
        else for (const step of this.stepsOf(file).toReversed()) stack.push(step);
      }
      return sheets;
    });
  }

  private join(sheets: string[], given: string | undefined, namesake: string): Promise<string> {
    const { collector, copies, context } = this;
    return remember(this.joined, JSON.stringify([given, sheets]), async () => {
      const name = given ?? withExtension(outputName(context.base, namesake), '.css');
      const joined = joinStylesheets(
        collector,
        sheets.map((file) => collector.sheetOf(file)),
        (url, sheet) => {
          const file = collector.assetIn(sheet, url);
          return file && copies.addressOf(copies.of(file, url), path.posix.dirname(name));
        },
      );
      const { css, map } = await this.minified(joined.css, context.policy.sourceMaps ? joined.map() : undefined);
      const owner = given === undefined ? sheets.map((file) => path.basename(file)).join() + namesake : namesake;
      return this.outputs.add({
        name,
        contents: Buffer.from(css),
        map: map && rebasedMap(map, context.base, context.base),
        owner,
        isGenerated: given === undefined,
      });
    });
  }

  private async minified(css: string, map: SourceMap | undefined): Promise<{ css: string; map?: SourceMap }> {
    const { production, edition } = this.context.policy;
    if (!production) return { css, map };
    const result = await esbuild().transform(css, {
      loader: 'css',
      minifyWhitespace: true,
      // The shorter forms are too new for the browsers that need ES5.
      minifySyntax: edition !== 5,
      legalComments: 'inline',
      sourcemap: map !== undefined,
      sourcesContent: false,
      logLevel: 'silent',
    });
    return {
      css: result.code,
      map: map && encodedMap(compiledMap(map, JSON.parse(result.map) as SourceMap), result.code),
    };
  }
}
