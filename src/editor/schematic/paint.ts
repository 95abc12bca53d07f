// The canvas under the nodes: the dots, every wire, and a plain box for each card that is not mounted.

import { requirePort, typeOf } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';
import { hexOf } from '../display.ts';
import { theme } from '../theme.svelte.ts';
import { describeCost, heatColor } from '../insight/heat.ts';
import type { Trace } from '../insight/insight.svelte.ts';
import { named } from '../locale.svelte.ts';
import { colorOf, styleOf } from '../node-styles.ts';
import {
  HEADER_HEIGHT,
  overlaps,
  type Box,
  type Card,
  type Point,
  type Wire,
} from '../../commands/layout/card.ts';
import { mayCross, pointBetween, stopsOf, traceCurve } from './curve.ts';

export interface BoardPicture {
  /** The part of the board that the canvas shows. */
  readonly view: Box;
  readonly zoom: number;
  readonly cards: Iterable<Card>;
  readonly backdrops: Iterable<Card>;
  /** Whether a wire carries a value for each particle, point or pixel. */
  varies(wire: Wire): boolean;
  /** The line that cuts, and the wires that it has crossed. */
  readonly stroke?: { readonly points: readonly Point[]; readonly crossed: ReadonlySet<Wire> };
  readonly visible: readonly Card[];
  /** Those of them that are not mounted. */
  readonly boxes: readonly Card[];
  /** Nodes and wires that are not in the trace are drawn faint. */
  readonly trace?: Trace;
  readonly costs?: ReadonlyMap<string, number>;
  readonly selection: ReadonlySet<string>;
  readonly faulty: { has(id: string): boolean };
  readonly pickedWire?: Wire;
  /** The wire that is being dragged, and the link that it was pulled off, if any. */
  readonly draggedWire?: { ends: Point[]; color: string; replaces?: Wire };
  readonly marquee?: Box;
}

type Context = CanvasRenderingContext2D;

const DOT_SPACING = 32;
const CROSSING_DASH = [7, 4];
/** Zoomed out further, names cannot be read. */
const NAME_ZOOM = 0.16;
/** Zoomed out further, a curve looks like a line. */
const CURVE_ZOOM = 0.1;

export function paint(canvas: HTMLCanvasElement, picture: BoardPicture): void {
  const { view, zoom, marquee } = picture;
  const scale = zoom * devicePixelRatio;
  const width = Math.round(view.width * scale);
  const height = Math.round(view.height * scale);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d');
  if (!context) return;
  context.reset();
  context.setTransform(scale, 0, 0, scale, -view.x * scale, -view.y * scale);

  paintDots(context, picture);
  paintBackdrops(context, picture);
  paintWires(context, picture);
  paintBoxes(context, picture);
  paintHeat(context, picture);
  if (!marquee) return;
  Object.assign(context, {
    fillStyle: `${theme.colors.accent}18`,
    strokeStyle: theme.colors.accent,
    lineWidth: 1 / zoom,
  });
  context.fillRect(marquee.x, marquee.y, marquee.width, marquee.height);
  context.strokeRect(marquee.x, marquee.y, marquee.width, marquee.height);
}

function paintDots(context: Context, { view, zoom }: BoardPicture): void {
  const step = DOT_SPACING * 2 ** Math.max(0, Math.ceil(Math.log2(0.7 / zoom)));
  context.fillStyle = theme.colors.hover;
  for (let x = Math.ceil(view.x / step) * step; x < view.x + view.width; x += step) {
    for (let y = Math.ceil(view.y / step) * step; y < view.y + view.height; y += step) {
      context.fillRect(x, y, 1.5 / zoom, 1.5 / zoom);
    }
  }
}

export const tintOf = ({ item }: Card): string =>
  hexOf(constantOf(item, requirePort(item, 'color')) as number[]);

function paintBackdrops(
  context: Context,
  { backdrops, view, zoom, selection }: BoardPicture,
): void {
  const size = Math.max(13, Math.min(11 / zoom, 80));
  Object.assign(context, {
    font: `600 ${size}px 'Inter Variable', sans-serif`,
    textBaseline: 'top',
  });
  for (const card of [...backdrops].sort((a, b) => b.width * b.height - a.width * a.height)) {
    if (!overlaps(card, view)) continue;
    const { id, x, y, width, height, item } = card;
    const tint = tintOf(card);
    context.beginPath();
    context.roundRect(x, y, width, height, 9);
    Object.assign(context, {
      fillStyle: `${tint}22`,
      strokeStyle: selection.has(id) ? theme.colors.accent : `${tint}88`,
      lineWidth: 1.25 / zoom,
    });
    context.fill();
    context.moveTo(x + width - 4, y + height - 14);
    context.lineTo(x + width - 14, y + height - 4);
    context.stroke();
    context.beginPath();
    context.roundRect(
      x,
      y,
      width,
      Math.min(height, Math.max(HEADER_HEIGHT, size + 15)),
      [9, 9, 0, 0],
    );
    context.fill();
    context.fillStyle = theme.colors.text;
    context.fillText(item.name, x + 12, y + 8, width - 24);
  }
}

function paintWires(context: Context, picture: BoardPicture): void {
  const { view, zoom, selection, draggedWire, pickedWire, trace, stroke: cut } = picture;
  const isClose = zoom >= 2 * NAME_ZOOM;
  const stroke = (
    stops: readonly Point[],
    color: string,
    width: number,
    alpha = 1,
    isCurved = zoom >= CURVE_ZOOM,
  ): void => {
    context.strokeStyle = color;
    context.lineWidth = Math.max(width, 0.9 / zoom / devicePixelRatio);
    context.globalAlpha = alpha;
    context.beginPath();
    if (isCurved) traceCurve(context, stops);
    else for (const { x, y } of stops) context.lineTo(x, y);
    context.stroke();
  };
  const dot = ({ x, y }: Point, radius: number, color: string): void => {
    Object.assign(context, { fillStyle: color, globalAlpha: 1 });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
  };
  context.save();
  Object.assign(context, {
    font: "600 9px 'Inter Variable', sans-serif",
    textAlign: 'center',
    textBaseline: 'middle',
  });
  for (const card of picture.cards) {
    for (const wire of card.wires) {
      if (wire === draggedWire?.replaces || !mayCross(wire, view)) continue;
      const stops = stopsOf(wire);
      const isLit = trace
        ? trace.has(wire.to)
        : selection.has(wire.source.id) || selection.has(card.id);
      const color = cut?.crossed.has(wire)
        ? theme.colors.error
        : wire === pickedWire
          ? theme.colors.accent
          : colorOf(wire.port?.type);
      const [width, alpha] =
        wire === pickedWire ? [3.5, 1] : isLit ? [2.5, 1] : [1.75, trace ? 0.12 : 0.6];
      // A double line carries many values.
      const isDouble = isClose && picture.varies(wire);
      context.setLineDash(wire.isCrossing ? CROSSING_DASH : []);
      stroke(stops, color, isDouble ? width + 3.5 : width, alpha);
      if (isDouble) stroke(stops, theme.colors.ground, 2);
      if (!isClose) continue;
      for (const stop of stops.slice(1, -1)) dot(stop, 4.5, color);
      if (!wire.rank) continue;
      const badge = pointBetween(stops[0], stops[1], 0.5);
      dot(badge, 7, color);
      context.fillStyle = theme.colors.ground;
      context.fillText(String(wire.rank), badge.x, badge.y + 0.5);
    }
  }
  context.setLineDash([]);
  if (draggedWire) stroke(draggedWire.ends, draggedWire.color, 2.5);
  context.setLineDash([6 / zoom, 4 / zoom]);
  if (cut) stroke(cut.points, theme.colors.error, 1.5 / zoom, 1, false);
  context.restore();
}

function paintBoxes(
  context: Context,
  { boxes, zoom, selection, faulty, trace }: BoardPicture,
): void {
  const size = Math.min(44, 11 / zoom);
  Object.assign(context, {
    font: `500 ${size}px 'Inter Variable', sans-serif`,
    textBaseline: 'top',
  });
  context.lineWidth = 1.5 / zoom;
  for (const { id, x, y, width, height, item, shape } of boxes) {
    context.globalAlpha = trace && !trace.nodes.has(item.id) ? 0.25 : 1;
    const color = faulty.has(id) ? theme.colors.error : styleOf(typeOf(item)).color;
    context.fillStyle = zoom < CURVE_ZOOM ? color : theme.colors.raised;
    context.fillRect(x, y, width, height);
    if (zoom >= CURVE_ZOOM) {
      context.fillStyle = color;
      context.fillRect(x, y, width, HEADER_HEIGHT / 2);
    }
    if (zoom >= NAME_ZOOM) {
      const room = Math.floor(width / size / 0.62);
      const whole = shape.edge ? named(shape.edge) : item.name;
      const name = whole.length > room ? `${whole.slice(0, room - 1)}…` : whole;
      context.fillStyle = theme.colors.text;
      context.fillText(name, x + 10, y + HEADER_HEIGHT - 6, width - 20);
    }
    if (!selection.has(id) && !faulty.has(id)) continue;
    context.strokeStyle = selection.has(id) ? theme.colors.accent : theme.colors.error;
    context.strokeRect(x, y, width, height);
  }
  context.globalAlpha = 1;
}

/** A frame around each card, which is redder the longer the node takes. */
function paintHeat(context: Context, { costs, visible, zoom }: BoardPicture): void {
  if (!costs) return;
  let greatest = 0;
  for (const cost of costs.values()) greatest = Math.max(greatest, cost);
  const size = Math.min(44, Math.max(12, 11 / zoom));
  Object.assign(context, {
    font: `600 ${size}px 'Inter Variable', sans-serif`,
    textBaseline: 'bottom',
    lineWidth: Math.max(7, 2 / zoom),
  });
  for (const { id, x, y, width, height } of visible) {
    const cost = costs.get(id);
    if (cost === undefined) continue;
    context.strokeStyle = heatColor(cost, greatest);
    context.beginPath();
    context.roundRect(x, y, width, height, 7);
    context.stroke();
    context.fillStyle = theme.colors.text;
    if (zoom >= NAME_ZOOM) context.fillText(describeCost(cost), x + 4, y - 5);
  }
}
