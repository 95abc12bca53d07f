// Where the nodes stand. Modo's places are scaled to our cards, which then move down until none overlap,
// and together where there is nothing between them.

import { Store } from '../../document/store.ts';
import { emptyDocument } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { requireType } from '../../kit/registry.ts';
import {
  boundsOf,
  CARD_WIDTH,
  grown,
  HEADER_HEIGHT,
  overlaps,
  ROW_HEIGHT,
  shapeOf,
} from '../../commands/layout/card.ts';
import { groupsShowing, isWorkspace } from './assemblies.ts';
import type { ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

interface Spot {
  readonly node: Node;
  /** Modo's own node, unless it is a helper. */
  readonly shown?: ModoItem;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Our pixels for one of Modo's units. */
const SCALE = 15;
const GAP = 16;
/** The widest empty band that is left, across and down. */
const MOST_EMPTY = { x: 80, y: 48 };
const FARTHEST = 1e7;

function pairIn(schematicNode: ModoItem, tag: string): number[] | undefined {
  const found = /^\w=(\S+) \w=(\S+)/.exec(schematicNode.tags.get(tag) ?? '');
  const pair = found?.slice(1).map((text) => Math.round(Number(text) * SCALE));
  return pair?.every((x) => Math.abs(x) < FARTHEST) ? pair : undefined;
}

/** A node that Modo does not show gets no place, so the editor finds it one. */
export function addLayout(translation: Translation): void {
  const { nodes, all } = translation;
  /** The nodes of each schematic, keyed by its assembly or the name of its workspace. */
  const boards = new Map<Node | string | undefined, Map<Node, Spot>>();
  const boardOf = (key: Node | string | undefined): Map<Node, Spot> =>
    boards.get(key) ?? (boards.set(key, new Map()).get(key) as Map<Node, Spot>);
  // Folded transforms come after their locators, whose own places so count first.
  for (const [item, node] of nodes) {
    for (const shown of item.targets('schmItem')) {
      const [group] = groupsShowing(shown);
      const [x, y] = pairIn(shown, 'NPOS') ?? [];
      const isHome = nodes.get(group) === node.assembly;
      if (x === undefined || !group || !(isHome || isWorkspace(group))) continue;
      const board = boardOf(isWorkspace(group) ? group.label : node.assembly);
      if (!board.has(node)) board.set(node, { node, shown, x, y, width: CARD_WIDTH, height: 0 });
    }
  }
  if (!boards.size) return;
  for (const node of all) {
    const board = boardOf(node.assembly);
    const beside = node.owner && board.get(node.owner);
    if (!beside || board.has(node)) continue;
    const isAfter = [...node.links.values()]
      .flat()
      .some((source) => source.startsWith(node.owner?.at('') ?? ''));
    const x = beside.x + (isAfter ? 1 : -1) * (CARD_WIDTH + 2 * GAP);
    board.set(node, { node, x, y: beside.y + 1, width: CARD_WIDTH, height: 0 });
  }

  const read = new Set(all.flatMap(({ links }) => [...links.values()].flat()));
  for (const [key, board] of boards) {
    const spots = [...board.values()];
    const cards = spots.filter(({ node }) => node.entry.type !== 'backdrop');
    for (const card of cards) card.height = heightOf(card.node, read);
    separate(cards);
    for (const spot of spots) if (spot.node.entry.type === 'backdrop') enclose(spot, cards);
    closeUp(spots, 'x', 'width');
    closeUp(spots, 'y', 'height');
    for (const { node, width, height } of spots)
      if (node.entry.type === 'backdrop') node.set({ width, height });
    for (const {
      node: { entry },
      x,
      y,
    } of spots) {
      if (typeof key === 'string') entry.workspaces = { ...entry.workspaces, [key]: [x, y] };
      else entry.position = [x, y];
    }
  }
}

/** An upper bound on the height of a node's card. Counting the rows here spares making a second scene to measure. */
function heightOf(node: Node, read: ReadonlySet<string>): number {
  const { sketch, preview } = requireType(node.entry.type);
  if (sketch) return shapeOf(new Store(emptyDocument()), node.asItem()).height;
  const isWired = ({ path }: Port): boolean => node.links.has(path) || read.has(node.at(path));
  let rows = preview ? 3 : 0;
  for (const port of node.channels) {
    const parts = port.leaves.length > 1 ? port.leaves.filter(isWired).length : 0;
    const isUsed = !port.spec.tucked || parts || node.values.has(port.path) || isWired(port);
    if (isUsed && !port.spec.internal) rows += 1 + parts;
  }
  return HEADER_HEIGHT + (rows + 0.25) * ROW_HEIGHT;
}

/** Moves each card, from the top, below those that it overlaps. Only its own and neighbouring columns are searched. */
function separate(cards: Spot[]): void {
  const columns = new Map<number, Spot[]>();
  for (const card of cards.sort((a, b) => a.y - b.y)) {
    const column = Math.floor(card.x / (CARD_WIDTH + GAP));
    const near = [-1, 0, 1].flatMap((step) => columns.get(column + step)?.slice(-64) ?? []);
    for (const other of near.sort((a, b) => a.y - b.y))
      if (overlaps(grown(card, GAP / 2 - 1), other))
        card.y = Math.ceil(other.y + other.height + GAP);
    if (!columns.get(column)?.push(card)) columns.set(column, [card]);
  }
}

/** Narrows each band that holds no card and no edge of a backdrop. All keeps its order along the axis. */
function closeUp(spots: readonly Spot[], axis: 'x' | 'y', extent: 'width' | 'height'): void {
  const marks = spots.flatMap((spot) => {
    const start = spot[axis];
    const length = spot[extent];
    if (spot.node.entry.type !== 'backdrop') return { spot, start, length, isEnd: false };
    return [false, true].map((isEnd) => ({
      spot,
      start: start + (isEnd ? length : 0),
      length: 0,
      isEnd,
    }));
  });
  marks.sort((a, b) => a.start - b.start);
  let reach = marks[0]?.start;
  let shift = 0;
  for (const { spot, start, length, isEnd } of marks) {
    shift += Math.max(Math.floor(start - reach - MOST_EMPTY[axis]), 0);
    reach = Math.max(reach, start + length);
    if (isEnd) spot[extent] = start - shift - spot[axis];
    else spot[axis] = start - shift;
  }
}

function enclose(backdrop: Spot, cards: readonly Spot[]): void {
  const members = new Set(backdrop.shown?.targets('backdropSchmGraph'));
  const bounds = boundsOf(cards.filter(({ shown }) => shown && members.has(shown)));
  const usual = ['width', 'height'].map((path) => backdrop.node.port(path).initial as number);
  const [width, height] =
    (backdrop.shown && pairIn(backdrop.shown, 'NSIZ'))?.map(Math.abs) ?? usual;
  const box = bounds ? grown(bounds, HEADER_HEIGHT + GAP) : { ...backdrop, width, height };
  Object.assign(backdrop, { x: box.x, y: box.y, width: box.width, height: box.height });
}
