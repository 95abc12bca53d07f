// The curve of a wire, for drawing, picking and cutting.

import {
  boundsOf,
  boxAt,
  CARD_WIDTH,
  grown,
  overlaps,
  type Box,
  type Card,
  type Point,
  type Wire,
} from '../../commands/layout/card.ts';

const MAX_BEND = 160;
const SAMPLES = 24;

/** Its start, the points that it is led through, and its end. */
export function stopsOf({ source, target, start, end, via }: Wire): Point[] {
  return [
    { x: source.x + CARD_WIDTH, y: source.y + start },
    ...via.map(([x, y]) => ({ x: target.x + x, y: target.y + y })),
    { x: target.x, y: target.y + end },
  ];
}

function bendOf(a: Point, b: Point): number {
  return Math.min(MAX_BEND, Math.abs(b.x - a.x) / 2 + Math.min(40, Math.abs(b.y - a.y) / 3));
}

export function traceCurve(path: CanvasPath, stops: readonly Point[]): void {
  path.moveTo(stops[0].x, stops[0].y);
  for (let at = 1; at < stops.length; at++) {
    const a = stops[at - 1];
    const b = stops[at];
    const bend = bendOf(a, b);
    path.bezierCurveTo(a.x + bend, a.y, b.x - bend, b.y, b.x, b.y);
  }
}

/** The point at a parameter from 0 to 1 of the cubic Bézier between two stops. */
export function pointBetween(a: Point, b: Point, share: number): Point {
  const rest = 1 - share;
  const eased = share * share * (3 - 2 * share);
  return {
    x: a.x + (b.x - a.x) * eased + 3 * bendOf(a, b) * share * rest * (rest - share),
    y: a.y + (b.y - a.y) * eased,
  };
}

/** A bounding box test, so it may also say yes to a wire that only passes by. */
export function mayCross(wire: Wire, box: Box): boolean {
  const { source, target, start, end, via } = wire;
  if (via.length) return overlaps(grown(boundsOf(stopsOf(wire).map(boxAt)) as Box, MAX_BEND), box);
  return (
    Math.max(source.y + start, target.y + end) >= box.y &&
    Math.min(source.y + start, target.y + end) <= box.y + box.height &&
    Math.max(source.x + CARD_WIDTH, target.x) + MAX_BEND >= box.x &&
    Math.min(source.x + CARD_WIDTH, target.x) - MAX_BEND <= box.x + box.width
  );
}

/** The wires near a box in short straight pieces, each with the number of the stop before it. */
function* piecesNear(
  cards: Iterable<Card>,
  box: Box,
): Generator<[wire: Wire, a: Point, b: Point, span: number]> {
  for (const card of cards) {
    for (const wire of card.wires) {
      const stops = mayCross(wire, box) ? stopsOf(wire) : [];
      for (let span = 0; span + 1 < stops.length; span++) {
        const at = (step: number): Point =>
          pointBetween(stops[span], stops[span + 1], step / SAMPLES);
        for (let step = 0; step < SAMPLES; step++) yield [wire, at(step), at(step + 1), span];
      }
    }
  }
}

export interface WireHit {
  readonly wire: Wire;
  /** How many of its points come before this place. */
  readonly span: number;
}

/** The nearest wire within reach of a point. */
export function wireAt(
  cards: Iterable<Card>,
  point: Point,
  reach: number,
  fits?: (wire: Wire) => boolean,
): WireHit | undefined {
  let found: WireHit | undefined;
  for (const [wire, a, b, span] of piecesNear(cards, grown(boxAt(point), reach))) {
    const dx = b.x - a.x;
    const dy = b.y - a.y;
    const px = point.x - a.x;
    const py = point.y - a.y;
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    const gap = Math.hypot(px - along * dx, py - along * dy);
    if (gap < reach && (fits?.(wire) ?? true)) {
      found = { wire, span };
      reach = gap;
    }
  }
  return found;
}

/** The wires that a straight line crosses. */
export function wiresAcross(cards: Iterable<Card>, from: Point, to: Point): Set<Wire> {
  const isLeft = (a: Point, b: Point, c: Point): boolean =>
    (b.x - a.x) * (c.y - a.y) < (b.y - a.y) * (c.x - a.x);
  const found = new Set<Wire>();
  for (const [wire, a, b] of piecesNear(cards, boundsOf([from, to].map(boxAt)) as Box))
    if (isLeft(a, b, from) !== isLeft(a, b, to) && isLeft(from, to, a) !== isLeft(from, to, b))
      found.add(wire);
  return found;
}
