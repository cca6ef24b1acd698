import { hierarchy, treemap } from 'd3-hierarchy';
import { NO_CHOICE, type Go, type State } from './address';
import { breakable, button, byId, element, formatBytes, plural } from './dom';
import { groupOf, trailOf, type Folders, type Item } from './folders';

interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const HEADER = 22;
// No reds: red marks cycles.
const HUES = [215, 170, 45, 265, 120, 195, 75, 290];
// Smaller items are merged into one cell, which bounds the page's elements whatever the number of files.
const SMALLEST_AREA = 500;

/** The cells for a folder's children; those that are too small to see become one folder of their own. */
function layOut(folder: Item, width: number, height: number): [Item, Box][] {
  const children = folder.children.filter(({ pkg }) => !pkg?.unentered).sort((a, b) => b.bytes - a.bytes);
  const weight = (item: Item): number => Math.max(item.bytes, 1);
  const total = children.reduce((sum, item) => sum + weight(item), 0);
  const visible = children.filter((item) => (weight(item) / total) * width * height >= SMALLEST_AREA).length;
  const small = children.splice(Math.max(visible, Math.min(60, Math.floor((width * height) / 4000)), 1));
  if (small.length === 1) children.push(small[0]);
  else if (small.length > 1)
    children.push(groupOf(`${folder.key}…small`, `${small.length.toLocaleString('en')} smaller items`, small, folder));
  const tree = hierarchy(folder, (item) => (item === folder ? children : undefined)).sum((item) =>
    item === folder ? 0 : weight(item),
  );
  const cells = treemap<Item>().size([width, height]).paddingInner(2).round(true)(tree).children ?? [];
  return cells.map(({ data, x0, y0, x1, y1 }) => [data, { left: x0, top: y0, width: x1 - x0, height: y1 - y0 }]);
}

/** Shows one folder at a time, nested as deeply as there is room. */
export class Treemap {
  private readonly area = byId('map');
  private folder: Item;
  private chosen?: Item;
  /** The cells of small items. Their contents depend on the room, so they last only as long as the page. */
  private readonly merged = new Map<string, Item>();

  constructor(
    private readonly folders: Folders,
    private readonly go: Go,
  ) {
    this.folder = folders.root;
    this.area.onkeydown = ({ key }) => {
      const { parent } = this.folder;
      if (parent && (key === 'Escape' || key === 'Backspace')) this.activate(parent);
    };
  }

  draw({ folder = '', item = '' }: State): void {
    const { byKey, root } = this.folders;
    const hadFocus = this.area.contains(document.activeElement) || byId('trail').contains(document.activeElement);
    this.chosen = byKey.get(item);
    const named = byKey.get(folder) ?? this.merged.get(folder) ?? byKey.get(folder.replace(/(?:…small)+$/, ''));
    const lone = root.children.length === 1 && root.children[0].index === undefined ? root.children[0] : root;
    this.folder = named ?? this.chosen?.parent ?? lone;
    const crumbs = trailOf(this.folder).map((step) => button('crumb', () => this.activate(step), step.name));
    crumbs.at(-1)?.setAttribute('aria-current', 'true');
    byId('trail').replaceChildren(...crumbs);
    const cells = layOut(this.folder, this.area.clientWidth, this.area.clientHeight).map(([child, box], index) => {
      const node = this.cell(element('button', ''), child, box, 0);
      node.style.setProperty('--hue', String(HUES[child.index === undefined ? index % HUES.length : 0]));
      node.setAttribute('aria-label', node.title);
      // One colour over the whole map would tell nothing apart.
      if (child.bytes > 0.7 * this.folder.bytes)
        node
          .querySelectorAll<HTMLElement>(':scope > .cell')
          .forEach((part, at) => part.style.setProperty('--hue', String(HUES[at % HUES.length])));
      return node;
    });
    this.area.replaceChildren(...cells);
    if (hadFocus)
      (cells.find((node) => node.matches('.chosen, :has(.chosen)')) ?? cells.at(0))?.focus({ preventScroll: true });
  }

  private activate(item: Item): void {
    const isKnown = this.folders.byKey.has(item.key);
    if (!isKnown) this.merged.set(item.key, item);
    const folder = item.index === undefined ? item.key : this.folder.key;
    this.go({ ...NO_CHOICE, folder, item: isKnown && item.parent ? item.key : undefined });
  }

  private cell(node: HTMLElement, item: Item, box: Box, depth: number): HTMLElement {
    const isFile = item.index !== undefined;
    const isMerged = !this.folders.byKey.has(item.key);
    const holdsChosen = this.chosen === item || (isMerged && item.children.includes(this.chosen as Item));
    node.className = `cell${isFile && item.inCycle ? ' circular' : ''}${holdsChosen ? ' chosen' : ''}`;
    node.style.setProperty('--depth', String(Math.min(depth, 4)));
    node.addEventListener('click', (event) => {
      event.stopPropagation();
      this.activate(item);
    });
    if (!isFile && !isMerged && box.width >= 70 && box.height >= 60) {
      node.classList.add('open');
      for (const [child, inner] of layOut(item, box.width - 6, box.height - HEADER - 3))
        node.append(
          this.cell(element('span', ''), child, { ...inner, left: inner.left + 3, top: inner.top + HEADER }, depth + 1),
        );
    }
    const facts = [
      item.name,
      formatBytes(item.bytes),
      isFile ? '' : plural(item.members.length, 'file'),
      item.inCycle ? (isFile ? 'in a cycle' : 'holds a cycle') : '',
    ];
    node.title = facts.filter(Boolean).join(', ');
    for (const [side, pixels] of Object.entries(box)) node.style.setProperty(side, `${pixels}px`);
    node.classList.toggle('tall', box.height >= 56);
    if (box.width >= (box.height >= 56 ? 38 : 50) && box.height >= 20) {
      node.prepend(
        element(
          'span',
          'label',
          item.inCycle ? element('b', 'mark', '↻ ') : '',
          ...breakable(item.name),
          element('small', '', ` ${formatBytes(item.bytes)}`),
        ),
      );
    }
    return node;
  }
}
