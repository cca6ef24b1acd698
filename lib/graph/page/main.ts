import { NO_CHOICE, hashOf, stateOf, toggled, zoomOf, type Go, type State } from './address';
import type { PageData } from './data';
import { byId, formatBytes, plural } from './dom';
import { Drawing } from './drawing';
import { Folders, type Item } from './folders';
import { Panel } from './panel';
import { matchesOf } from './search';
import { SWITCHES, isLazy, isTypeOnly, shownCycles, shownOf } from './shown';
import { Treemap } from './treemap';

const { textContent, dataset } = byId('data');
const data = {
  files: JSON.parse(textContent ?? ''),
  ...JSON.parse(decodeURIComponent(dataset.groups ?? '')),
} as PageData;
const { files } = data;

const search = byId<HTMLInputElement>('search');

function summaryOf(shown: PageData): string {
  const visible = shown.files.filter(({ hidden }) => !hidden);
  return [
    plural(visible.filter(({ unentered }) => !unentered).length, 'file'),
    plural(new Set(visible.flatMap(({ pkg }) => pkg ?? [])).size, 'package'),
    formatBytes(visible.reduce((sum, { bytes }) => sum + bytes, 0)),
    plural(shownCycles(shown).length, 'cycle'),
  ].join(' · ');
}

/** All that depends on which files and links are shown. */
function partsFor(state: State): {
  key: string;
  summary: string;
  folders: Folders;
  panel: Panel;
  graph: Drawing;
  sizes: Treemap;
} {
  const shown = shownOf(data, state);
  const folders = new Folders(shown);
  return {
    key: switchesOf(state),
    summary: summaryOf(shown),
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
  byId('summary').textContent = parts.summary;
  search.value = state.search ?? '';
  showPanel(state);
  draw(state);
}

function showPanel(state: State): void {
  if (state.search?.trim()) parts.panel.showMatches(matchesOf(parts.folders, state.search), chooseMatch);
  else parts.panel.show(state);
}

/** Typing and zooming change the address without a step in the history. */
function amend(change: Partial<State>): State {
  const state = { ...current(), ...change };
  history.replaceState(null, '', hashOf(state));
  return state;
}

/** The drawing has a package as one box, so a file in one is shown in the treemap. */
function chooseMatch({ key, index }: Item): void {
  const isInPackage = index !== undefined && files[index].pkg !== undefined;
  go({ ...NO_CHOICE, item: key, folder: undefined, ...(isInPackage && { view: 'sizes' }) });
}

search.addEventListener('input', () => showPanel(amend({ search: search.value || undefined })));
search.addEventListener('keydown', ({ key }) => {
  const [best] = key === 'Enter' && search.value.trim() ? matchesOf(parts.folders, search.value) : [];
  if (best) chooseMatch(best);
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

const zoomBy = (factor: number) => (): void =>
  draw(amend({ zoom: String(Number(zoomOf(current(), factor).toPrecision(3))) }));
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
show();
