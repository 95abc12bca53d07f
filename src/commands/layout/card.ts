// The shape of an item's node. Every size is computed, so that nothing has to be mounted to be measured.

import type { Store } from '../../document/store.ts';
import type { Address, Item, Place } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf, requirePort, typeOf } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';

export const CARD_WIDTH = 208;
export const HEADER_HEIGHT = 28;
export const ROW_HEIGHT = 22;
const PREVIEW_HEIGHT = 62;
const FOOT_HEIGHT = 5;
/** A card with more stubs than this gathers the rest in its last row, until it is unfolded. */
const MAX_STUBS = 8;
/** The height of a note's line, about how many letters it holds, and how many lines show. */
const NOTE = { line: 16, letters: 28, lines: 40 };

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** What the user has unfolded on a card: vector channels by path, `EVERY_CHANNEL`, and that followed by the path of one channel. */
export type Unfolded = ReadonlySet<string>;
export const EVERY_CHANNEL = ':';

export const EDGES = ['Inputs', 'Outputs'] as const;
export type Edge = (typeof EDGES)[number];

export const edgeId = (edge: Edge, level: string | undefined): string => `\u0001${edge} ${level}`;

/** A row that stands for a channel which has no node at this level: one within the card's assembly, or outside the one shown. */
export interface Stub {
  readonly key: string;
  readonly address: Address;
  readonly isSource: boolean;
}

/** Whether wires start from a row, and do not end at it. */
export function isSourceRow({ role, spec }: Port, edge?: Edge): boolean {
  return edge ? edge === 'Inputs' : role === 'output' || !!spec.leadsOut;
}

export interface Shape {
  readonly rows: readonly Port[];
  /** They follow the rows. */
  readonly stubs: readonly Stub[];
  /** How many more stubs share one row after those. */
  readonly moreStubs: number;
  /** The paths that some wire starts from. */
  readonly read: ReadonlySet<string>;
  readonly unfolded: Unfolded;
  /** Whether there are channels that show only on request. */
  readonly hasMore: boolean;
  readonly hasPreview: boolean;
  /** Set on the two cards that stand, inside an assembly, for its channels. */
  readonly edge?: Edge;
  readonly sketch?: 'note' | 'backdrop';
  readonly width: number;
  readonly height: number;
}

export interface Wire {
  readonly from: Address;
  readonly to: Address;
  readonly source: Card;
  readonly target: Card;
  /** How far below the top of each card it is attached. */
  readonly start: number;
  readonly end: number;
  /** The channels at its ends, if their items have them. */
  readonly port?: Port;
  readonly toPort?: Port;
  /** Whether it crosses an assembly's border, so that one end is a stub. It cannot be rerouted. */
  readonly isCrossing?: boolean;
  /** Its number from 1, among several into one input. */
  readonly rank?: number;
  /** The points that it passes through, measured from its target. */
  via: readonly Place[];
}

export interface Card extends Box {
  /** Its item's id, unless it is an edge. */
  readonly id: string;
  x: number;
  y: number;
  width: number;
  height: number;
  item: Item;
  shape: Shape;
  /** The wires that end here. */
  wires: readonly Wire[];
}

const NONE: ReadonlySet<string> = new Set();

export function shapeOf(store: Store, item: Item, unfolded: Unfolded = NONE, edge?: Edge): Shape {
  const sketch = typeOf(item)?.sketch;
  if (sketch)
    return {
      rows: [],
      stubs: [],
      moreStubs: 0,
      read: NONE,
      unfolded,
      hasMore: false,
      hasPreview: false,
      sketch,
      ...sizeOfSketch(item),
    };
  const read = pathsRead(store, item.id, edge === 'Inputs');
  const isWired = ({ path }: Port): boolean => read.has(path) || item.links.has(path);
  const isKeyed = (port: Port): boolean => keyPorts(port).some(({ path }) => item.keys.has(path));
  // A control of its own shows such values better than rows could.
  const isSet = ({ path }: Port): boolean => item.values.has(path) && !typeOf(item)?.control;
  const isInUse = (port: Port): boolean =>
    isWired(port) ||
    port.leaves.some(isWired) ||
    isKeyed(port) ||
    isSet(port) ||
    unfolded.has(EVERY_CHANNEL + port.path);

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
  const hasPreview = typeOf(item)?.preview !== undefined;
  const height =
    HEADER_HEIGHT +
    (rows.length + Number(!!edge)) * ROW_HEIGHT +
    (hasPreview ? PREVIEW_HEIGHT : 0) +
    FOOT_HEIGHT;
  return {
    rows,
    stubs: [],
    moreStubs: 0,
    read,
    unfolded,
    hasMore: usual.length < channels.length,
    hasPreview,
    edge,
    width: CARD_WIDTH,
    height,
  };
}

export function withStubs(shape: Shape, all: readonly Stub[] = []): Shape {
  if (!all.length) return shape;
  const areMany = all.length > MAX_STUBS;
  const stubs = areMany && !shape.unfolded.has(EVERY_CHANNEL) ? all.slice(0, MAX_STUBS - 1) : all;
  const moreStubs = all.length - stubs.length;
  const height = shape.height + (stubs.length + Math.sign(moreStubs)) * ROW_HEIGHT;
  return { ...shape, stubs, moreStubs, hasMore: shape.hasMore || areMany, height };
}

function sizeOfSketch(item: Item): { width: number; height: number } {
  const read = (path: string): unknown => constantOf(item, requirePort(item, path));
  if (typeOf(item)?.sketch === 'backdrop')
    return { width: read('width') as number, height: read('height') as number };
  const lines = String(read('text'))
    .split('\n')
    .reduce((sum, { length }) => sum + (Math.ceil(length / NOTE.letters) || 1), 0);
  return {
    width: CARD_WIDTH,
    height: HEADER_HEIGHT + NOTE.line * (1 + Math.min(Math.max(lines, 3), NOTE.lines)),
  };
}

export function createCard([x, y]: Place, item: Item, shape: Shape, id = item.id): Card {
  return { id, x, y, width: shape.width, height: shape.height, item, shape, wires: [] };
}

/** In a workspace, or else in the schematic of all nodes. */
export function placeOf({ position, workspaces }: Item, workspace?: string): Place | undefined {
  return workspace === undefined ? position : workspaces?.get(workspace);
}

/** Whether a wire into a channel ends inside its item, as one into an assembly's output does. */
export function endsInside(item: Item, path: string): boolean {
  return !!typeOf(item)?.isContainer && !!layoutOf(item).ports.get(path)?.spec.leadsOut;
}

/** `cardOf` gives the card that stands for an item, if one does. */
export function wiresInto(
  target: Card,
  cardOf: (id: string) => Card | undefined,
  isRouted = true,
): Wire[] {
  const { item, shape } = target;
  const endsHere = (path: string): boolean =>
    shape.edge !== 'Inputs' && endsInside(item, path) === !!shape.edge;
  return [...item.links].flatMap(([channel, sources]) =>
    (endsHere(channel) ? sources : []).flatMap((from, at) => {
      const source = cardOf(from.item);
      if (!source) return [];
      const path = source.item.id === from.item ? from.channel : '';
      return {
        from,
        to: { item: item.id, channel },
        source,
        target,
        start: socketOffset(source, path),
        end: socketOffset(target, channel),
        port: layoutOf(source.item).ports.get(path),
        toPort: layoutOf(item).ports.get(channel),
        rank: sources.length > 1 ? at + 1 : undefined,
        via: (isRouted && item.routes?.get(channel)) || [],
      };
    }),
  );
}

function pathsRead(store: Store, id: string, isFromInside: boolean): ReadonlySet<string> {
  const paths = new Set<string>();
  for (const readerId of store.readerIds(id)) {
    const reader = store.find(readerId);
    let around = reader.assembly;
    while (around !== undefined && around !== id) around = store.items.get(around)?.assembly;
    for (const [path, sources] of reader.links) {
      const isInside = readerId === id ? endsInside(reader, path) : around === id;
      if (isInside !== isFromInside) continue;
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

/** A wire to a channel that is not known ends at the header. */
export function socketOffset({ shape }: Card, path: string): number {
  const row = shape.rows.findIndex((port) => port.path === path);
  return row < 0 ? HEADER_HEIGHT / 2 : HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT;
}

export function stubOffset({ shape: { rows, stubs } }: Card, { key }: Stub): number {
  const row = stubs.findIndex((stub) => stub.key === key);
  return HEADER_HEIGHT + (rows.length + (row < 0 ? stubs.length : row) + 0.5) * ROW_HEIGHT;
}

export function rowAt(card: Card, { y }: Point): Port | undefined {
  return card.shape.rows[Math.floor((y - card.y - HEADER_HEIGHT) / ROW_HEIGHT)];
}

export function stubAt({ y: top, shape }: Card, { y }: Point): Stub | undefined {
  return shape.stubs[Math.floor((y - top - HEADER_HEIGHT) / ROW_HEIGHT) - shape.rows.length];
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
  let x = Infinity;
  let y = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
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

export function holds(outer: Box, inner: Box): boolean {
  return (
    inner.x >= outer.x &&
    inner.y >= outer.y &&
    inner.x + inner.width <= outer.x + outer.width &&
    inner.y + inner.height <= outer.y + outer.height
  );
}
