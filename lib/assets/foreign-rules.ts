import { StyleTokenizer } from '../detect/style/tokens';
import { PLAIN_SHEET } from '../detect/style/syntax';
import { warningAt } from '../errors';
import { languageOf } from '../languages/table';
import { locator } from '../position';
import type { Sheet } from '../sheets/sheets';
import type { Warning } from '../types';

const TAILWIND =
  'tailwind apply theme utility variant variants custom-variant responsive screen plugin config source reference';
const OTHER_PLUGINS =
  'custom-media custom-selector define-mixin add-mixin mixin include extend nest each for if unocss';
const NEEDS_POSTCSS = new Set(`${TAILWIND} ${OTHER_PLUGINS}`.split(' ').map((name) => `@${name}`));

/** Warns of the first directive in a sheet that browsers ignore, and that only a PostCSS plugin understands. */
export function foreignRuleIn({ file, css, names }: Sheet): Warning | undefined {
  const tokens = new StyleTokenizer(css, PLAIN_SHEET);
  for (let token; (token = tokens.next());) {
    const { type, value, start } = token;
    if (type === 'at-word' ? !NEEDS_POSTCSS.has(value) : type !== 'function' || value !== 'theme') continue;
    const isAsWritten = !names && !languageOf(file).compiler;
    const text = `has ${type === 'function' ? 'theme()' : value}, which browsers ignore; run PostCSS on it with -t, as in "Tailwind and PostCSS" in docs/recipes.md`;
    return warningAt('NEEDS_POSTCSS', file, locator(css)(isAsWritten ? start : -1), text);
  }
  return undefined;
}
