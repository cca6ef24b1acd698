import { hierarchy, treemap } from 'd3-hierarchy';
import { breakable, button, byId, element, formatBytes, plural } from './dom';
import { firstFork, trailOf, type Item } from './folders';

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
const SMALLEST_AREA = 260;

/** The cells for a folder's children; those that are too small to see become one folder of their own. */
function layOut(folder: Item, width: number, height: number): [Item, Box][] {
  const children = [...folder.children.values()].sort((a, b) => b.bytes - a.bytes);
  const weight = (item: Item): number => Math.max(item.bytes, 1);
  const total = children.reduce((sum, item) => sum + weight(item), 0);
  const visible = children.filter((item) => (weight(item) / total) * width * height >= SMALLEST_AREA).length;
  const small = children.splice(Math.max(visible, Math.min(60, Math.floor((width * height) / 4000)), 1));
  if (small.length === 1) children.push(small[0]);
  else if (small.length > 1) {
    children.push({
      name: `${small.length.toLocaleString('en')} smaller items`,
      parent: folder,
      bytes: small.reduce((sum, item) => sum + item.bytes, 0),
      files: small.reduce((sum, item) => sum + item.files, 0),
      inCycle: small.some((item) => item.inCycle),
      children: new Map(small.map((item, index) => [String(index), item])),
    });
  }
  const tree = hierarchy(folder, (item) => (item === folder ? children : undefined)).sum((item) =>
    item === folder ? 0 : weight(item),
  );
  const cells = treemap<Item>().size([width, height]).paddingInner(2).round(true)(tree).children ?? [];
  return cells.map(({ data, x0, y0, x1, y1 }) => [data, { left: x0, top: y0, width: x1 - x0, height: y1 - y0 }]);
}

/** Shows one folder at a time, two levels deep. */
export class Treemap {
  private readonly area = byId('map');
  private chosen: Item[] = [];

  constructor(
    private folder: Item,
    private readonly choose: (index: number) => void,
  ) {
    new ResizeObserver(() => this.draw()).observe(this.area);
    this.area.addEventListener('keydown', ({ key }) => {
      const above = trailOf(this.folder)
        .slice(0, -1)
        .findLast(({ children }) => children.size > 1);
      if (above && (key === 'Escape' || key === 'Backspace')) this.open(above);
    });
  }

  reveal(file: Item): void {
    this.chosen = trailOf(file);
    if (![...this.folder.children.values()].includes(file)) this.folder = file.parent ?? this.folder;
    this.draw();
  }

  private open(folder: Item): void {
    this.folder = folder;
    this.draw();
    this.area.querySelector('button')?.focus({ preventScroll: true });
  }

  private draw(): void {
    const trail = trailOf(this.folder);
    byId('trail').replaceChildren(...trail.map((item) => button('crumb', () => this.open(item), item.name)));
    byId('trail').lastElementChild?.setAttribute('aria-current', 'true');
    const cells = layOut(this.folder, this.area.clientWidth, this.area.clientHeight);
    this.area.replaceChildren(
      ...cells.map(([item, box], index) =>
        this.outerCell(item, box, item.index === undefined ? HUES[index % HUES.length] : HUES[0]),
      ),
    );
  }

  private outerCell(item: Item, box: Box, hue: number): HTMLElement {
    const node = this.cell(
      button('', () => this.activate(item)),
      item,
      box,
    );
    node.style.setProperty('--hue', String(hue));
    node.setAttribute('aria-label', node.title);
    if (item.children.size === 0 || box.width < 70 || box.height < 60) return node;
    node.classList.add('open');
    for (const [child, inner] of layOut(firstFork(item), box.width - 6, box.height - HEADER - 3)) {
      const part = this.cell(element('span', ''), child, { ...inner, left: inner.left + 3, top: inner.top + HEADER });
      part.addEventListener('click', (event) => {
        event.stopPropagation();
        this.activate(child);
      });
      node.append(part);
    }
    return node;
  }

  private activate(item: Item): void {
    if (item.index === undefined) this.open(firstFork(item));
    else this.choose(item.index);
  }

  private cell(node: HTMLElement, item: Item, box: Box): HTMLElement {
    const isFile = item.index !== undefined;
    const holdsChosen =
      this.chosen.includes(item) ||
      (!isFile && [...item.children.values()].some((child) => this.chosen.includes(child)));
    node.className = `cell${isFile && item.inCycle ? ' circular' : ''}${holdsChosen ? ' chosen' : ''}`;
    const facts = [
      item.name,
      formatBytes(item.bytes),
      isFile ? '' : plural(item.files, 'file'),
      item.inCycle ? (isFile ? 'in a cycle' : 'holds a cycle') : '',
    ];
    node.title = facts.filter(Boolean).join(', ');
    for (const [side, pixels] of Object.entries(box)) node.style.setProperty(side, `${pixels}px`);
    node.classList.toggle('tall', box.height >= 56);
    if (box.width >= (box.height >= 56 ? 38 : 50) && box.height >= 20) {
      node.append(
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
