import { NO_CHOICE, hashOf, stateOf, toggled, type Go, type State } from './address';
import type { PageData } from './data';
import { byId, formatBytes, plural } from './dom';
import { Drawing } from './drawing';
import { Folders } from './folders';
import { Panel } from './panel';
import { SWITCHES, isLazy, isTypeOnly, shownOf } from './shown';
import { Treemap } from './treemap';

const { textContent, dataset } = byId('data');
const data = {
  files: JSON.parse(textContent ?? ''),
  ...JSON.parse(decodeURIComponent(dataset.groups ?? '')),
} as PageData;
const { files } = data;
const searchable = files.map(({ path }) => path.normalize().toLowerCase());
const search = byId<HTMLInputElement>('search');

/** All that depends on which files and links are shown. */
function partsFor(state: State): { key: string; folders: Folders; panel: Panel; graph: Drawing; sizes: Treemap } {
  const shown = shownOf(data, state);
  const folders = new Folders(shown);
  return {
    key: switchesOf(state),
    folders,
    panel: new Panel(shown, folders, go),
    graph: new Drawing(shown, folders, go),
    sizes: new Treemap(folders, go),
  };
}

function switchesOf({ hide }: State): string {
  return String([SWITCHES.tests, SWITCHES.types, SWITCHES.lazy].map((key) => hide.includes(key)));
}

/** A file or two that only load one large package say nothing, unless that package is open. */
function firstOpened(): string[] {
  const top = parts.folders.root.drawn;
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
let parts = partsFor(stateOf(location.hash));

function draw(state = current()): void {
  parts[state.view].draw(state);
}

function show(): void {
  const state = current();
  for (const view of ['graph', 'sizes'] as const) {
    byId(view).hidden = view !== state.view;
    byId(`${view}-tab`).setAttribute('aria-pressed', String(view === state.view));
  }
  if (parts.key !== switchesOf(state)) parts = partsFor(state);
  for (const [id, key] of Object.entries(SWITCHES)) byId<HTMLInputElement>(id).checked = !state.hide.includes(key);
  byId<HTMLInputElement>('all').checked = Boolean(state.all);
  parts.panel.show(state);
  draw(state);
}

/** Files that hold every word; one whose name is the query comes first, then shorter paths. */
function matches(): number[] {
  const query = search.value.trim().normalize().toLowerCase();
  const words = query.split(/\s+/);
  const rank = (index: number): number =>
    searchable[index].length + (`/${searchable[index]}`.endsWith(`/${query}`) ? 0 : 1e4);
  return searchable
    .flatMap((path, index) =>
      parts.folders.files[index].parent && !files[index].unentered && words.every((word) => path.includes(word))
        ? index
        : [],
    )
    .sort((a, b) => rank(a) - rank(b));
}

/** The drawing has a package as one box, so a file in one is shown in the treemap. */
function chooseMatch(index: number): void {
  const { path, pkg } = files[index];
  go({ ...NO_CHOICE, item: path, folder: undefined, ...(pkg !== undefined && { view: 'sizes' }) });
}

search.addEventListener('input', () =>
  search.value.trim() ? parts.panel.showMatches(matches(), chooseMatch) : parts.panel.show(current()),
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
  parts.graph.zoom = Math.min(4, Math.max(0.15, parts.graph.zoom * factor));
  draw();
};
const ACTIONS: Record<string, () => void> = {
  'graph-tab': () => go({ view: 'graph' }),
  'sizes-tab': () => go({ view: 'sizes' }),
  all: () => go({ all: current().all ? undefined : '1' }),
  'zoom-in': zoomBy(1.25),
  'zoom-out': zoomBy(0.8),
};
for (const [id, act] of Object.entries(ACTIONS)) byId(id).addEventListener('click', act);
for (const [id, key] of Object.entries(SWITCHES))
  byId(id).addEventListener('click', () => go({ hide: toggled(current().hide, key) }));

window.addEventListener('popstate', show);
window.addEventListener('resize', () => draw());
byId('packages-switch').hidden = data.packages.length === 0;
byId('tests-switch').hidden = !files.some(({ test }) => test);
byId('types-switch').hidden = !files.some(({ links }) => links.some(isTypeOnly));
byId('lazy-switch').hidden = !files.some(({ links }) => links.some(isLazy));
byId('summary').textContent = [
  plural(files.filter(({ unentered }) => !unentered).length, 'file'),
  plural(data.packages.length, 'package'),
  formatBytes(files.reduce((sum, { bytes }) => sum + bytes, 0)),
  plural(data.loops.length, 'cycle'),
].join(' · ');
show();
