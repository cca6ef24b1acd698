// Babel writes the older editions: esbuild and SWC are faster, but change the meaning of ordinary loops and awaits.
// The build makes one file of this thread and all that it loads, which is a fifth of Babel's installed size.
import { parentPort } from 'node:worker_threads';
import { transformSync, type PluginItem } from '@babel/core';
import { remember } from '../../collections';
import { messageOf } from '../../errors';
import type { Edition } from '../../policy';
import { helpersAsText } from './babel-helpers';
import { mendsFor } from './mends';
import { guardNames, type NameReport } from './names';
import { PLUGINS } from './plugins';
import { faultIn, inexpressibleIn } from './syntax';
import type { Answer, Task } from './threads';

/** Babel remembers its work on a list of plugins by the list's identity. */
const pluginLists = new Map<Edition, PluginItem[]>();

function pluginsFor(edition: Edition): PluginItem[] {
  const newer = Object.entries(PLUGINS).filter(([year]) => Number(year) > edition);
  return [guardNames, helpersAsText, ...mendsFor(edition), ...newer.reverse().flatMap(([, plugins]) => plugins)];
}

function compileDown({ source, edition, sourceMaps, isLenient }: Task): Answer {
  const result = transformSync(source, {
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    sourceType: 'script',
    parserOpts: { allowReturnOutsideFunction: true, allowNewTargetOutsideFunction: true },
    plugins: remember(pluginLists, edition, pluginsFor),
    sourceMaps,
    compact: false,
    highlightCode: false,
    // Babel moves comments away from what they describe.
    shouldPrintComment: (text) => /^!|@(?:license|preserve)\b|[#@]__PURE__/.test(text),
  });
  const code = result?.code ?? '';
  const fault = isLenient ? undefined : faultIn(code, edition);
  if (fault) return { refusal: messageOf(fault), mark: inexpressibleIn(code, fault) };
  const map = result?.map ? { names: result.map.names, mappings: result.map.mappings } : undefined;
  return { code, map, misleadsEval: (result?.metadata as NameReport).misleadsEval };
}

parentPort?.on('message', (task: Task) => {
  try {
    parentPort?.postMessage(compileDown(task));
  } catch (error) {
    parentPort?.postMessage({ refusal: messageOf(error).replace(/^unknown(?: file)?: |(?: \(\d+:\d+\))?\n[^]*/g, '') });
  }
});
