import { statSync } from 'node:fs';
import path from 'node:path';
import { firstOf, firstUses, listOf, remember } from '../collections';
import { REFERENCE_PACKAGE } from '../detect/script/annotations';
import { readStylesheet } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { describePlace, failure, messageOf, type DepstreamError } from '../errors';
import { mimeOf } from '../files/mime';
import { readBytes, readText, unreadable } from '../files/read';
import type { FileTree } from '../files/tree';
import { isAsset, isMarkup, isStyle, type Language } from '../languages/language';
import { Source } from '../languages/source';
import { languageOf } from '../languages/table';
import { limitsFrom, type Limits } from '../limits';
import { isLocalUrl } from '../paths';
import { didYouMean } from '../resolve/not-found';
import { Project, type ResolveOptions } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { attachmentsOf, findAsset, findSheet, type Attachment } from '../rows/attachments';
import { assertRow, followedDeps, idOfRow, refuseMerged, rowFinder } from '../rows/fields';
import { sourceOfRow } from '../rows/source';
import { Sheets, type Sheet } from '../sheets/sheets';
import type { Warn } from '../types';
import { Pace } from '../walk/pace';
import { foreignRuleIn } from './foreign-rules';
import { sizeOf } from './image';
import { expandLoadPaths, type AssetsOptions } from './manager';
import { sheetsInOrder, type SheetUser } from './sheet-order';
import { addressPattern, urlOf } from './url';

export interface AssetStreamOptions
  extends AssetsOptions, Partial<Limits>, Pick<ResolveOptions, 'alias' | 'tsconfig' | 'preserveSymlinks'> {
  /** Also take string literals in scripts that name an existing file. */
  literals?: boolean;
  /** Warn about a missing asset instead of failing. */
  ignoreMissing?: boolean;
  /** Addresses that a server provides, each with all under it. `*` stands for any text. */
  external?: string | string[];
  signal?: AbortSignal;
}

export interface AssetRow {
  id: string;
  file: string;
  url: string;
  /** The files that refer to it. */
  from: string[];
  mime: string;
  bytes: number;
  width?: number;
  height?: number;
}

/** A file that may refer to assets, or be one. */
interface Referrer extends SheetUser {
  attachments: Attachment[];
}

function isPlainCss({ sheet }: Language): boolean {
  return sheet !== undefined && !sheet.preprocessed;
}

/** Gathers what rows refer to, following the imports of stylesheets on disk. */
export class AssetCollector {
  readonly resolver: Resolver;
  readonly limits: Limits;

  /** Compiled sheets get source maps. */
  sourceMaps = false;
  private readonly compiled = new Map<string, Sheet>();
  private readonly externals: RegExp[];
  private readonly imports = new Map<Sheet, Map<string, Sheet>>();
  private readonly rowReferrers: Referrer[] = [];
  private readonly byFile = new Map<string, Referrer>();
  private readonly importers = new Map<string, Set<string>>();

  constructor(
    private readonly options: AssetStreamOptions,
    readonly warn: Warn,
    tree?: FileTree,
  ) {
    const { basePath, alias, tsconfig, preserveSymlinks } = options;
    this.limits = limitsFrom(options);
    this.externals = listOf(options.external).map(addressPattern);
    this.resolver = new Resolver(
      new Project({ basedir: basePath, loadPaths: expandLoadPaths(options), alias, tsconfig, preserveSymlinks }, tree),
    );
  }

  /** Every file that was read or named, none of which may be overwritten. */
  get sources(): string[] {
    return [...this.byFile.keys()];
  }

  /** After `compile`, the sheets that it was given. */
  get stylesheets(): Sheet[] {
    return [...this.compiled.values()];
  }

  sheetOf(file: string): Sheet {
    return this.compiled.get(file) as Sheet;
  }

  isExternal(url: string): boolean {
    return this.externals.some((pattern) => pattern.test(url));
  }

  add(row: unknown): void {
    assertRow(row);
    refuseMerged(row, 'The search for assets');
    const { file, source, language } = sourceOfRow(row, this.resolver.project.tree, this.limits.maxNesting);
    // A stylesheet that was turned into a script still has its assets on disk.
    const referrer = this.read(file, isStyle(languageOf(file)) && !isStyle(language) ? undefined : source);
    const deps = followedDeps(row);
    const annotated = source?.text.includes(REFERENCE_PACKAGE) && !isStyle(language) ? { source, deps } : undefined;
    this.rowReferrers.push(
      Object.assign(referrer, { id: idOfRow(row), targets: deps.map(([, target]) => target), annotated }),
    );
  }

  /** Makes CSS of the stylesheets among the rows, and of all that they import. Call it before `rows`. */
  async compile(files = sheetsInOrder(this.rowReferrers, this.resolver)): Promise<void> {
    const sheets = new Sheets(this.resolver, this.sourceMaps);
    const sheetOf = (file: string): Promise<Sheet> => sheets.of(file, this.byFile.get(file)?.css);
    for (const file of files) {
      if (!this.byFile.has(file)) this.read(file);
      this.compiled.set(file, await sheetOf(file));
    }
    // The set grows as imports are read.
    const reached = new Set(this.stylesheets);
    for (const sheet of reached) {
      for (const warning of listOf(foreignRuleIn(sheet))) this.warn(warning);
      const imported = remember(this.imports, sheet, () => new Map<string, Sheet>());
      for (const { id, kind, file, ...place } of this.attachmentsIn(sheet)) {
        if (kind === 'style' && file) imported.set(id, await sheetOf(file));
        const referrer = this.byFile.get(sheet.file) ?? this.read(sheet.file);
        if (languageOf(sheet.file).compiler && !referrer.attachments.some((known) => known.id === id))
          referrer.attachments.push({ id, kind, file, ...place, line: 0, column: 0 });
      }
      for (const other of [...sheet.composes, ...imported.values()]) reached.add(other);
    }
    for (const { file, hasStyles } of this.rowReferrers)
      if (hasStyles)
        this.warn({
          code: 'STYLE_NOT_BUNDLED',
          file,
          message: `${file} has styles of its own, which only its compiler can add to a stylesheet`,
        });
  }

  /** The sheet that an import in a compiled one names; nothing for an import that stays. */
  importedBy(sheet: Sheet, id: string): Sheet | undefined {
    return this.imports.get(sheet)?.get(id);
  }

  /** A computed address may start from any of the files that went into a sheet. */
  assetIn({ loaded }: Sheet, url: string): string | undefined {
    return this.isExternal(url) ? undefined : firstOf(loaded, (file) => findAsset(this.resolver, url, file));
  }

  private attachmentsIn(sheet: Sheet): Attachment[] {
    const { imports, urls } = readStylesheet(sheet.css, PLAIN_SHEET);
    const found = [
      ...imports.map(({ edge: { id } }) => ({ id, kind: 'style' as const })),
      ...urls.map(({ url }) => ({ id: url, kind: 'asset' as const })),
    ];
    return firstUses(found, ({ id }) => id)
      .filter(({ id }) => isLocalUrl(id) && !this.isExternal(id))
      .map((item) => {
        const attachment = { ...item, line: 0, column: 0 };
        const file =
          item.kind === 'asset'
            ? this.assetIn(sheet, item.id)
            : firstOf(sheet.loaded, (from) => findSheet(this.resolver, attachment, from, []));
        return { ...attachment, file };
      });
  }

  async *rows(): AsyncGenerator<AssetRow> {
    const pace = new Pace();
    // The map grows as imported stylesheets are read.
    for (const { file, attachments } of this.byFile.values()) {
      while (pace.due()) await pace.turn();
      for (const attachment of attachments) {
        if (attachment.kind !== 'style') continue;
        const sheet = (attachment.file ??= this.besideImporters(file, attachment));
        if (!sheet) continue;
        remember(this.importers, sheet, () => new Set<string>()).add(file);
        if (!this.byFile.has(sheet)) this.read(sheet);
      }
    }
    for (const [file, from] of this.referrers()) {
      while (pace.due()) await pace.turn();
      yield this.describe(file, [...from]);
    }
  }

  private read(file: string, given?: Source): Referrer {
    const { maxFileSize, maxNesting } = this.limits;
    const language = given?.language ?? languageOf(file);
    const text = given?.text ?? (isStyle(language) || isMarkup(language) ? readText(file, maxFileSize, this.warn) : '');
    const source = given ?? new Source(text, language, maxNesting);
    const attachments = attachmentsOf(this.resolver, file, source, this.options).filter(
      ({ id }) => !this.isExternal(id),
    );
    const hasStyles = isMarkup(language) && !language.page && /^\s*<style\b/m.test(text);
    const referrer = { id: file, file, targets: [], attachments, css: language.sheet ? text : undefined, hasStyles };
    this.byFile.set(file, referrer);
    return referrer;
  }

  private referrers(): Map<string, Set<string>> {
    const assets = new Map<string, Set<string>>();
    const fromOf = (asset: string): Set<string> => remember(assets, asset, () => new Set<string>());
    const find = rowFinder(this.rowReferrers);
    for (const referrer of this.byFile.values()) {
      if (isAsset(languageOf(referrer.file))) fromOf(referrer.file);
      for (const target of referrer.targets.map(find))
        if (target && isAsset(languageOf(target.file))) fromOf(target.file).add(referrer.file);
      for (const attachment of referrer.attachments) {
        const file = attachment.file ?? this.besideImporters(referrer.file, attachment);
        if (!file) this.reportMissing(referrer.file, attachment);
        else if (attachment.kind === 'asset') fromOf(file).add(referrer.file);
      }
    }
    return assets;
  }

  /** A preprocessor copies `url()` as it is, so in a partial it is relative to the sheet that is compiled. So may imports be. */
  private besideImporters(partial: string, attachment: Attachment): string | undefined {
    if (isPlainCss(languageOf(partial))) return undefined;
    const above = new Set(this.importers.get(partial));
    return firstOf(above, (importer) => {
      for (const next of this.importers.get(importer) ?? []) above.add(next);
      return attachment.kind === 'asset'
        ? findAsset(this.resolver, attachment.id, importer)
        : findSheet(this.resolver, attachment, partial, [path.dirname(importer)]);
    });
  }

  private reportMissing(file: string, { id, kind, line, column }: Attachment): void {
    const place = { file, line, column };
    const advice = didYouMean(this.resolver.project, id, path.dirname(file));
    const message = `Cannot find the ${kind === 'asset' ? 'asset' : 'stylesheet'} '${id}', used at ${describePlace(place)}${advice}`;
    if (this.options.ignoreMissing) this.warn({ code: 'ASSET_NOT_FOUND', message, file });
    else
      throw failure('ASSET_NOT_FOUND', message, {
        ...place,
        cure: `Correct the path, add a load path (--load-paths), or pass --ignore-missing. If a server provides it, pass --external ${id}`,
      });
  }

  describe(file: string, from: string[]): AssetRow {
    const mime = mimeOf(file);
    let bytes: number;
    try {
      bytes = statSync(file).size;
    } catch (error) {
      throw unreadable(file, error);
    }
    const row = { id: file, file, url: urlOf(file, this.options), from, mime, bytes };
    if (!mime.startsWith('image/')) return row;
    const contents = readBytes(file, this.limits.maxFileSize);
    try {
      return { ...row, ...sizeOf(file, contents) };
    } catch (error) {
      // Sprite sheets and SVG fonts have no size, and that is no fault.
      if (mime !== 'image/svg+xml')
        this.warn({ code: 'UNKNOWN_SIZE', message: `${messageOf(error)}. ${(error as DepstreamError).cure}`, file });
      return row;
    }
  }
}
