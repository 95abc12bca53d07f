// Keeps nodes from covering each other.

import { boundsOf, CARD_WIDTH, type Box, type Point } from './card.ts';

/** What is left between a node that gives way and the one that it gives way to. */
const GAP = 16;
/** After trying this many places, nodes go below all the others. */
const MAX_TRIES = 500;
/** A pixel that sticks out of the view counts as this many pixels of the move. */
const OUT_OF_VIEW = 10;

function covers(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** No node is wider than a column, so it can only meet those of its own and the next on either side. */
const columnOf = (x: number): number => Math.floor(x / CARD_WIDTH);
const columnsAround = (x: number): number[] => [-1, 0, 1].map((step) => columnOf(x) + step);

/** A short move of some nodes, all together, after which they cover none of the others. It is a best-first search. */
export function shiftToRoom(moved: readonly Box[], others: readonly Box[], view?: Box): Point {
  const own = boundsOf(moved);
  if (!own) return { x: 0, y: 0 };
  const columns = new Map<number, Box[]>();
  for (const box of others) {
    const column = columns.get(columnOf(box.x));
    if (column) column.push(box);
    else columns.set(columnOf(box.x), [box]);
  }

  /** The four ways to get past the first node that is hit, or nothing if none is. */
  function waysPast({ x, y }: Point): Point[] | undefined {
    for (const box of moved) {
      const shifted = { x: box.x + x, y: box.y + y, width: box.width, height: box.height };
      for (const column of columnsAround(shifted.x)) {
        const hit = columns.get(column)?.find((other) => covers(shifted, other));
        if (!hit) continue;
        return [
          { x, y: hit.y + hit.height + GAP - box.y },
          { x: hit.x + hit.width + GAP - box.x, y },
          { x, y: hit.y - GAP - box.height - box.y },
          { x: hit.x - GAP - box.width - box.x, y },
        ];
      }
    }
    return undefined;
  }

  const costOf = ({ x, y }: Point): number => {
    const both = view && boundsOf([view, { ...own, x: own.x + x, y: own.y + y }]);
    const excess = both ? both.width - view.width + both.height - view.height : 0;
    return Math.hypot(x, y) + OUT_OF_VIEW * excess;
  };

  const open: Point[] = [{ x: 0, y: 0 }];
  const tried = new Set<string>();
  for (let shift = open.shift(); shift && tried.size < MAX_TRIES; shift = open.shift()) {
    if (tried.has(`${shift.x} ${shift.y}`)) continue;
    tried.add(`${shift.x} ${shift.y}`);
    const ways = waysPast(shift);
    if (!ways) return shift;
    open.push(...ways);
    open.sort((a, b) => costOf(a) - costOf(b));
  }
  const taken = boundsOf(others) as Box;
  return { x: 0, y: taken.y + taken.height + GAP - own.y };
}

/** How far each node must go down to be clear of those above it. Those that are clear are left out. */
export function pushesApart<T extends Box>(boxes: readonly T[]): Map<T, number> {
  const pushes = new Map<T, number>();
  /** By column, and then by left edge: the lowest bottom so far. */
  const skyline = new Map<number, Map<number, number>>();
  for (const box of boxes.toSorted((a, b) => a.y - b.y)) {
    let floor = -Infinity;
    for (const column of columnsAround(box.x))
      for (const [x, bottom] of skyline.get(column) ?? [])
        if (Math.abs(x - box.x) < CARD_WIDTH) floor = Math.max(floor, bottom);
    const top = box.y < floor ? floor + GAP : box.y;
    if (top !== box.y) pushes.set(box, top - box.y);
    const column = skyline.get(columnOf(box.x)) ?? new Map<number, number>();
    skyline.set(columnOf(box.x), column.set(box.x, top + box.height));
  }
  return pushes;
}
