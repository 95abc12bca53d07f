// The curve of a wire, for drawing and for picking.

import { CARD_WIDTH, type Box, type Card, type Point, type Wire } from './card.ts';

const MAX_BEND = 160;

export function endsOf({ source, target, start, end }: Wire): [Point, Point] {
  return [
    { x: source.x + CARD_WIDTH, y: source.y + start },
    { x: target.x, y: target.y + end },
  ];
}

function bendOf(a: Point, b: Point): number {
  return Math.min(MAX_BEND, Math.abs(b.x - a.x) / 2 + Math.min(40, Math.abs(b.y - a.y) / 3));
}

export function traceCurve(path: CanvasPath, a: Point, b: Point): void {
  const bend = bendOf(a, b);
  path.moveTo(a.x, a.y);
  path.bezierCurveTo(a.x + bend, a.y, b.x - bend, b.y, b.x, b.y);
}

/** A quick test, which may say yes to a wire that passes by. */
export function mayCross({ source, target, start, end }: Wire, box: Box): boolean {
  return (
    Math.max(source.y + start, target.y + end) >= box.y &&
    Math.min(source.y + start, target.y + end) <= box.y + box.height &&
    Math.max(source.x + CARD_WIDTH, target.x) + MAX_BEND >= box.x &&
    Math.min(source.x + CARD_WIDTH, target.x) - MAX_BEND <= box.x + box.width
  );
}

export function wireAt(cards: Iterable<Card>, { x, y }: Point, reach: number): Wire | undefined {
  const box = { x: x - reach, y: y - reach, width: 2 * reach, height: 2 * reach };
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  if (!context) return undefined;
  context.lineWidth = 2 * reach;
  for (const card of cards) {
    for (const wire of card.wires) {
      if (!mayCross(wire, box)) continue;
      context.beginPath();
      traceCurve(context, ...endsOf(wire));
      if (context.isPointInStroke(x, y)) return wire;
    }
  }
  return undefined;
}
