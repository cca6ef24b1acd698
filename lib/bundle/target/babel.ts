// Babel writes the older editions. esbuild and SWC are faster, and change the meaning of ordinary loops and awaits.
import type { PluginItem } from '@babel/core';
import { remember } from '../../collections';
import type { Script } from '../../detect/script/script';
import { SourceError, messageOf } from '../../errors';
import { babel } from '../../libraries';
import type { Edition } from '../../policy';
import { mendsFor } from './mends';
import { guardNames, type NameReport } from './names';

/** Babel remembers its work on a list of plugins by the list's identity. */
const pluginLists = new Map<Edition, PluginItem[]>();

function pluginsFor(edition: Edition): PluginItem[] {
  const newer = Object.entries(babel().PLUGINS).filter(([year]) => Number(year) > edition);
  return [guardNames, ...mendsFor(edition), ...newer.reverse().flatMap(([, plugins]) => plugins)];
}

export function compileDown(script: Script, edition: Edition): NameReport & { compiled: Script } {
  try {
    const result = babel().transformSync(script.source, {
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      sourceType: 'script',
      parserOpts: { allowReturnOutsideFunction: true, allowNewTargetOutsideFunction: true },
      plugins: remember(pluginLists, edition, pluginsFor),
      sourceMaps: script.map !== undefined,
      compact: false,
      highlightCode: false,
      // Babel's own helpers have no comment that matters, and moving comments takes a tenth of its time.
      shouldPrintComment: (text) => /^!|@(?:license|preserve)\b|[#@]__PURE__/.test(text),
    });
    return { ...(result?.metadata as NameReport), compiled: script.compiled(result?.code ?? '', result?.map) };
  } catch (error) {
    throw new SourceError(messageOf(error).replace(/^unknown(?: file)?: |(?: \(\d+:\d+\))?\n[^]*/g, ''), -1);
  }
}
