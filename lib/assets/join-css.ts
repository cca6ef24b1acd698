import { listOf, remember } from '../collections';
import {
  closed,
  readConditions,
  readStructure,
  type Conditions,
  type LayerMention,
  type Namespace,
} from '../detect/style/structure';
import { readStylesheet, type Span } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { failure, warningAt, type ErrorDetails } from '../errors';
import { isLocalUrl } from '../paths';
import { locator } from '../position';
import { quotedUrl } from '../sheets/preprocess';
import type { Sheet } from '../sheets/sheets';
import type { SourceMap } from '../source-map';
import type { AssetCollector } from './collector';
import { headOf, type HeadItem } from './css-head';
import { joinedMap, type Stretch } from './joined-map';
import { namespacesOf } from './namespaces';

/** The new address for a `url()` in a sheet, or nothing to leave it alone. */
export type Rewrite = (url: string, sheet: Sheet) => string | undefined;

interface Import {
  conditions: Conditions;
  /** The sheet to put in its place; missing for one that stays an import. */
  sheet?: Sheet;
  address: string;
  place: ErrorDetails;
}

/** What a sheet is cut into. `rules` marks where it starts to style anything. */
type Piece =
  | string
  | Stretch
  | { namespaces: Namespace[] }
  | { import: Import }
  | { layer: LayerMention; index: number; text: string }
  | { rules: true };

function piecesOf(sheet: Sheet, collector: AssetCollector, rewrite: Rewrite): Piece[] {
  // A source map comment describes the sheet as it was.
  const source = closed(sheet.css.replace(/\/\*# sourceMappingURL=[^*]*\*\/\s*$/, ''));
  const { imports, urls } = readStylesheet(source, PLAIN_SHEET);
  const { layers, namespaces, importsEnd, firstRule, strayBraces } = readStructure(source);
  const locate = locator(source);
  const edits: (Span & { pieces: Piece[] })[] = [
    ...layers.map((layer, index) => ({
      ...layer,
      pieces: [{ layer, index, text: source.slice(layer.start, layer.end) }],
    })),
    ...namespaces.map((span) => ({ ...span, pieces: [{ namespaces }] })),
    // It spoils the next rule, as it does in a browser, but must not close a block of ours.
    ...strayBraces.map((start) => ({ start, end: start + 1, pieces: [')'] })),
  ];
  if (firstRule < Infinity) edits.unshift({ start: firstRule, end: firstRule, pieces: [{ rules: true }] });
  for (const { edge, rule, conditions } of imports) {
    const position = sheet.loaded.length > 1 ? { line: 0, column: 0 } : locate(edge.offset);
    const address = source.slice(edge.offset, rule.end).replace(/;$/, '').trimEnd();
    const found = {
      conditions: readConditions(conditions),
      sheet: collector.importedBy(sheet, edge.id),
      address: address.slice(0, address.length - conditions.length).trim(),
      place: { file: sheet.file, ...position },
    };
    const isIgnored = rule.start >= importsEnd;
    if (isIgnored)
      collector.warn(
        warningAt(
          'IMPORT_IGNORED',
          sheet.file,
          position,
          `imports '${edge.id}' after other rules, where a browser ignores it; move it to the top`,
        ),
      );
    edits.push({ ...rule, pieces: isIgnored ? [] : [{ import: found }] });
  }
  for (const { url, start, end } of urls) {
    const address = isLocalUrl(url) ? rewrite(url, sheet) : undefined;
    if (address !== undefined) edits.push({ start, end, pieces: [quotedUrl(address)] });
  }
  const pieces: Piece[] = sheet.composes.map((other) => ({
    import: { conditions: {}, sheet: other, address: '', place: {} },
  }));
  let at = /^@charset\s*["'][^"']*["']\s*;/i.exec(source)?.[0].length ?? 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start >= at) pieces.push({ text: source.slice(at, edit.start), sheet, offset: at }, ...edit.pieces);
    at = Math.max(at, edit.end);
  }
  return [...pieces, { text: source.slice(at), sheet, offset: at }, source.slice(at).endsWith('\n') ? '' : '\n'];
}

/** The at-rules that give inlined text the conditions of its `@import`, outermost first. */
function wrappersFor({ layer, supports, media }: Conditions): string[] {
  return listOf([
    media && `@media ${media}`,
    supports && `@supports (${supports})`,
    layer !== undefined && `@layer ${layer}`.trim(),
  ]).map(String);
}

/** One inclusion of a sheet. */
interface Frame {
  sheet?: Sheet;
  pieces: Piece[];
  next: number;
  context: Conditions[];
  closing: string;
  /** The name of each of its layers' blocks. */
  layerNames: Map<number, string>;
}

class Joiner {
  private readonly output: Stretch[] = [];
  private readonly namespaces = new Map<Sheet, Namespace[]>();
  private readonly styling = new Set<Sheet>();
  private readonly head: (HeadItem & { statement?: number })[] = [];
  private readonly pieces = new Map<Sheet, Piece[]>();
  private readonly open = new Set<Sheet | undefined>();
  private readonly modules = new Set<Sheet>();
  private readonly frames: Frame[] = [];
  private length = 0;
  private unnamedLayers = 0;

  constructor(
    private readonly collector: AssetCollector,
    private readonly rewrite: Rewrite,
    /** A layer can only be ranked from the top if it has a name. */
    private readonly namesLayers: boolean,
  ) {}

  join(sheets: Sheet[]): { stretches: Stretch[]; needsNames: boolean } {
    const { maxFileSize } = this.collector.limits;
    const pieces = sheets.map((sheet): Piece => ({ import: { conditions: {}, sheet, address: '', place: {} } }));
    this.frames.push({ pieces, next: 0, context: [], closing: '', layerNames: new Map() });
    for (let frame; (frame = this.frames.at(-1));) {
      if (frame.next < frame.pieces.length) this.take(frame.pieces[frame.next++], frame);
      else {
        this.write(frame.closing);
        this.open.delete(this.frames.pop()?.sheet);
      }
      if (this.length <= maxFileSize) continue;
      throw failure(
        'LIMIT_EXCEEDED',
        `The joined stylesheet is larger than the maxFileSize limit of ${maxFileSize} bytes`,
        { cure: 'Import shared sheets less often, or raise maxFileSize (--max-file-size).' },
      );
    }
    const head = this.head.slice(0, this.head.findLastIndex(({ address }) => address !== undefined) + 1);
    for (const { statement } of head) if (statement !== undefined) this.output[statement] = { text: '' };
    const namespaces = namespacesOf(this.namespaces, this.styling, this.collector.warn);
    return {
      stretches: [{ text: headOf(head) + namespaces }, ...this.output],
      needsNames: head.some(({ context }) => context.some(({ layer }) => layer === '')),
    };
  }

  private write(given: string | Stretch): void {
    const stretch = typeof given === 'string' ? { text: given } : given;
    this.output.push(stretch);
    // Each step counts for something, so that a thicket of empty imports ends too.
    this.length += stretch.text.length + 8;
  }

  private take(piece: Piece, frame: Frame): void {
    if (typeof piece === 'string') this.write(piece);
    else if ('rules' in piece) this.styling.add(frame.sheet as Sheet);
    else if ('namespaces' in piece) this.namespaces.set(frame.sheet as Sheet, piece.namespaces);
    else if ('import' in piece) this.include(piece.import, frame);
    else if (!('layer' in piece)) this.write(piece);
    else {
      const { layer, index, text } = piece;
      const names = layer.names.map((name) => this.named(name));
      frame.layerNames.set(index, names[0]);
      const around = layer.within.map((item) =>
        typeof item === 'number' ? { layer: frame.layerNames.get(item) } : item,
      );
      const statement = layer.isStatement ? this.output.length : undefined;
      for (const name of names) this.head.push({ context: [...frame.context, ...around, { layer: name }], statement });
      this.write(names[0] === layer.names[0] ? text : `${text} ${names[0]}`);
    }
  }

  private named(layer: string): string {
    return layer === '' && this.namesLayers ? `unnamed-layer-${++this.unnamedLayers}` : layer;
  }

  private include({ sheet, conditions: written, address, place }: Import, frame: Frame): void {
    const conditions = written.layer === undefined ? written : { ...written, layer: this.named(written.layer) };
    const context = Object.keys(conditions).length > 0 ? [...frame.context, conditions] : frame.context;
    if (!sheet) {
      this.head.push({ address, context });
      const text = `imports ${address}, which has to move to the top, so the rules that came before it now win over its own; import it first`;
      if (this.styling.size > 0)
        this.collector.warn(
          warningAt('IMPORT_MOVED', place.file ?? '', { line: place.line ?? 0, column: place.column ?? 0 }, text),
        );
      return;
    }
    if (conditions.layer !== undefined) this.head.push({ context });
    // A CSS module counts once, so that a later use does not undo what builds on it.
    const isRepeated =
      this.open.has(sheet) ||
      (sheet.names && context.length === 0 && this.modules.size === this.modules.add(sheet).size);
    const wrappers = wrappersFor(conditions);
    this.write(wrappers.map((wrapper) => `${wrapper} {\n`).join(''));
    const pieces = isRepeated ? [] : remember(this.pieces, sheet, () => piecesOf(sheet, this.collector, this.rewrite));
    this.frames.push({
      sheet: isRepeated ? undefined : sheet,
      pieces,
      next: 0,
      context,
      closing: '}\n'.repeat(wrappers.length),
      layerNames: new Map(),
    });
    if (!isRepeated) this.open.add(sheet);
  }
}

/** Joins sheets as a browser would apply them: an import counts each time, except where it closes a cycle. */
export function joinStylesheets(
  collector: AssetCollector,
  sheets: Sheet[],
  rewrite: Rewrite,
): { css: string; map(): SourceMap } {
  const first = new Joiner(collector, rewrite, false).join(sheets);
  const { stretches } = first.needsNames ? new Joiner(collector, rewrite, true).join(sheets) : first;
  if (stretches.some(({ text }) => /[^\0-\x7f]/.test(text))) stretches.unshift({ text: '@charset "UTF-8";\n' });
  const css = stretches.map(({ text }) => text).join('');
  return { css, map: () => joinedMap(stretches, css) };
}
