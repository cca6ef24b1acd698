import path from 'node:path';
import { remember } from '../collections';
import { readStylesheet, type Span, type StyleImport } from '../detect/style/stylesheet';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { StyleTokenizer } from '../detect/style/tokens';
import { failure, placeIn } from '../errors';
import { withoutByteOrderMark } from '../files/decode';
import { isLocalUrl } from '../paths';
import type { AssetCollector } from './collector';

/** Text to copy, or another sheet to put in its place. */
type Piece = string | { sheet: string };

/** The new address for a `url()` in a sheet, or nothing to leave it alone. */
export type Rewrite = (url: string, sheet: string) => string | undefined;

function quoted(url: string): string {
  return `"${url.replace(/["\\\n\r<]/g, (character) => `\\${character.charCodeAt(0).toString(16)} `)}"`;
}

/** The at-rules that give inlined text the conditions of its `@import`, outermost first. */
function wrappersFor(conditions: string): string[] {
  const tokens = new StyleTokenizer(conditions, PLAIN_SHEET);
  const wrappers: string[] = [];
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (token.type === 'word' && token.value.toLowerCase() === 'layer') {
      wrappers.unshift('@layer');
    } else if (token.type === 'function' && (token.value === 'layer' || token.value === 'supports')) {
      let end = token.end;
      for (let depth = 1, inner; depth > 0 && (inner = tokens.next()); end = inner.start) {
        if (inner.type === 'function' || (inner.type === 'punctuation' && inner.value === '(')) depth++;
        else if (inner.type === 'punctuation' && inner.value === ')') depth--;
      }
      const inside = conditions.slice(token.end, end);
      wrappers.unshift(token.value === 'layer' ? `@layer ${inside}` : `@supports (${inside})`);
    } else {
      return [`@media ${conditions.slice(token.start)}`, ...wrappers];
    }
  }
  return wrappers;
}

class Joiner {
  /** Imports that stay as they are; CSS allows them only at the top. */
  readonly keptImports = new Set<string>();
  private readonly pieces = new Map<string, Piece[]>();

  constructor(
    private readonly collector: AssetCollector,
    private readonly rewrite: Rewrite,
  ) {}

  piecesOf(sheet: string): Piece[] {
    return remember(this.pieces, sheet, () => {
      const source = withoutByteOrderMark(this.collector.cssOf(sheet) ?? '');
      const { imports, urls } = readStylesheet(source, PLAIN_SHEET);
      const edits: (Span & { pieces: Piece[] })[] = imports.map((rule) => ({
        ...rule.rule,
        pieces: this.inline(rule, sheet, source),
      }));
      for (const { url, start, end } of urls) {
        const address = isLocalUrl(url) ? this.rewrite(url, sheet) : undefined;
        if (address !== undefined) edits.push({ start, end, pieces: [`url(${quoted(address)})`] });
      }
      const pieces: Piece[] = [];
      let at = /^@charset\s*["'][^"']*["']\s*;/i.exec(source)?.[0].length ?? 0;
      for (const edit of edits.sort((a, b) => a.start - b.start)) {
        if (edit.start >= at) pieces.push(source.slice(at, edit.start), ...edit.pieces);
        at = Math.max(at, edit.end);
      }
      // A source map comment describes the sheet as it was.
      const tail = source.slice(at).replace(/\/\*# sourceMappingURL=[^*]*\*\/\s*$/, '');
      return [...pieces, tail, tail.endsWith('\n') ? '' : '\n'];
    });
  }

  private inline({ edge, rule, conditions }: StyleImport, sheet: string, source: string): Piece[] {
    const found = this.collector.resolver.resolve(edge, { file: sheet, dir: path.dirname(sheet) });
    if (typeof found !== 'object') {
      this.keptImports.add(`${source.slice(rule.start, rule.end).replace(/;$/, '')};\n`);
      return [];
    }
    if (this.collector.cssOf(found.file) === undefined) {
      throw failure('NOT_PLAIN_CSS', `${sheet} imports ${found.file}, which is not plain CSS`, {
        ...placeIn(sheet, source, edge.offset),
        cure: 'Compile it to CSS first.',
      });
    }
    const wrappers = wrappersFor(conditions);
    return [wrappers.map((wrapper) => `${wrapper} {\n`).join(''), { sheet: found.file }, '}\n'.repeat(wrappers.length)];
  }
}

/** Joins sheets as a browser would apply them: an import counts each time, except where it closes a cycle. */
export function joinStylesheets(collector: AssetCollector, rewrite: Rewrite): string {
  const joiner = new Joiner(collector, rewrite);
  const { maxFileSize } = collector.limits;
  const output: string[] = [];
  const open = new Set<string>();
  const steps: (Piece | { close: string })[] = collector
    .stylesheets()
    .map((sheet) => ({ sheet }))
    .reverse();
  let length = 0;
  for (let step; (step = steps.pop()) !== undefined;) {
    if (typeof step === 'string') {
      if (step !== '') output.push(step);
      // Each step counts for something, so that a thicket of empty imports ends too.
      length += step.length + 8;
    } else if ('close' in step) {
      open.delete(step.close);
    } else if (!open.has(step.sheet)) {
      open.add(step.sheet);
      steps.push({ close: step.sheet });
      for (const piece of joiner.piecesOf(step.sheet).toReversed()) steps.push(piece);
    }
    if (length > maxFileSize) {
      throw failure(
        'LIMIT_EXCEEDED',
        `The joined stylesheet is larger than the maxFileSize limit of ${maxFileSize} bytes`,
        { cure: 'Import shared sheets less often, or raise maxFileSize (--max-file-size).' },
      );
    }
  }
  const css = [...joiner.keptImports].join('') + output.join('');
  return /[^\0-\x7f]/.test(css) ? `@charset "UTF-8";\n${css}` : css;
}
