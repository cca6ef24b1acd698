// What the modules of a site ask of its loader. They ask through `require`, so lowering knows nothing of output files.
import type { Edge } from '../../types';

/** Before a specifier, it asks for a promise that the files of that module have arrived. */
export const FETCH = 'depstream:fetch:';
/** Before a URL, it asks for the address of that file's copy. Alone, it means the module's own file. */
export const ADDRESS = 'depstream:address:';
/** Asks for the address that those of copies are relative to. */
export const BASE = 'depstream:base';

/** A file's links that only a site can serve. */
export interface SiteLinks {
  /** The specifiers of its `import()` calls. */
  fetched: string[];
  /** Those of them that it loads in no other way. */
  lazy: string[];
  /** The URLs whose addresses it asks for. */
  addresses: string[];
  /** The stylesheets that it names with static-reference. */
  references: string[];
}

/** One request of a merged row, as the file that it comes from spelled it. */
export interface SiteRequest {
  file: string;
  request: string;
}

function isLoadedLater({ kind, via, eager }: Edge): boolean {
  return kind === 'dynamic' || (kind === 'glob' && via === 'import' && !eager);
}

/** Whether an edge runs its target as part of running its own module. */
export function isLoadedAtOnce(edge: Edge): boolean {
  return edge.kind === 'import' || edge.kind === 'require' || (edge.kind === 'glob' && !isLoadedLater(edge));
}

export function siteLinksOf(edges: Edge[], fetched: string[], addresses: string[], references: Edge[]): SiteLinks {
  const atOnce = new Set(edges.filter(isLoadedAtOnce).map(({ id }) => id));
  return {
    fetched: [...new Set(fetched)],
    lazy: fetched.filter((id) => !atOnce.has(id)),
    addresses,
    references: references.flatMap(({ id }) => (atOnce.has(id) ? [] : id)),
  };
}

export function requestsIn({ fetched, addresses }: SiteLinks): string[] {
  return [...fetched.map((id) => FETCH + id), ...addresses.map((url) => ADDRESS + url)];
}
