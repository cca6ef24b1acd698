import { NO_CHOICE, hashOf, stateOf, toggled, type Go, type State } from './address';
import type { PageData } from './data';
import { byId, formatBytes, plural } from './dom';
import { Drawing } from './drawing';
import { Folders } from './folders';
import { Panel } from './panel';
import { Treemap } from './treemap';

const { textContent, dataset } = byId('data');
const data = {
  files: JSON.parse(textContent ?? ''),
  ...JSON.parse(decodeURIComponent(dataset.groups ?? '')),
} as PageData;
const { files } = data;
const searchable = files.map(({ path }) => path.normalize().toLowerCase());
const folders = new Folders(data);
const search = byId<HTMLInputElement>('search');

/** A file or two that only load one large package say nothing, unless that package is open. */
function firstOpened(): string[] {
  const top = folders.root.drawn;
  return top.length <= 3
    ? top.filter(({ members }) => members.length > 200 && members.length + 2 >= files.length).map(({ key }) => key)
    : [];
}

function current(): State {
  if (location.hash === '') return { ...stateOf(''), open: firstOpened() };
  // A number alone is a file's index.
  const file = /^#\d+$/.test(location.hash) ? files.at(Number(location.hash.slice(1))) : undefined;
  return { ...stateOf(location.hash), ...(file && { item: file.path }) };
}

const go: Go = (change) => {
  const focusesPanel = !byId('views').contains(document.activeElement) && document.activeElement !== document.body;
  history.pushState(null, '', hashOf({ ...current(), ...change }));
  show();
  if (focusesPanel) byId('panel').querySelector<HTMLElement>('h2, .row')?.focus();
};
const panel = new Panel(data, folders, go);
const views = { graph: new Drawing(data, folders, go), sizes: new Treemap(folders, go) };

function draw(state = current()): void {
  views[state.view].draw(state);
}

function show(): void {
  const state = current();
  for (const view of ['graph', 'sizes'] as const) {
    byId(view).hidden = view !== state.view;
    byId(`${view}-tab`).setAttribute('aria-pressed', String(view === state.view));
  }
  byId<HTMLInputElement>('packages').checked = !state.hide.includes('*');
  byId<HTMLInputElement>('all').checked = Boolean(state.all);
  panel.show(state);
  draw(state);
}

/** Files that hold every word; one whose name is the query comes first, then shorter paths. */
function matches(): number[] {
  const query = search.value.trim().normalize().toLowerCase();
  const words = query.split(/\s+/);
  const rank = (index: number): number =>
    searchable[index].length + (`/${searchable[index]}`.endsWith(`/${query}`) ? 0 : 1e4);
  return searchable
    .flatMap((path, index) => (words.every((word) => path.includes(word)) ? index : []))
    .sort((a, b) => rank(a) - rank(b));
}

/** The drawing has a package as one box, so a file in one is shown in the treemap. */
function chooseMatch(index: number): void {
  const { path, pkg } = files[index];
  go({ ...NO_CHOICE, item: path, folder: undefined, ...(pkg !== undefined && { view: 'sizes' }) });
}

search.addEventListener('input', () =>
  search.value.trim() ? panel.showMatches(matches(), chooseMatch) : panel.show(current()),
);
search.addEventListener('keydown', ({ key }) => {
  const [best] = key === 'Enter' && search.value.trim() ? matches() : [];
  if (best !== undefined) chooseMatch(best);
});

document.addEventListener('keydown', (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === '/' && event.target !== search) search.select();
  else if (step && !byId('views').contains(event.target as Node)) {
    const stops = [search, ...byId('panel').querySelectorAll<HTMLElement>('h2, button:not([hidden])')];
    stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
  } else return;
  if (event.key === '/') search.focus();
  event.preventDefault();
});

const zoomBy = (factor: number) => (): void => {
  views.graph.zoom = Math.min(4, Math.max(0.15, views.graph.zoom * factor));
  draw();
};
const ACTIONS: Record<string, () => void> = {
  'graph-tab': () => go({ view: 'graph' }),
  'sizes-tab': () => go({ view: 'sizes' }),
  packages: () => go({ hide: toggled(current().hide, '*') }),
  all: () => go({ all: current().all ? undefined : '1' }),
  'zoom-in': zoomBy(1.25),
  'zoom-out': zoomBy(0.8),
};
for (const [id, act] of Object.entries(ACTIONS)) byId(id).addEventListener('click', act);

window.addEventListener('popstate', show);
window.addEventListener('resize', () => draw());
byId('packages-switch').hidden = data.packages.length === 0;
byId('summary').textContent = [
  plural(files.length, 'file'),
  plural(data.packages.length, 'package'),
  formatBytes(folders.root.bytes),
  plural(data.loops.length, 'cycle'),
].join(' · ');
show();
