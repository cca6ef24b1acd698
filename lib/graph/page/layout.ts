import { graphlib, layout } from '@dagrejs/dagre';
import { arrowsBetween, type Arrow } from './arrows';
import type { PageFile } from './data';
import { plural } from './dom';
import { isPackage, type Item } from './folders';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** An item's place: its middle, from the top left corner of its frame's contents. */
export interface Box extends Point, Size {
  item: Item;
  /** Set if it is open. */
  frame?: Frame;
}

type Sized = Omit<Box, 'x' | 'y'>;

/** The contents of an open folder. An arrow has points if it took part in the layout. */
export interface Frame extends Size {
  boxes: Box[];
  arrows: (Arrow & { points?: Point[] })[];
}

export interface LayoutRules {
  isOpen(item: Item): boolean;
  isHidden(item: Item): boolean;
  /** The room that there is. A frame runs downwards or to the right, whichever fits better. */
  room: Size;
}

export const FRAME_HEAD = 28;
const FRAME_PADDING = 12;
const GAP = 10;
const MOST_IN_LAYERS = 6;
const LONGEST_LABEL = 36;
const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
ruler.font = '600 13px system-ui, sans-serif';

export function labelOf({ name, inCycle }: Item): string {
  const short = name.length > LONGEST_LABEL ? `${name.slice(0, 16)}…${name.slice(-19)}` : name;
  return inCycle ? `${short} ↻` : short;
}

export function captionOf({ index, members, pkg }: Item): string {
  if (pkg?.unentered) return '';
  return index === undefined
    ? [!pkg?.duplicate && pkg?.version, plural(members.length, 'file')].filter(Boolean).join(' · ')
    : '';
}

function arranged(sized: Sized[], arrows: Arrow[], rankdir: 'TB' | 'LR'): Frame {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: rankdir === 'TB' ? 14 : 9, ranksep: rankdir === 'TB' ? 28 : 44, edgesep: 9 });
  const boxes = sized.map((box): Box => ({ ...box, x: 0, y: 0 }));
  boxes.forEach((box, index) => graph.setNode(String(index), box));
  const routes = arrows.map(({ from, to, backward, implied }, index) => {
    const route: { points?: Point[] } = {};
    if (!implied) graph.setEdge(String(backward ? to : from), String(backward ? from : to), route, String(index));
    return route;
  });
  layout(graph);
  const all: (Point & Partial<Size>)[] = [...boxes, ...routes.flatMap(({ points = [] }) => points)];
  return {
    width: Math.max(0, ...all.map(({ x, width = 0 }) => x + width / 2)),
    height: Math.max(0, ...all.map(({ y, height = 0 }) => y + height / 2)),
    boxes,
    arrows: arrows.map((arrow, index) => ({
      ...arrow,
      points: arrow.backward ? routes[index].points?.toReversed() : routes[index].points,
    })),
  };
}

/** Each open folder is laid out by itself, which keeps the work small however many files there are. */
export class Layout {
  private readonly known = new Map<Item, { signature: string; frame: Frame }>();

  constructor(private readonly files: PageFile[]) {}

  frameOf(folder: Item, rules: LayoutRules): Frame {
    const items = folder.drawn.filter((item) => !rules.isHidden(item));
    const sized = items.map((item) => this.sized(item, rules));
    const signature = JSON.stringify([rules.room, sized.map(({ item, width, height }) => [item.key, width, height])]);
    const known = this.known.get(folder);
    const inner = new Map(sized.map(({ item, frame }) => [item, frame]));
    if (known?.signature === signature)
      return { ...known.frame, boxes: known.frame.boxes.map((box) => ({ ...box, frame: inner.get(box.item) })) };
    const packages = sized.filter(({ item }) => isPackage(item));
    const linked = new Set(arrowsBetween(items, this.files).flatMap(({ from, to }) => [from, to]));
    // Many packages would drown the user's own code, and many boxes with no arrow would make one long layer.
    const loose = sized.filter(({ item, frame }, index) => !linked.has(index) && !frame && !isPackage(item));
    const shelved = [loose, packages].flatMap((boxes) => (boxes.length > MOST_IN_LAYERS ? [boxes] : []));
    const layered = sized.filter((box) => !shelved.some((boxes) => boxes.includes(box)));
    const frame = shelved.reduce(
      (above, boxes) => this.withShelf(above, boxes, rules.room),
      this.inLayers(layered, rules.room, Boolean(folder.holder)),
    );
    this.known.set(folder, { signature, frame });
    return frame;
  }

  private inLayers(sized: Sized[], room: Size, isInner: boolean): Frame {
    const arrows = arrowsBetween(
      sized.map(({ item }) => item),
      this.files,
    );
    const strain = ({ width, height }: Size): number =>
      Math.max(width / room.width, height / room.height / (isInner ? 1 : 1.5));
    const down = arranged(sized, arrows, 'TB');
    if (strain(down) <= 1 && !(isInner && down.width > 2 * down.height)) return down;
    const across = arranged(sized, arrows, 'LR');
    return strain(across) < strain(down) ? across : down;
  }

  /** Puts boxes in rows below a frame, with their arrows on request. */
  private withShelf(frame: Frame, shelved: Sized[], room: Size): Frame {
    const area = shelved.reduce((sum, box) => sum + (box.width + GAP) * (box.height + GAP), 0);
    const wanted = isPackage(shelved[0].item) ? room.width : Math.sqrt((2 * area * room.width) / room.height);
    const width = Math.max(frame.width, Math.min(room.width, wanted), ...shelved.map((box) => box.width));
    const centred = <T extends Point>(point: T): T => ({ ...point, x: point.x + (width - frame.width) / 2 });
    const boxes = frame.boxes.map(centred);
    let [left, top] = [0, frame.height && frame.height + 3 * GAP];
    let bottom = top;
    for (const box of shelved) {
      if (left + box.width > width) [left, top] = [0, bottom + GAP];
      boxes.push({ ...box, x: left + box.width / 2, y: top + box.height / 2 });
      left += box.width + GAP;
      bottom = Math.max(bottom, top + box.height);
    }
    const toShelf = arrowsBetween(
      boxes.map(({ item }) => item),
      this.files,
    ).filter(({ from, to }) => Math.max(from, to) >= frame.boxes.length);
    const arrows = frame.arrows.map((arrow) => ({ ...arrow, points: arrow.points?.map(centred) }));
    return { width, height: bottom, boxes, arrows: [...arrows, ...toShelf] };
  }

  private sized(item: Item, rules: LayoutRules): Sized {
    const caption = captionOf(item);
    const width =
      Math.ceil(Math.max(ruler.measureText(labelOf(item)).width, ruler.measureText(caption).width * 0.8)) + 22;
    if (item.drawn.length === 0 || !rules.isOpen(item)) return { item, width, height: caption ? 42 : 26 };
    const frame = this.frameOf(item, rules);
    return {
      item,
      frame,
      width: Math.max(width + 16, frame.width + 2 * FRAME_PADDING),
      height: frame.height + FRAME_HEAD + FRAME_PADDING,
    };
  }
}
