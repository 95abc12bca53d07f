// Automatic layout. Cards that are wired together flow from left to right, and such groups are
// packed into rows.

import dagre from '@dagrejs/dagre';
import { boundsOf, CARD_WIDTH, isSupply, type Box, type Card, type Point } from './card.ts';

/** Dagre untangles wires well, and takes seconds beyond this many cards. */
const UNTANGLE_LIMIT = 300;
const COLUMN_GAP = 64;
const ROW_GAP = 24;
/** The schematic is about this many times as wide as it is high. */
const ASPECT = 3;

type Readers = ReadonlyMap<Card, Card[]>;

/** Among more cards than this, supplies stand apart, so that the items can be seen together. */
const FEW = 6;

export function arrange(cards: readonly Card[], origin: Point): void {
  const supplies = new Set(cards.length > FEW ? cards.filter(isSupply) : []);
  pack([...supplies], origin, 1 / ASPECT);
  const width = supplies.size ? (boundsOf(supplies) as Box).width + 2 * COLUMN_GAP : 0;
  pack(
    cards.filter((card) => !supplies.has(card)),
    { x: origin.x + width, y: origin.y },
    ASPECT,
  );
}

function pack(cards: readonly Card[], origin: Point, aspect: number): void {
  const readers = new Map(cards.map((card) => [card, [] as Card[]]));
  for (const card of cards) for (const { source } of card.wires) readers.get(source)?.push(card);

  const groups = groupsOf(readers).map((group) => {
    if (group.length > 1 && cards.length <= UNTANGLE_LIMIT) untangle(group);
    else stack(group, readers);
    return { group, box: boundsOf(group) as Box };
  });
  let area = 0;
  let widest = 0;
  for (const { box } of groups) {
    area += (box.width + COLUMN_GAP) * (box.height + ROW_GAP);
    widest = Math.max(widest, box.width);
  }
  const rowWidth = Math.max(widest, aspect * 2.2 * CARD_WIDTH, Math.sqrt(area * aspect));

  let x = 0;
  let y = 0;
  let rowHeight = 0;
  for (const { group, box } of groups) {
    if (x + box.width > rowWidth) {
      x = 0;
      y += rowHeight + 2 * ROW_GAP;
      rowHeight = 0;
    }
    for (const card of group) {
      card.x = Math.round(card.x - box.x + origin.x + x);
      card.y = Math.round(card.y - box.y + origin.y + y);
    }
    x += box.width + COLUMN_GAP;
    rowHeight = Math.max(rowHeight, box.height);
  }
}

/** The connected components. */
function groupsOf(readers: Readers): Card[][] {
  const left = new Set(readers.keys());
  const groups: Card[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const card of group) {
      for (const { source } of card.wires) if (left.delete(source)) group.push(source);
      for (const reader of readers.get(card) ?? []) if (left.delete(reader)) group.push(reader);
    }
    groups.push(group);
  }
  return groups;
}

function untangle(group: Card[]): void {
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', ranksep: COLUMN_GAP, nodesep: ROW_GAP, edgesep: 4, align: 'UL' });
  // Ids are the user's text, and dagre keys plain objects by them.
  const keys = new Map(group.map((card, index) => [card, String(index)]));
  for (const [{ width, height }, key] of keys) graph.setNode(key, { width, height });
  for (const [card, key] of keys) {
    for (const source of sourcesOf(card)) {
      const from = keys.get(source);
      if (from !== undefined && from !== key) graph.setEdge(from, key, {});
    }
  }
  dagre.layout(graph);
  for (const [card, key] of keys) {
    const { x, y } = graph.node(key);
    card.x = x - card.width / 2;
    card.y = y - card.height / 2;
  }
  // Dagre knows no sockets, so the mirror image is as good to it, and may have the sources in their order.
  const disorder = group.flatMap((card) =>
    sourcesOf(card)
      .filter((source) => keys.has(source))
      .map(({ y }, at, all) => Math.sign((all[at - 1]?.y ?? y) - y)),
  );
  if (disorder.reduce((sum, sign) => sum + sign, 0) > 0)
    for (const card of group) card.y = -card.y - card.height;
}

/** By the sockets that they lead to, from the top. */
function sourcesOf(card: Card): Card[] {
  return card.wires.toSorted((a, b) => a.end - b.end).map(({ source }) => source);
}

/** Longest-path layering: each card goes in the column after its sources. Cards in a loop stay where the search left them. */
function stack(group: Card[], readers: Readers): void {
  const waiting = new Map(
    group.map((card) => [card, card.wires.filter(({ source }) => readers.has(source)).length]),
  );
  const columns = new Map<Card, number>();
  const ready = group.filter((card) => !waiting.get(card));
  for (const card of ready) {
    for (const reader of readers.get(card) ?? []) {
      columns.set(reader, Math.max(columns.get(reader) ?? 0, (columns.get(card) ?? 0) + 1));
      waiting.set(reader, (waiting.get(reader) ?? 0) - 1);
      if (!waiting.get(reader)) ready.push(reader);
    }
  }
  const bottoms: number[] = [];
  for (const card of new Set([...ready, ...group])) {
    const column = columns.get(card) ?? 0;
    card.x = column * (CARD_WIDTH + COLUMN_GAP);
    card.y = bottoms[column] ?? 0;
    bottoms[column] = card.y + card.height + ROW_GAP;
  }
}
