// CSS allows an `@import` only at the top, so what stays an import has to move there, with all that gives it its meaning.
import type { Conditions } from '../detect/style/structure';

/** A remote import, or without an address the first mention of a layer. `context` is outermost first. */
export interface HeadItem {
  address?: string;
  context: Conditions[];
}

const EMPTY_SHEET = 'url("data:text/css,")';

function layerOf(context: Conditions[]): string {
  return context.flatMap(({ layer }) => layer ?? []).join('.');
}

function isUnconditional(context: Conditions[]): boolean {
  return context.every(({ supports, media }) => supports === undefined && media === undefined);
}

function importRule({ address = EMPTY_SHEET, context }: HeadItem): string {
  const layer = layerOf(context);
  const supports = context.flatMap(({ supports: condition }) => condition ?? []);
  const [media, ...innerMedia] = new Set(context.flatMap(({ media: query }) => query ?? []));
  // Two media queries cannot always be written as one, so each further one gets an import of its own.
  if (innerMedia.length > 0) {
    const inner = context.map((item) => (item.media === media ? { ...item, media: undefined } : item));
    const absolute = address.replace(/^((?:url\(\s*)?["']?)\/\//i, '$1https://');
    return `@import url("data:text/css,${encodeURIComponent(importRule({ address: absolute, context: inner }))}") ${media};`;
  }
  const condition = supports.length > 1 ? supports.map((item) => `(${item})`).join(' and ') : supports[0];
  return `${['@import', address, layer && `layer(${layer})`, condition && `supports(${condition})`, media].filter(Boolean).join(' ')};`;
}

/** The items are in the order in which a browser would meet them, and end with an import. */
export function headOf(items: HeadItem[]): string {
  // A statement may name layers only before the first import. After it, an empty import does.
  const first = items.findIndex(({ address, context }) => address !== undefined || !isUnconditional(context));
  const layers = [...new Set(items.slice(0, Math.max(0, first)).map(({ context }) => layerOf(context)))];
  const rules = items
    .slice(Math.max(0, first))
    .map((item) => ({ rule: importRule(item), isRemote: item.address !== undefined }));
  const lastUse = new Map(rules.map(({ rule }, index) => [rule, index]));
  const seen = new Set<string>();
  // The first mention ranks a layer, and the last import of a sheet wins; the first may name layers of its own.
  const kept = rules.filter(
    ({ rule, isRemote }, index) =>
      seen.size < seen.add(rule).size || (isRemote && lastUse.get(rule) === index && rules[index - 1].rule !== rule),
  );
  return [...(layers.length > 0 ? [`@layer ${layers.join(', ')};`] : []), ...kept.map(({ rule }) => rule)]
    .map((line) => `${line}\n`)
    .join('');
}
