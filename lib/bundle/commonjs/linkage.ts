// What a module's statements say about it, before any of it is rewritten.
import { compareText, mapIn } from '../../collections';
import type { Code } from '../../detect/reader/code';
import { locator } from '../../position';
import type { Edge } from '../../types';
import type { Linkage, Use } from '../types';

/** An export of another module; with no `name`, its namespace. */
export interface Imported {
  from: string;
  name?: string;
}

export interface Bindings {
  /** The specifiers, in the order in which they load. */
  loads: string[];
  /** By their local names. */
  imports: Map<string, Imported>;
  /** By their exported names, sorted: a local name, or what is passed on. `null` is a default with no name. */
  exports: Map<string, string | Imported | null>;
  stars: string[];
}

export function bindingsOf({ statements }: Code): Bindings {
  const loads = new Set<string>();
  const stars = new Set<string>();
  const imports: Bindings['imports'] = new Map();
  const exports: [string, string | Imported | null][] = [];
  for (const statement of statements) {
    if (statement.type === 'default') exports.push(['default', null]);
    else if (statement.type === 'export')
      for (const { local, exported } of statement.names) exports.push([exported, local]);
    else {
      const from = statement.id;
      loads.add(from);
      for (const { name, as } of statement.names) {
        if (as === undefined) stars.add(from);
        else if (statement.type === 'import') imports.set(as, { from, name });
        else exports.push([as, { from, name }]);
      }
    }
  }
  for (const entry of exports) if (typeof entry[1] === 'string') entry[1] = imports.get(entry[1]) ?? entry[1];
  exports.sort(([a], [b]) => compareText(a, b));
  return { loads: [...loads], imports, exports: new Map(exports), stars: [...stars] };
}

export function linkageOf(code: Code, { loads, exports, stars }: Bindings, open: boolean): Linkage {
  const origins = new Map<string, Linkage['exports'][string]>();
  exports.forEach((value, name) => {
    if (typeof value === 'string') origins.set(name, { hoisted: code.declared.get(value) === 'function' });
    else
      origins.set(
        name,
        value ?? { hoisted: code.statements.some((item) => 'value' in item && item.value === 'function') },
      );
  });
  return { imports: loads, exports: Object.fromEntries(origins), stars, uses: [], open };
}

/** In a language with types, a name that is never read may be a type, so `withUnread` is off. A query may change what a file exports. */
export function usesOf(code: Code, bindings: Bindings, source: string, edges: Edge[], withUnread: boolean): Use[] {
  const reads = new Map<string, Map<string, Use['read']>>();
  for (const item of withUnread ? [...bindings.imports.values(), ...bindings.exports.values()] : [])
    if (typeof item === 'object' && item?.name !== undefined && !item.from.includes('?'))
      mapIn(reads, item.from).set(item.name, 'never');
  for (const { name: local, member, scope } of code.references) {
    const imported = bindings.imports.get(local);
    const name = imported?.name ?? member;
    if (!imported || name === undefined) continue;
    const ofModule = mapIn(reads, imported.from);
    if (ofModule.get(name) !== 'early') ofModule.set(name, scope.deferred ? 'later' : 'early');
  }
  // An import that the compiler added has no edge here, and is not the user's to correct.
  const offsets = new Map<string, Map<string | undefined, number>>();
  for (const { id, kind, names = [], offset } of edges.toReversed())
    if (kind === 'import') for (const { name } of [{ name: undefined }, ...names]) mapIn(offsets, id).set(name, offset);
  const locate = locator(source);
  const uses: Use[] = [];
  reads.forEach((names, from) => {
    const places = offsets.get(from);
    if (!places) return;
    names.forEach((read, name) =>
      uses.push({
        from,
        name,
        read,
        named: places.has(name),
        ...locate(places.get(name) ?? places.get(undefined) ?? -1),
      }),
    );
  });
  return uses;
}
