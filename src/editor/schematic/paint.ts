// The canvas under the nodes: the dots, every wire, and a plain box for each card that is not mounted.

import { typeOf } from '../../kit/registry.ts';
import { t } from '../locale.svelte.ts';
import { lookOf } from '../looks.ts';
import { HEADER_HEIGHT, type Box, type Card, type Point, type Wire } from './card.ts';
import { endsOf, mayCross, traceCurve } from './curve.ts';

export interface Picture {
  /** The part of the board that the canvas shows. */
  readonly view: Box;
  readonly zoom: number;
  readonly cards: Iterable<Card>;
  readonly boxes: readonly Card[];
  readonly selection: ReadonlySet<string>;
  readonly faulty: { has(id: string): boolean };
  readonly pickedWire?: Wire;
  /** The wire in the user's hand, and the one that it was until it was pulled off. */
  readonly loose?: { ends: [Point, Point]; color: string; replaces?: Wire };
  readonly marquee?: Box;
}

type Context = CanvasRenderingContext2D;

const [ACCENT, ERROR, CARD, TEXT, DOT] = ['#ffb13d', '#ff7a7a', '#2b303a', '#e4e7ec', '#2b303a'];
const DOT_SPACING = 32;
/** Zoomed out further than these, names cannot be read, and a curve looks like a line. */
const [NAME_ZOOM, CURVE_ZOOM] = [0.16, 0.1];

export function paint(canvas: HTMLCanvasElement, picture: Picture): void {
  const { view, zoom, marquee } = picture;
  const scale = zoom * devicePixelRatio;
  const [width, height] = [Math.round(view.width * scale), Math.round(view.height * scale)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d');
  if (!context) return;
  context.reset();
  context.setTransform(scale, 0, 0, scale, -view.x * scale, -view.y * scale);

  paintDots(context, picture);
  paintWires(context, picture);
  paintBoxes(context, picture);
  if (!marquee) return;
  Object.assign(context, { fillStyle: `${ACCENT}18`, strokeStyle: ACCENT, lineWidth: 1 / zoom });
  context.fillRect(marquee.x, marquee.y, marquee.width, marquee.height);
  context.strokeRect(marquee.x, marquee.y, marquee.width, marquee.height);
}

function paintDots(context: Context, { view, zoom }: Picture): void {
  const step = DOT_SPACING * 2 ** Math.max(0, Math.ceil(Math.log2(0.7 / zoom)));
  context.fillStyle = DOT;
  for (let x = Math.ceil(view.x / step) * step; x < view.x + view.width; x += step) {
    for (let y = Math.ceil(view.y / step) * step; y < view.y + view.height; y += step) {
      context.fillRect(x, y, 1.5 / zoom, 1.5 / zoom);
    }
  }
}

function paintWires(context: Context, picture: Picture): void {
  const { view, zoom, selection, loose, pickedWire } = picture;
  const stroke = ([a, b]: [Point, Point], color: string, width: number, alpha = 1): void => {
    context.strokeStyle = color;
    context.lineWidth = Math.max(width, 0.9 / zoom / devicePixelRatio);
    context.globalAlpha = alpha;
    context.beginPath();
    if (zoom >= CURVE_ZOOM) traceCurve(context, a, b);
    else {
      context.moveTo(a.x, a.y);
      context.lineTo(b.x, b.y);
    }
    context.stroke();
  };
  for (const card of picture.cards) {
    for (const wire of card.wires) {
      if (wire === loose?.replaces || !mayCross(wire, view)) continue;
      const isLit = selection.has(wire.source.id) || selection.has(card.id);
      stroke(endsOf(wire), wire.color, isLit ? 2.5 : 1.75, isLit ? 1 : 0.6);
    }
  }
  if (pickedWire) stroke(endsOf(pickedWire), ACCENT, 3.5);
  if (loose) stroke(loose.ends, loose.color, 2.5);
  context.globalAlpha = 1;
}

function paintBoxes(context: Context, { boxes, zoom, selection, faulty }: Picture): void {
  const size = Math.min(44, 11 / zoom);
  Object.assign(context, {
    font: `500 ${size}px 'Inter Variable', sans-serif`,
    textBaseline: 'top',
  });
  context.lineWidth = 1.5 / zoom;
  for (const { id, x, y, width, height, item, shape } of boxes) {
    const color = faulty.has(id) ? ERROR : lookOf(typeOf(item)).color;
    context.fillStyle = zoom < CURVE_ZOOM ? color : CARD;
    context.fillRect(x, y, width, height);
    if (zoom >= CURVE_ZOOM) {
      context.fillStyle = color;
      context.fillRect(x, y, width, HEADER_HEIGHT / 2);
    }
    if (zoom >= NAME_ZOOM) {
      const room = Math.floor(width / size / 0.62);
      const whole = shape.edge ? t(shape.edge) : item.name;
      const name = whole.length > room ? `${whole.slice(0, room - 1)}…` : whole;
      context.fillStyle = TEXT;
      context.fillText(name, x + 10, y + HEADER_HEIGHT - 6, width - 20);
    }
    if (!selection.has(id) && !faulty.has(id)) continue;
    context.strokeStyle = selection.has(id) ? ACCENT : ERROR;
    context.strokeRect(x, y, width, height);
  }
}
