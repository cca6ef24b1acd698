// The second half of lowering for `production`: an ES module stays one, unless the library could not keep its meaning.
import { remember } from '../../collections';
import type { Code } from '../../detect/reader/code';
import { insertion } from '../../edits';
import type { Policy } from '../../policy';
import type { Edge } from '../../types';
import { hidesCommonJs, importKeywordEdits, type CommonJs } from '../commonjs/commonjs';
import { bindingsOf, linkageOf, usesOf, type Bindings } from '../commonjs/linkage';
import { chooses } from '../helpers';
import { hiddenNameWarnings, hiddenReferences, importMetaWarnings } from '../refusals';
import { importedLater, interopOf } from '../semantics';
import type { Compiled, Needs, ScriptFile } from '../types';

/** Before a specifier, it asks for a module whose `namespace` is that of the file. */
export const NAMESPACE_OF = '\0namespace ';

/** The globals of helpers, which here stand in the file's own scope. */
const USED_BY_HELPERS = ['require', 'Object', 'Promise', 'Error', 'TypeError'];

/** In the user's own files every name counts, so that a wrong one is reported. */
function needsOf({ references, statements }: Code, { imports, exports }: Bindings, edges: Edge[], own: boolean): Needs {
  const names = new Map<string, Set<string | undefined>>();
  const need = (from: string, name: string | undefined): unknown => remember(names, from, () => new Set()).add(name);
  for (const { name: local, member } of references) {
    const imported = imports.get(local);
    if (imported) need(imported.from, imported.name ?? member);
  }
  for (const item of own ? [...imports.values(), ...exports.values()] : [])
    if (typeof item === 'object' && item?.name !== undefined) need(item.from, item.name);
  return {
    later: edges.flatMap(({ id, kind, eager }) => (kind === 'import' || eager ? [] : id)),
    names: Array.from(names, ([from, all]) => [from, all.has(undefined) ? 'all' : ([...all] as string[])]),
    bare: statements.flatMap((statement) => ('id' in statement && statement.names.length === 0 ? statement.id : [])),
  };
}

/** Such a file needs a function of its own. */
function needsOwnScope(input: ScriptFile, { kind, helpers }: Compiled, code: Code, { imports }: Bindings): boolean {
  const { references, declared, statements, importKeywords } = code;
  if (kind !== 'module' && (statements.length > 0 || declared.has('module') || declared.has('exports'))) return true;
  if ((!helpers.isEmpty || importKeywords.length > 0) && USED_BY_HELPERS.some((name) => declared.has(name)))
    return true;
  const hidden = hidesCommonJs(input, kind, code);
  return references.some(({ name, called, member, assigned }) => {
    const imported = imports.get(name);
    // Old TypeScript calls a namespace, and a write to an import throws only when it runs.
    if (imported)
      return assigned || (imported.name === undefined && member === undefined && interopOf(input) === 'none');
    return name === 'eval' ? called : kind === 'module' && !hidden && (name === 'module' || name === 'exports');
  });
}

/** Gives nothing for a file that has to go through `toCommonJs`. */
export function forMerging(input: ScriptFile, compiled: Compiled, policy: Policy): CommonJs | undefined {
  const { written, found, own } = input;
  const { script, kind, helpers } = compiled;
  const imported = importedLater(input, compiled.edges, policy);
  const isReady = kind === 'commonJs' && helpers.isEmpty && imported.length === 0;
  if (isReady && !script.mayUse('ownCommonJsNames')) return { script, warnings: [] };
  const code = script.code(kind === 'commonJs' ? 'script' : kind === 'module' ? 'module' : 'either');
  const bindings = bindingsOf(code);
  if (needsOwnScope(input, compiled, code, bindings)) return undefined;
  const warnings = importMetaWarnings(input, script, code);
  const keywords = importKeywordEdits(code, helpers, imported, policy, (id) => {
    const load = (known: string): string => `require(${JSON.stringify(NAMESPACE_OF + known)}).namespace`;
    return id === undefined ? `${helpers.use('namespace', chooses(imported, load, 'require(id)'))}(id)` : load(id);
  });
  const hidden = kind === 'module' ? hiddenReferences(code) : [];
  const renamed = hidden.map(({ name, start, end, shorthand }) => ({
    start,
    end,
    text: (shorthand ? `${name}: ` : '') + helpers.name(name),
  }));
  const edited = script.edited([
    ...keywords,
    ...renamed,
    ...(helpers.isEmpty ? [] : [insertion(code.end, `\n;${helpers}`)]),
  ]);
  if (kind !== 'module') return { script: edited, warnings };
  const linkage = { ...linkageOf(code, bindings, false), needs: needsOf(code, bindings, compiled.edges, own) };
  if (own) linkage.uses = usesOf(code, bindings, written.source, found.edges, !written.dialect.typed);
  return { script: edited, linkage, warnings: [...warnings, ...hiddenNameWarnings(input, code)] };
}
