import type { Language } from '../languages/language';
import { knownLanguageOf } from '../languages/table';

const QUOTED = /^(?:.?["']|.?url\(\s*["'])/is;
const IN_SRCSET = /srcset\s*=\s*["'][^"']*$/i;
const LOOK_BACK = 2000;

/**
 * Anna's callers get what a file names by sort, not by place: attributes, `srcset`, scripts, then stylesheets.
 * With `quotedFirst`, a stylesheet's quoted addresses come before its bare ones.
 */
export function inAnnaOrder<Item extends { offset: number }>(
  items: Item[],
  source: string,
  language: Language,
  quotedFirst = false,
): Item[] {
  const blocks = language.outline?.(source, knownLanguageOf).blocks ?? [{ source, language, offset: 0 }];
  const rankOf = (at: number): number => {
    const block = blocks.find(({ offset, source: text }) => at >= offset && at < offset + text.length);
    if (!block) return IN_SRCSET.test(source.slice(Math.max(0, at - LOOK_BACK), at + 1)) ? 1 : 0;
    if (!block.language.sheet) return 2;
    return quotedFirst && !QUOTED.test(source.slice(Math.max(0, at - 1), at + 16)) ? 4 : 3;
  };
  return items
    .map((item) => ({ item, rank: rankOf(item.offset) }))
    .sort((a, b) => a.rank - b.rank || a.item.offset - b.item.offset)
    .map(({ item }) => item);
}
