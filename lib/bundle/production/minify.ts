import type { MinifyOptions } from 'rolldown';
import type { Script } from '../../detect/script/script';
import { esbuild, rolldownUtils } from '../../libraries';
import type { Edition } from '../../policy';
import type { SourceMap } from '../../source-map';

export function minifyOptions(keepNames: boolean, edition: Edition = 2020): MinifyOptions {
  const names = { function: keepNames, class: keepNames };
  return {
    // oxc cannot compress to ES5.
    compress: edition >= 2015 && { keepNames: names, dropDebugger: false, target: `es${edition}` },
    mangle: { toplevel: true, keepNames: names },
    codegen: { removeWhitespace: true, asciiOnly: true, legalComments: 'inline' },
  };
}

/** For a chunk that has been brought down to an edition. */
export async function minifyIn(script: Script, edition: Edition, keepNames: boolean): Promise<Script> {
  const sourcemap = script.map !== undefined;
  const { code, map, errors } = await rolldownUtils().minify('chunk.cjs', script.source, {
    ...minifyOptions(keepNames, edition),
    sourcemap,
  });
  if (errors.length > 0) throw new Error(errors[0].message);
  const minified = script.compiled(code, map);
  if (edition >= 2015) return minified;
  // oxc writes templates and short properties whatever the target.
  const older = await esbuild().transform(code, {
    target: 'es5',
    minifyWhitespace: true,
    // esbuild's own way to keep names writes to them, which throws in an engine of ES5.
    minifySyntax: !keepNames,
    legalComments: 'inline',
    sourcemap,
    sourcesContent: false,
    logLevel: 'silent',
  });
  return minified.compiled(older.code, sourcemap ? (JSON.parse(older.map) as SourceMap) : undefined);
}
