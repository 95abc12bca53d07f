// The shape of an item's node. Every size is computed, so that nothing has to be mounted to be measured.

import type { Store } from '../../document/store.ts';
import type { Address, Item } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { message } from '../locale.svelte.ts';

export const CARD_WIDTH = 208;
export const HEADER_HEIGHT = 28;
export const ROW_HEIGHT = 22;
const PREVIEW_HEIGHT = 62;
const FOOT_HEIGHT = 5;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** What the user has unfolded on a card: vector channels by path, and `EVERY_CHANNEL`. */
export type Unfolded = ReadonlySet<string>;
export const EVERY_CHANNEL = ':';

export const EDGES = [message('Inputs'), message('Outputs')] as const;
export type Edge = (typeof EDGES)[number];

/** Whether wires start from a row, and do not end at it. */
export function isSourceRow({ role, spec }: Port, edge?: Edge): boolean {
  return edge ? edge === 'Inputs' : role === 'output' || !!spec.leadsOut;
}

export interface Shape {
  readonly rows: readonly Port[];
  /** The paths that some wire starts from. */
  readonly read: ReadonlySet<string>;
  readonly unfolded: Unfolded;
  /** Whether there are channels that show only on request. */
  readonly hasMore: boolean;
  readonly hasPreview: boolean;
  /** Set on the two cards that stand, inside an assembly, for its channels. */
  readonly edge?: Edge;
}

export interface Wire {
  readonly from: Address;
  readonly to: Address;
  readonly source: Card;
  readonly target: Card;
  /** How far below the top of each card it is attached. */
  readonly start: number;
  readonly end: number;
  readonly color: string;
}

export interface Card extends Box {
  /** Its item's id, unless it is an edge. */
  readonly id: string;
  x: number;
  y: number;
  height: number;
  item: Item;
  shape: Shape;
  /** The wires that end here. */
  wires: readonly Wire[];
}

const NONE: ReadonlySet<string> = new Set();

export function shapeOf(store: Store, item: Item, unfolded: Unfolded = NONE, edge?: Edge): Shape {
  const read = pathsRead(store, item.id, edge === 'Inputs');
  const isWired = ({ path }: Port): boolean => read.has(path) || item.links.has(path);
  const isKeyed = (port: Port): boolean => keyPorts(port).some(({ path }) => item.keys.has(path));
  // A control of its own shows such values better than rows could.
  const isSet = ({ path }: Port): boolean => item.values.has(path) && !typeOf(item)?.control;
  const isInUse = (port: Port): boolean =>
    isWired(port) || port.leaves.some(isWired) || isKeyed(port) || isSet(port);

  const channels = layoutOf(item).channels.filter(
    ({ spec, role }) =>
      !spec.internal && (!edge || (role === 'user' && !spec.leadsOut === (edge === 'Inputs'))),
  );
  const usual = channels.filter((port) => !port.spec.tucked || isInUse(port));
  const rows = (unfolded.has(EVERY_CHANNEL) ? channels : usual)
    .toSorted((a, b) => Number(isSourceRow(b)) - Number(isSourceRow(a)))
    .flatMap((port) => [
      port,
      ...port.leaves.filter((leaf) => leaf !== port && (unfolded.has(port.path) || isWired(leaf))),
    ]);
  return {
    rows,
    read,
    unfolded,
    hasMore: usual.length < channels.length,
    hasPreview: typeOf(item)?.preview !== undefined,
    edge,
  };
}

function pathsRead(store: Store, id: string, isFromInside: boolean): ReadonlySet<string> {
  const paths = new Set<string>();
  for (const reader of store.readerIds(id)) {
    if ((store.find(reader).assembly === id) !== isFromInside) continue;
    for (const sources of store.find(reader).links.values()) {
      for (const { item, channel } of sources) if (item === id) paths.add(channel);
    }
  }
  return paths.size ? paths : NONE;
}

/** Whether a card only supplies others with geometry, materials and the like. */
export function isSupply({ shape }: Card): boolean {
  const outputs = shape.rows.filter(({ role }) => role === 'output');
  return (
    outputs.length > 0 &&
    outputs.every(({ type }) => familyOf(type) === 'reference' && type !== 'filter')
  );
}

export function heightOf({ rows, hasPreview, edge }: Shape): number {
  return (
    HEADER_HEIGHT +
    (rows.length + Number(!!edge)) * ROW_HEIGHT +
    (hasPreview ? PREVIEW_HEIGHT : 0) +
    FOOT_HEIGHT
  );
}

/** A wire to a channel that is not known ends at the header. */
export function socketOffset({ shape }: Card, path: string): number {
  const row = shape.rows.findIndex((port) => port.path === path);
  return row < 0 ? HEADER_HEIGHT / 2 : HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT;
}

export function rowAt(card: Card, { y }: Point): Port | undefined {
  return card.shape.rows[Math.floor((y - card.y - HEADER_HEIGHT) / ROW_HEIGHT)];
}

export function overlaps(a: Box, b: Box): boolean {
  return (
    a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height
  );
}

export function grown({ x, y, width, height }: Box, margin: number): Box {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

export function boundsOf(boxes: Iterable<Box>): Box | undefined {
  let [x, y, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const box of boxes) {
    x = Math.min(x, box.x);
    y = Math.min(y, box.y);
    right = Math.max(right, box.x + box.width);
    bottom = Math.max(bottom, box.y + box.height);
  }
  return x <= right ? { x, y, width: right - x, height: bottom - y } : undefined;
}

export function boxAt({ x, y }: Point): Box {
  return { x, y, width: 0, height: 0 };
}
