// `@namespace` counts only at the top of a sheet, and then for all of it.
import type { Namespace } from '../detect/style/structure';
import { warningAt } from '../errors';
import { locator } from '../position';
import type { Sheet } from '../sheets/sheets';
import type { Warn } from '../types';

/** The rules for the top of a joined sheet. `styling` are the sheets that have rules of their own. */
export function namespacesOf(declared: Map<Sheet, Namespace[]>, styling: Set<Sheet>, warn: Warn): string {
  const kept = new Map<string, string>();
  const bare = (address: string): string => address.replace(/^url\(\s*|\s*\)$|["']/gi, '');
  for (const [sheet, namespaces] of declared) {
    for (const { prefix, address, start } of new Map(namespaces.map((item) => [item.prefix, item])).values()) {
      const has = (other: Sheet): boolean =>
        Boolean(declared.get(other)?.some((item) => !item.prefix && bare(item.address) === bare(address)));
      const fits = prefix ? bare(kept.get(prefix) ?? address) === bare(address) : [...styling].every(has);
      const text = prefix
        ? `gives the prefix '${prefix}' another @namespace than an earlier sheet, and loses it in the joined one; rename the prefix`
        : 'has a default @namespace, which in the joined sheet would hold for the others too, and is left out; give it a prefix';
      if (fits) kept.set(prefix, address);
      else
        warn(warningAt('NAMESPACE_LOST', sheet.file, locator(sheet.css)(sheet.loaded.length > 1 ? -1 : start), text));
    }
  }
  return Array.from(kept, ([prefix, address]) => `@namespace ${prefix && `${prefix} `}${address};\n`).join('');
}
