/** All that the page shows. It lives in the address, so that links and the back button work. Items go by their keys. */
export interface State {
  view: 'graph' | 'sizes';
  /** A file, folder or package; with `to`, the start of an edge. */
  item?: string;
  to?: string;
  cycle?: string;
  /** The treemap's folder. */
  folder?: string;
  open: string[];
  /** Packages, and the keys of switches that are off. */
  hide: string[];
  /** Set to draw the imports that others imply. */
  all?: string;
  search?: string;
  /** A factor for the size that fits. */
  zoom?: string;
}

export type Go = (change: Partial<State>) => void;

export const NO_CHOICE: Partial<State> = { item: undefined, to: undefined, cycle: undefined, search: undefined };

export function stateOf(hash: string): State {
  const fields = new URLSearchParams(hash.slice(1));
  const [item, to, cycle, folder, all, search, zoom] = ['item', 'to', 'cycle', 'folder', 'all', 'search', 'zoom'].map(
    (name) => fields.get(name) ?? undefined,
  );
  const view = fields.get('view') === 'sizes' ? 'sizes' : 'graph';
  return { view, item, to, cycle, folder, all, search, zoom, open: fields.getAll('open'), hide: fields.getAll('hide') };
}

export function hashOf(state: State): string {
  const pairs = Object.entries(state).flatMap(([name, values]: [string, string | string[] | undefined]) =>
    [values ?? []].flat().map((value) => [name, value]),
  );
  return `#${String(new URLSearchParams(pairs)).replaceAll('%2F', '/')}`;
}

export function zoomOf({ zoom }: State, factor = 1): number {
  return Math.min(4, Math.max(0.15, (Number(zoom) || 1) * factor));
}

export function toggled(keys: string[], key: string): string[] {
  return keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key];
}
