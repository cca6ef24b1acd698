import type { Point, Size } from './layout';

/** Where a line from the middle of a box leaves it. */
function exitOf(box: Point & Size, toward: Point): Point {
  const [dx, dy] = [toward.x - box.x, toward.y - box.y];
  const share = Math.min(1, box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy));
  return { x: box.x + dx * share, y: box.y + dy * share };
}

/** A route that bends to its right, so that two files which import one another make a loop. */
export function bowBetween(from: Point & Size, to: Point & Size): Point[] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  if (dx === 0 && dy === 0) {
    const edge = from.x + from.width / 2;
    return [
      [0, -6],
      [26, -18],
      [26, 18],
      [0, 6],
    ].map(([x, y]) => ({ x: edge + x, y: from.y + y }));
  }
  const bend = 0.12 + 14 / Math.hypot(dx, dy);
  const middle = { x: from.x + dx / 2 - dy * bend, y: from.y + dy / 2 + dx * bend };
  return [exitOf(from, middle), middle, exitOf(to, middle)];
}

/** A smooth path along a route. */
export function pathAlong(points: Point[]): string {
  const steps = points.slice(1, -1).map(({ x, y }, index) => {
    const next = points[index + 2];
    return index === points.length - 3
      ? `Q${x},${y} ${next.x},${next.y}`
      : `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return `M${points[0].x},${points[0].y}${steps.join('')}`;
}
