// Has rolldown shake, merge and minify units. It reads no file and resolves nothing itself.
import path from 'node:path';
import type { MinifyOptions, OutputChunk, OutputOptions, Plugin, RolldownLog } from 'rolldown';
import { rolldown } from '../../libraries';
import { loadedCompiler } from '../failures';
import type { LoadKind, Unit, Units } from './units';

/** A chunk before it has its text. */
export interface PlannedChunk {
  name: string;
  facadeModuleId?: string | null;
  moduleIds: string[];
}

/** How units are put into chunks. */
export interface Layout {
  units: Units;
  /** By the name of their chunks. */
  entries: Record<string, Unit>;
  splitting: OutputOptions['codeSplitting'];
  /** Each module runs when it is first imported, whichever chunk it is in. */
  wrapsModules?: boolean;
  nameOf(chunk: PlannedChunk): string;
  isStrict(chunk: PlannedChunk): boolean;
}

interface Merging extends Layout {
  nodeEnv?: string;
  minify: MinifyOptions | false;
  keepNames: boolean;
  sourceMaps: boolean;
}

/** rolldown refused the text of a unit. */
export class UnitError extends Error {
  constructor(
    reason: string,
    readonly unit: Unit | undefined,
    readonly position?: { line: number; column: number },
  ) {
    super(reason);
  }
}

const LOAD_KINDS: Record<string, LoadKind> = { 'require-call': 'require', 'dynamic-import': 'dynamic' };

function pluginOf({ units: { byId } }: Merging): Plugin {
  return {
    name: 'depstream',
    resolveId(specifier, importer, { kind }) {
      const target =
        importer === undefined
          ? (byId.get(specifier) as Unit)
          : (byId.get(importer) as Unit).resolve(specifier, LOAD_KINDS[kind] ?? 'import');
      return typeof target === 'string'
        ? { id: target, external: 'absolute' }
        : { id: target.id, moduleSideEffects: target.hasSideEffects };
    },
    load(id) {
      const { code, map } = byId.get(id) as Unit;
      // rolldown would take the names of sources for paths from the working folder.
      return {
        code,
        map: map && JSON.stringify({ ...map, sources: map.sources.map(encodeURIComponent) }),
        moduleType: 'js',
      };
    },
  };
}

export async function merge(merging: Merging, file: string): Promise<OutputChunk[]> {
  const { units, entries, wrapsModules = false, nameOf, nodeEnv, keepNames } = merging;
  const build = await loadedCompiler(file, 'rolldown', rolldown).rolldown({
    input: Object.fromEntries(Object.entries(entries).map(([name, { id }]) => [name, id])),
    plugins: [pluginOf(merging)],
    platform: 'neutral',
    tsconfig: false,
    logLevel: 'silent',
    // We have warned of those.
    shimMissingExports: true,
    makeAbsoluteExternalsRelative: false,
    preserveEntrySignatures: 'allow-extension',
    transform: { define: nodeEnv === undefined ? {} : { 'process.env.NODE_ENV': nodeEnv } },
    // With a constant inlined, its module would not run.
    optimization: { inlineConst: false },
    experimental: {
      lazyBarrel: false,
      attachDebugInfo: 'none',
      chunkModulesOrder: wrapsModules ? 'module-id' : 'exec-order',
    },
  });
  try {
    const { output } = await build.generate({
      format: 'cjs',
      exports: Object.values(entries)[0].kind === 'module' ? 'named' : 'default',
      esModule: true,
      strict: false,
      banner: (chunk) => (merging.isStrict(chunk) ? '"use strict";' : ''),
      entryFileNames: nameOf,
      chunkFileNames: nameOf,
      codeSplitting: merging.splitting,
      ...(wrapsModules && { strictExecutionOrder: true, minifyInternalExports: true }),
      minify: merging.minify,
      charset: 'ascii',
      comments: { legal: true, annotation: !merging.minify, jsdoc: false },
      keepNames,
      sourcemap: merging.sourceMaps && 'hidden',
      sourcemapPathTransform: (source) => decodeURIComponent(path.basename(source)),
    });
    return output.filter((item) => item.type === 'chunk');
  } catch (error) {
    const [first] = (error as { errors?: RolldownLog[] }).errors ?? [];
    if (!first) throw error;
    const reason = first.message.split('\n')[0].replace(/\p{Cc}\[[\d;]*m|\[[A-Z_]+\]|^\s*(?:Error: )?/gu, '');
    throw new UnitError(reason.trim(), units.byId.get(first.id ?? first.loc?.file ?? ''), first.loc);
  } finally {
    await build.close();
  }
}
