import type { MinifyOptions } from 'rolldown';
import type { Script } from '../../detect/script/script';
import { esbuild, rolldownUtils } from '../../libraries';
import type { Edition } from '../../policy';
import type { SourceMap } from '../../source-map';

/** Whose names the minifier has to leave alone. It cannot keep those of private functions without keeping all. */
export type KeptNames = 'none' | 'functions' | 'all';

/** Whether a private member holds a function whose name the program could get at. */
export function showsPrivateFunction(script: Script): boolean {
  if (!script.mayUse('privateMember')) return false;
  const functions = new Set<string>();
  const values = new Set<string>();
  script.tree().walk((node, ancestors) => {
    const parent = ancestors[ancestors.length - 2];
    if (node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier') {
      if (parent.type !== 'CallExpression' || parent.callee !== node) values.add(node.property.name);
    } else if (
      (node.type === 'MethodDefinition' || node.type === 'PropertyDefinition') &&
      node.key.type === 'PrivateIdentifier'
    ) {
      const isAccessor = node.type === 'MethodDefinition' && node.kind !== 'method';
      if (!isAccessor && /^(?:ArrowFunction|Function|Class)Expression$/.test(node.value?.type ?? ''))
        functions.add(node.key.name);
    }
  });
  return [...functions].some((name) => values.has(name));
}

export function minifyOptions(kept: KeptNames, edition: Edition = 2020, keepsGlobals = false): MinifyOptions {
  const names = { function: kept !== 'none', class: kept !== 'none' };
  return {
    // oxc cannot compress to ES5.
    compress: edition >= 2015 && { keepNames: names, dropDebugger: false, target: `es${edition}` },
    mangle: kept !== 'all' && { toplevel: !keepsGlobals, keepNames: names },
    codegen: { removeWhitespace: true, asciiOnly: true, legalComments: 'inline' },
  };
}

/** For a text that is of the edition. `keepsGlobals` is for a script whose top level is the page's. */
export async function minifyIn(
  script: Script,
  edition: Edition,
  kept: KeptNames,
  keepsGlobals = false,
): Promise<Script> {
  const sourcemap = script.map !== undefined;
  const { code, map, errors } = await rolldownUtils().minify(keepsGlobals ? 'chunk.js' : 'chunk.cjs', script.source, {
    ...minifyOptions(kept, edition, keepsGlobals),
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
    minifySyntax: kept === 'none',
    legalComments: 'inline',
    sourcemap,
    sourcesContent: false,
    logLevel: 'silent',
  });
  return minified.compiled(older.code, sourcemap ? (JSON.parse(older.map) as SourceMap) : undefined);
}
