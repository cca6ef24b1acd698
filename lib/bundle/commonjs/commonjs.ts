// The second half of lowering: plain JavaScript becomes a module for a bundle with a row for each file.
import type { Code } from '../../detect/reader/code';
import type { Script } from '../../detect/script/script';
import type { Edit } from '../../edits';
import type { Policy } from '../../policy';
import type { Warning } from '../../types';
import { importMetaOf } from '../define';
import type { Helpers } from '../helpers';
import { evalWarnings, hiddenNameWarnings, importMetaWarnings } from '../refusals';
import { hasExport, importedLater, interopOf } from '../semantics';
import { afterFetching, type NamespaceOf } from '../site/fetching';
import type { Compiled, Linkage, ScriptFile } from '../types';
import { ModuleLinker, clashesWithBundle } from './link';
import { bindingsOf, linkageOf, usesOf } from './linkage';
import { INTEROP, dynamicImport } from './runtime';

export interface CommonJs {
  script: Script;
  /** Set for what was an ES module. */
  linkage?: Linkage;
  warnings: Warning[];
}

/** Transforms such as brfs look for these by their plain `require`. */
const STATIC_MODULES = ['fs', 'path'];

/** For `import()` and `import.meta`. An `import()` of what is not in the bundle, such as a URL, is left to the engine. */
export function importKeywordEdits(
  { importKeywords }: Code,
  helpers: Helpers,
  imported: string[],
  policy: Policy,
  inBundle: NamespaceOf,
): Edit[] {
  const namespaceOf = policy.site ? afterFetching(inBundle, imported, helpers, policy.production) : inBundle;
  const bundled = new Set(imported);
  const mayImportNatively = (policy.edition ?? Infinity) >= 2020 || Boolean(policy.packer.parsesRows);
  const native = mayImportNatively && importKeywords.some(({ isMeta, id }) => !isMeta && id === undefined);
  const hasOptions = importKeywords.some((keyword) => keyword.hasOptions);
  return importKeywords.flatMap(({ start, end, isMeta, id }) => {
    if (isMeta) {
      const value = importMetaOf(policy.definitions);
      const meta = helpers.use(
        'meta',
        (name) => `function ${name}() { return ${name}.value || (${name}.value = ${value}); }`,
      );
      return { start, end, text: `${meta}()` };
    }
    if (id === undefined ? bundled.size === 0 : !bundled.has(id)) return [];
    if (policy.production && id !== undefined && !hasOptions) {
      const load = (name: string): string =>
        `function ${name}() { return Promise.resolve().then(() => ${namespaceOf(id)}); }`;
      return { start, end, text: helpers.use(`import${imported.indexOf(id)}`, load) };
    }
    return {
      start,
      end,
      text: helpers.use('import', dynamicImport(namespaceOf(), native ? imported : undefined, hasOptions)),
    };
  });
}

/** Whether the names `module` and `exports` mean nothing in a file. */
export function hidesCommonJs(input: ScriptFile, kind: Compiled['kind'], code: Code): boolean {
  const isNodes =
    kind === 'module' && interopOf(input) === 'node' && !input.found.edges.some((edge) => edge.kind === 'require');
  return isNodes || hasExport(input, code);
}

export function toCommonJs(input: ScriptFile, compiled: Compiled, policy: Policy): CommonJs {
  const { written, found, own } = input;
  const { script, kind, helpers } = compiled;
  const imported = importedLater(input, compiled.edges, policy);
  // The library of a production build keeps only the names that it sees in use.
  const isOwnScope = policy.production && script.mayUse('ownCommonJsNames');
  if (kind === 'commonJs' && !isOwnScope && helpers.isEmpty && imported.length === 0) return { script, warnings: [] };
  const code = script.code(kind === 'commonJs' ? 'script' : kind === 'module' ? 'module' : 'either');
  const warnings = importMetaWarnings(input, script, code);
  const interop = interopOf(input);
  const keywords = importKeywordEdits(
    code,
    helpers,
    imported,
    policy,
    (id) =>
      `${helpers.use('interop', INTEROP[interop])}(${helpers.loaderOf(imported)}(${id === undefined ? 'id' : JSON.stringify(id)}))`,
  );
  const bindings = bindingsOf(code);
  const hides = hidesCommonJs(input, kind, code);
  const plainImports = policy.postTransforms ? STATIC_MODULES : [];
  const linker = new ModuleLinker(code, bindings, helpers, { interop, hidesCommonJs: hides, plainImports });
  if (kind !== 'module' && !hides) {
    const needsScope = isOwnScope || code.statements.length > 0 || !helpers.isEmpty || clashesWithBundle(code);
    return { script: script.edited([...keywords, ...(needsScope ? linker.asScript(isOwnScope) : [])]), warnings };
  }
  const usesCommonJs = code.references.some(
    ({ name }) => (name === 'module' || name === 'exports') && !code.declared.has(name),
  );
  const linkage = linkageOf(code, bindings, usesCommonJs && !hides);
  if (own) linkage.uses = usesOf(code, bindings, written.source, found.edges, !written.dialect.typed);
  if (own) warnings.push(...evalWarnings(input, code));
  if (hides) warnings.push(...hiddenNameWarnings(input, code));
  return { script: script.edited([...keywords, ...linker.asModule(linkage)]), linkage, warnings };
}
