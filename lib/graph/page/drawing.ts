import { NO_CHOICE, zoomOf, type Go, type State } from './address';
import { bowBetween, pathAlong } from './curves';
import type { PageData } from './data';
import { byId, plural, shape } from './dom';
import { isPackage, trailOf, type Folders, type Item } from './folders';
import { FRAME_HEAD, Layout, captionOf, labelOf, type Box, type Frame, type Point, type Size } from './layout';
import { SWITCHES, shownCycles } from './shown';
import { nextFrom } from './steering';

const MARGIN = 24;
/** The smallest and largest scale at which the whole, an open folder or a loop is fitted to the canvas. */
const FITS = { whole: [0.7, 1.15], open: [0.6, 1.8], loop: [0.2, 1.15] };
const MOST_HIGHLIGHTED = 40;

function pressable(node: SVGElement, label: string, press: () => void): SVGElement {
  node.setAttribute('role', 'button');
  node.setAttribute('tabindex', '0');
  node.setAttribute('aria-label', label);
  node.append(shape('title', {}, label));
  node.addEventListener('click', press);
  node.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    press();
  });
  return node;
}

/** The layered drawing of folders and the imports between them. */
export class Drawing {
  private readonly area = byId('drawing');
  private readonly canvas = this.area.querySelector('svg') as SVGSVGElement;
  private readonly layout: Layout;
  /** Each visible item's box, from the corner of the whole drawing. */
  private readonly placed = new Map<Item, Box & { node: SVGElement }>();
  private readonly startOfArrow = new WeakMap<EventTarget, Item>();
  private state!: State;
  private implied = 0;

  constructor(
    private readonly data: PageData,
    private readonly folders: Folders,
    private readonly go: Go,
  ) {
    this.layout = new Layout(data.files);
    this.area.onkeydown = (event) => this.steer(event);
  }

  draw(state: State): void {
    const { area, canvas, folders } = this;
    const focused = this.focusedItem();
    const wasOnArrow = document.activeElement?.matches('.arrow');
    this.state = state;
    this.placed.clear();
    this.implied = 0;
    const cycle = Number(state.cycle);
    const loop = (shownCycles(this.data).includes(cycle) ? this.data.loops[cycle] : [])
      .slice(0, MOST_HIGHLIGHTED)
      .map((index) => folders.files[index]);
    const chosen = [state.item, state.to].flatMap((key) => folders.byKey.get(key ?? '') ?? []);
    // A package stays one box until it is opened, or one of its cycles is chosen.
    const around = (item: Item): Item[] => trailOf(item, 'holder').slice(0, -1);
    const inPackage = (item: Item): boolean => around(item).some(({ pkg, key }) => pkg && !state.open.includes(key));
    const open = new Set([...chosen.filter((item) => !inPackage(item)), ...loop].flatMap(around));
    // A folder that is open for a loop shows only that, so that it fits.
    const isBesideLoop = ({ holder }: Item): boolean =>
      loop.length > 0 && holder !== folders.root && open.has(holder as Item);
    const room = {
      width: Math.max(200, area.clientWidth - 2 * MARGIN),
      height: Math.max(200, area.clientHeight - 2 * MARGIN),
    };
    const frame = this.layout.frameOf(folders.root, {
      room,
      isOpen: (item) => open.has(item) || state.open.includes(item.key),
      isHidden: (item) =>
        !open.has(item) &&
        !loop.includes(item) &&
        (isBesideLoop(item) ||
          state.hide.includes(item.key) ||
          (state.hide.includes(SWITCHES.packages) && isPackage(item))),
    });
    const contents = this.frameShapes(frame, { x: MARGIN, y: MARGIN });
    const marks = loop.length > 0 ? this.loopShapes(loop) : chosen.length === 1 ? this.neighbourShapes(chosen[0]) : [];
    const picture = canvas.lastElementChild as SVGElement;
    picture.replaceChildren(...contents, ...marks);
    picture.classList.toggle('faded', marks.length > 0);
    // The folder that was opened last fills the canvas, and the rest is a scroll away.
    const opened = this.placed.get(folders.byKey.get(state.open.at(-1) ?? '') ?? folders.root);
    const fitted = loop.length > 0 ? this.boundsOf(loop) : opened?.frame ? opened : frame;
    const fit = Math.min(room.width / fitted.width, room.height / fitted.height);
    const [smallest, largest] = loop.length > 0 ? FITS.loop : fitted === frame ? FITS.whole : FITS.open;
    const scale = Math.min(largest, Math.max(smallest, fit)) * zoomOf(state);
    const [width, height] = [frame.width + 2 * MARGIN, frame.height + 2 * MARGIN];
    for (const [name, value] of Object.entries({
      viewBox: `0 0 ${width} ${height}`,
      width: width * scale,
      height: height * scale,
    }))
      canvas.setAttribute(name, String(value));
    byId('implied').hidden = this.implied === 0;
    byId('implied-count').textContent = plural(this.implied, 'more arrow');
    const shown = (loop.length > 0 ? loop : chosen).map((item) => this.visible(item)?.node);
    for (const node of shown) node?.classList.add('chosen');
    if (focused) this.visible(focused)?.node.focus({ preventScroll: true });
    if (wasOnArrow) picture.querySelector<SVGElement>('.arrow.chosen')?.focus({ preventScroll: true });
    if (loop.length > 0) {
      const { x, y } = this.boundsOf(loop);
      return area.scrollTo(x * scale - area.clientWidth / 2, y * scale - area.clientHeight / 2);
    }
    const place = (size: number, space: number): ScrollLogicalPosition =>
      size * scale > space + 1 ? 'start' : 'center';
    if (opened?.frame)
      opened.node.scrollIntoView({ block: place(opened.height, room.height), inline: place(opened.width, room.width) });
    const target = shown[0] ?? (state.open.length === 0 ? this.entryNode() : undefined);
    if (target !== opened?.node)
      target?.scrollIntoView({ block: 'nearest', inline: opened?.frame ? 'nearest' : 'center' });
  }

  /** The middle and size of the smallest box around some items. */
  private boundsOf(items: Item[]): Point & Size {
    const boxes = items.flatMap((item) => this.visible(item) ?? []);
    const span = (at: 'x' | 'y', size: 'width' | 'height'): number[] => {
      const ends = boxes.flatMap((box) => [box[at] - box[size] / 2 - MARGIN, box[at] + box[size] / 2 + MARGIN]);
      return [(Math.min(...ends) + Math.max(...ends)) / 2, Math.max(...ends) - Math.min(...ends)];
    };
    const [[x, width], [y, height]] = [span('x', 'width'), span('y', 'height')];
    return { x, y, width, height };
  }

  /** Names the files that a ↻ stands for. */
  private cycleNote({ members }: Item): string {
    const { files, loops } = this.data;
    const held = new Set(members.map((index) => files[index].cycle));
    const [first, ...others] = shownCycles(this.data).filter((cycle) => held.has(cycle));
    const names = [...loops[first].slice(0, 5), loops[first][0]].map((index) => this.folders.files[index].name);
    if (loops[first].length > 5) names.splice(-1, 0, '…');
    return `has a cycle: ${names.join(' → ')}${others.length > 0 ? `, and ${others.length} more` : ''}`;
  }

  private entryNode(): SVGElement | undefined {
    const entry = this.folders.files.find(
      (_item, index) => this.data.files[index].entry && !this.data.files[index].test,
    );
    return entry && this.visible(entry)?.node;
  }

  /** The box of an item, or of the closed folder that holds it. */
  private visible(item: Item): (Box & { node: SVGElement }) | undefined {
    return this.placed.get(trailOf(item, 'holder').findLast((step) => this.placed.has(step)) ?? item);
  }

  private focusedItem(): Item | undefined {
    return [...this.placed.values()].find(({ node }) => node === document.activeElement)?.item;
  }

  private frameShapes({ boxes, arrows }: Frame, corner: Point): SVGElement[] {
    const moved = <T extends Point>(point: T): T => ({ ...point, x: point.x + corner.x, y: point.y + corner.y });
    const lines = arrows.flatMap(({ from, to, count, circular, backward, weakness, points }) => {
      const [start, end] = [boxes[from], boxes[to]];
      const isChosen = this.state.item === start.item.key && this.state.to === end.item.key;
      const isOfChosen = !this.state.to && [start, end].some(({ item }) => item.key === this.state.item);
      if (!points) this.implied++;
      if (!points && !this.state.all && !isChosen && !isOfChosen) return [];
      const d = pathAlong((points ?? bowBetween(start, end)).map(moved));
      const traits = [
        circular && 'circular',
        backward && 'backward',
        weakness,
        !points && !isOfChosen && 'implied',
        isOfChosen && (start.item.key === this.state.item ? 'import' : 'importer'),
        isChosen && 'chosen',
      ];
      const line = shape('path', { d, class: 'line', 'stroke-width': Math.min(3.5, 1 + Math.log10(count)) });
      const node = shape(
        'g',
        { class: ['arrow', ...traits].filter(Boolean).join(' ') },
        shape('path', { d, class: 'reach' }),
        line,
      );
      this.startOfArrow.set(node, start.item);
      const label = `${start.item.name} to ${end.item.name}, ${plural(count, `${weakness ? `${weakness === 'type' ? 'type-only' : 'lazy'} ` : ''}import`)}`;
      return pressable(node, label, () => this.go({ ...NO_CHOICE, item: start.item.key, to: end.item.key }));
    });
    return [...lines, ...boxes.flatMap((box) => this.boxShapes(moved(box)))];
  }

  private boxShapes(box: Box): SVGElement[] {
    const { item, frame, x, y, width, height } = box;
    const [left, top] = [x - width / 2, y - height / 2];
    const kind = isPackage(item) ? 'package' : item.index === undefined ? 'folder' : 'file';
    const isEntry = item.index !== undefined && this.data.files[item.index].entry;
    const traits = ['box', kind, frame && 'open', isEntry && 'entry', item.inCycle && 'circular']
      .filter(Boolean)
      .join(' ');
    const label = frame
      ? [shape('text', { x: left + 10, y: top + 18 }, `▾ ${labelOf(item)}`)]
      : [
          shape('text', { x, y: top + 18 }, labelOf(item)),
          shape('text', { x, y: top + 33, class: 'caption' }, captionOf(item)),
        ];
    const node = shape(
      'g',
      { class: traits },
      shape('rect', { x: left, y: top, width, height, rx: kind === 'package' ? 14 : 5 }),
      ...label,
    );
    if (item.drawn.length > 0) node.setAttribute('aria-expanded', String(Boolean(frame)));
    pressable(node, [item.name, captionOf(item), item.inCycle && this.cycleNote(item)].filter(Boolean).join(', '), () =>
      this.press(box),
    );
    this.placed.set(item, { ...box, node });
    return [node, ...(frame ? this.frameShapes(frame, { x: x - frame.width / 2, y: top + FRAME_HEAD }) : [])];
  }

  /** A folder opens or closes at once; a package only when it is already chosen. */
  private press({ item, frame }: Box): void {
    const { state } = this;
    const above = trailOf(item, 'holder')
      .slice(1, -1)
      .map(({ key }) => key);
    const open = [...new Set([...state.open, ...above])].filter((key) => key !== item.key);
    const opens = !frame && item.drawn.length > 0 && (!item.pkg || state.item === item.key);
    this.go({ ...NO_CHOICE, item: item.key, open: opens ? [...open, item.key] : open });
  }

  private mark(from: Item, to: Item, trait: string): SVGElement[] {
    const [start, end] = [this.visible(from), this.visible(to)];
    if (!start || !end) return [];
    for (const { node } of [start, end]) node.classList.add('near');
    return [shape('path', { d: pathAlong(bowBetween(start, end)), class: `link ${trait}` })];
  }

  private loopShapes(loop: Item[]): SVGElement[] {
    const isWhole = loop.length === this.data.loops[Number(this.state.cycle)].length;
    return loop.flatMap((item, index) =>
      index + 1 < loop.length || isWhole ? this.mark(item, loop[(index + 1) % loop.length], 'circular') : [],
    );
  }

  /** The direct links of a closed item, through the frames around it. */
  private neighbourShapes(item: Item): SVGElement[] {
    if (this.placed.get(item)?.frame) return [];
    const members = new Set(item.members);
    const [importers, imports] = [new Set<Item>(), new Set<Item>()];
    this.data.files.forEach(({ links }, from) => {
      for (const [to] of links) {
        if (members.has(from) === members.has(to)) continue;
        const other = this.visible(this.folders.files[members.has(from) ? to : from])?.item;
        if (other && other !== this.visible(item)?.item) (members.has(from) ? imports : importers).add(other);
      }
    });
    return [
      ...[...importers].flatMap((other) => this.mark(other, item, 'importer')),
      ...[...imports].flatMap((other) => this.mark(item, other, 'import')),
    ];
  }

  /** The arrow keys move to the nearest box that way. Escape closes the folder around the focus. */
  private steer(event: KeyboardEvent): void {
    const item = this.focusedItem();
    const here = item && this.placed.get(item);
    if (event.key === 'Escape') {
      const holder = here?.frame ? here : item?.holder && this.placed.get(item.holder);
      return holder ? this.press(holder) : this.go(NO_CHOICE);
    }
    if (!event.key.startsWith('Arrow')) return;
    event.preventDefault();
    const start = event.target && this.startOfArrow.get(event.target);
    (start ? this.placed.get(start) : here && nextFrom(here, event.key, [...this.placed.values()]))?.node.focus();
  }
}
