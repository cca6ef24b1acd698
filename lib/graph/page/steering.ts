import type { Point } from './layout';

const DIRECTIONS: Record<string, Point | undefined> = {
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
};

/** The nearest of some places in the direction of an arrow key. */
export function nextFrom<T extends Point>(here: Point, key: string, places: T[]): T | undefined {
  const way = DIRECTIONS[key];
  if (!way) return undefined;
  const costOf = ({ x, y }: Point): number => {
    const ahead = (x - here.x) * way.x + (y - here.y) * way.y;
    return ahead > 1 ? ahead + 2 * Math.abs((x - here.x) * way.y + (y - here.y) * way.x) : Infinity;
  };
  return places.filter((place) => costOf(place) < Infinity).sort((a, b) => costOf(a) - costOf(b))[0];
}
