// A script without `type="module"` shares its top level with the page, so it cannot be a row of a bundle.
import { compile } from '../bundle/compile/compile';
import { cannotLower } from '../bundle/failures';
import { inEdition } from '../bundle/lower';
import { minifyIn } from '../bundle/production/minify';
import { computedWarnings } from '../describe/edges';
import type { Reference } from '../detect/reader/code';
import { dottedNameOf } from '../detect/script/nodes';
import type { Script } from '../detect/script/script';
import type { Span } from '../detect/style/stylesheet';
import { shortDigest } from '../digest';
import type { Edit } from '../edits';
import { inFile } from '../errors';
import type { Detection } from '../languages/language';
import type { Source } from '../languages/source';
import { isInstalled, isUrl, relativeSlashed } from '../paths';
import { locator } from '../position';
import { ProjectQueries } from '../resolve/queries';
import type { Edge, EdgeKind } from '../types';
import type { SiteContext } from './context';
import { REGISTRY } from './loader';

/** What a plain script loads, as an entry of its own that runs before it and hands it the modules. */
export interface Provider {
  source: string;
  /** They make the script ask that entry. */
  edits: Edit[];
}

export interface Classic {
  /** It exports or imports, so it has no globals to keep. */
  isModule: boolean;
  /** Missing where the file can be copied as it is. */
  script?: Script;
  provider?: Provider;
}

const SERVED_KINDS: ReadonlySet<EdgeKind> = new Set(['require', 'dynamic']);

/** A UMD wrapper asks first, and does without it. */
function usesOfRequire(script: Script): Reference[] {
  const { references, declared } = script.code('script');
  const uses = references.filter(({ name }) => /^(?:require|module|exports)$/.test(name) && !declared.has(name));
  return uses.some(({ tested }) => tested)
    ? []
    : uses.filter(({ name, shorthand }) => name === 'require' && !shorthand);
}

/** As a plain script, it would throw. */
function exportsAtTop(script: Script): boolean {
  const { declared } = script.code('script');
  return script.tree().program.body.some((node) => {
    const assigned =
      node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression' && node.expression.left;
    const [first = '', second] = (assigned && dottedNameOf(assigned)) || [];
    return (
      !declared.has(first) &&
      second !== undefined &&
      (first === 'exports' || (first === 'module' && second === 'exports'))
    );
  });
}

/** `name` tells it from the other scripts of the site. Each specifier stands on its line in `written`, for the sake of errors. */
export function providerFor(script: Script, edges: Edge[], name: string, written: string): Provider | undefined {
  const served = edges.filter(({ id, kind }) => SERVED_KINDS.has(kind) && !isUrl(id));
  if (served.length === 0) return undefined;
  const requires = usesOfRequire(script);
  const imports = script.code('script').importKeywords.filter(({ id }) => id !== undefined && !isUrl(id));
  const needed = served.filter(({ kind }) => kind === 'dynamic' || requires.length > 0);
  if (needed.length === 0) return undefined;
  const key = JSON.stringify(shortDigest(name));
  const locate = locator(written);
  let line = 1;
  const cases = needed.map(({ id, kind, offset }) => {
    const gap = Math.max(0, locate(offset).line - line);
    const [how, specifier] = [kind === 'dynamic' ? 'import' : 'require', JSON.stringify(id)];
    line += gap;
    return `${'\n'.repeat(gap)}if (how === "${how}" && id === ${specifier}) return ${how}(${specifier});`;
  });
  const asking =
    (how: string) =>
    ({ start, end }: Span): Edit => ({ start, end, text: `self.depstream[${key}]("${how}")` });
  return {
    source: `${REGISTRY}[${key}] = function (how) { return function (id) { ${cases.join(' ')} throw new Error("Cannot find module '" + id + "'"); }; };`,
    edits: [...requires.map(asking('require')), ...imports.map(asking('import'))],
  };
}

/** A pattern is not served to a plain script, so it gets the warning of a computed path. */
function withoutGlobs(found: Detection): Detection {
  const globs = found.edges.flatMap(({ kind, via, offset }) => (kind === 'glob' && via === 'import' ? offset : []));
  return { ...found, edges: found.edges.filter(({ kind }) => kind !== 'glob'), computed: globs };
}

/** Compiles, brings down to the target and minifies, all with the top level left as it is. Transforms do not apply. */
export async function classicScript(file: string, source: Source, context: SiteContext): Promise<Classic> {
  const { resolver, base, warn } = context;
  const { script: written, text } = source;
  if (!written)
    throw cannotLower(file, 'it is no JavaScript, and a page links it as a plain script', {
      cure: 'Add type="module" to its tag.',
    });
  const found = withoutGlobs(inFile(file, text, () => source.detect({ thorough: true })));
  if (found.format === 'esm') return { isModule: true };
  const { production, edition, keepNames } = context.policy;
  const policy = { ...context.policy, site: false, production: false, follow: SERVED_KINDS };
  const project = new ProjectQueries(resolver.project, file);
  const own = !isInstalled(file);
  const compiled = await compile({ file, own, unparsed: false, transformed: false, found, project, written }, policy);
  if (/\bexports\b/.test(text) && inFile(file, text, () => exportsAtTop(compiled.script))) return { isModule: true };
  const provider = inFile(file, text, () =>
    providerFor(compiled.script, compiled.edges, relativeSlashed(base, file), text),
  );
  let script = compiled.script.edited(provider?.edits ?? []);
  const warnings = [...compiled.warnings, ...computedWarnings(file, text, found)];
  if (edition) {
    const lowered = await inEdition(file, source, { script, edges: [], warnings: [] }, edition, policy);
    script = lowered.script;
    warnings.push(...lowered.warnings);
  }
  warnings.forEach(warn);
  if (production && !file.includes('.min.'))
    script = await minifyIn(script, edition ?? 2020, keepNames ? 'functions' : 'none', true);
  return {
    isModule: false,
    provider,
    script: script.hasSameTokensAs(written) && !policy.sourceMaps ? undefined : script,
  };
}
