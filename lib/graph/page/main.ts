import type { PageFile } from './data';
import { byId, formatBytes, plural } from './dom';
import { buildFolders, firstFork } from './folders';
import { Panel } from './panel';
import { Treemap } from './treemap';

const files = JSON.parse(byId('data').textContent ?? '[]') as PageFile[];
const searchable = files.map(({ path }) => path.normalize().toLowerCase());
const { root, items } = buildFolders(files);
const search = byId<HTMLInputElement>('search');
// The choice lives in the address, so that the back button and links work.
const choose = (index: number): void => {
  if (location.hash === `#${index}`) showChoice();
  else location.hash = String(index);
};
const panel = new Panel(files, choose);
const treemap = new Treemap(firstFork(root), choose);

function showChoice(): void {
  const index = /^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : -1;
  if (!files[index]) return panel.showOverview();
  treemap.reveal(items[index]);
  panel.showFile(index);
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

search.addEventListener('input', () => (search.value.trim() ? panel.showMatches(matches()) : panel.showOverview()));
search.addEventListener('keydown', ({ key }) => {
  const [best] = key === 'Enter' && search.value.trim() ? matches() : [];
  if (best !== undefined) choose(best);
});

document.addEventListener('keydown', (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === '/' && event.target !== search) search.select();
  else if (step && !byId('map').contains(event.target as Node)) {
    const stops = [search, ...byId('panel').querySelectorAll<HTMLElement>('h2, button:not([hidden])')];
    stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
  } else return;
  if (event.key === '/') search.focus();
  event.preventDefault();
});

window.addEventListener('hashchange', showChoice);
const cycleCount = new Set(files.flatMap(({ cycle }) => cycle ?? [])).size;
byId('summary').textContent =
  `${plural(files.length, 'file')} · ${formatBytes(root.bytes)} · ${plural(cycleCount, 'cycle')}${cycleCount > 0 ? ', marked ↻' : ''}`;
showChoice();
