import { detectAmd } from '../detect/script/amd';
import { detectIndirect, type Indirect } from '../detect/script/indirect';
import { jsdocEdges } from '../detect/script/jsdoc';
import { compilesAsFunction, type Script } from '../detect/script/script';
import { inSourceOrder } from '../detect/script/tree-edges';
import { SourceError } from '../errors';
import { splitUrl } from '../paths';
import { isCode, type Detection, type ReadOptions } from './language';
import { knownLanguageOf } from './table';

/** A source that names no other file cannot change the graph, and like module-deps we leave its syntax alone. */
function checkerOf(script: Script): 'oxc' | 'v8' | undefined {
  const { edges, esm } = script.edges();
  const { dialect, source } = script;
  if (script.hasTree || (edges.length === 0 && !esm && !dialect.fragment && !/\brequire\b/.test(source)))
    return undefined;
  return esm || !dialect.plain ? 'oxc' : 'v8';
}

export function validateScript(script: Script): void {
  const checker = checkerOf(script);
  if (checker === 'oxc') script.checkSyntax();
  // A script may declare a name that a bundle gives it.
  else if (checker && !script.isCommonJs() && !compilesAsFunction(script.source)) script.tree();
}

/** Moves the work of `validateScript` to the thread pool, where it can. */
export function validateAhead(script: Script, options: ReadOptions): Promise<unknown> | undefined {
  script.edges(options.names);
  // A tree that is built in any case spares the check.
  if (options.thorough && script.mayUse(options.reportsComputed ? 'computedEdge' : 'indirectEdge')) return undefined;
  return checkerOf(script) === 'oxc' ? script.checkSyntaxAhead() : undefined;
}

function namesScript(url: string): boolean {
  return isCode(knownLanguageOf(splitUrl(url).pathname));
}

export function scriptEdges(script: Script, options: ReadOptions): Detection {
  const { validate, thorough, reportsComputed } = options;
  const { edges, esm } = script.edges(options.names);
  let indirect: Indirect | undefined;
  try {
    indirect = thorough ? detectIndirect(script, { reportsComputed, namesScript }) : undefined;
  } catch (error) {
    if (!(error instanceof SourceError) || validate) throw error;
  }
  if (validate) validateScript(script);
  const amd = options.amd && !esm ? detectAmd(script, edges, options.loadedByAmd) : undefined;
  const found: Detection =
    typeof amd === 'object'
      ? { edges: amd.edges, format: 'amd', requireConfigs: amd.configs, amdNames: amd.names }
      : { edges, format: esm ? 'esm' : 'commonJS' };
  if (amd === 'umd') found.umd = true;
  if (!thorough) return found;
  const more = [...(indirect?.edges ?? []), ...(script.dialect.jsdoc ? jsdocEdges(script) : [])];
  if (more.length > 0) found.edges = inSourceOrder([...found.edges, ...more]);
  if (indirect?.computed.length) found.computed = indirect.computed;
  return found;
}
