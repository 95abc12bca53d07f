// The schematic without a pointer: going from node to node, moving them, and wiring through lists.

import { inOrder } from '../../document/types.ts';
import { isWritable, type Port } from '../../kit/ports.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { isSourceRow, type Box, type Card, type Point } from '../../commands/layout/card.ts';
import { explained, named, portLabel, t } from '../locale.svelte.ts';
import { colorOf, styleOf } from '../node-styles.ts';
import { addressInWords } from '../wording.ts';
import { askForNode } from './adding.ts';
import { pointBetween, stopsOf } from './curve.ts';
import { askAboutWire } from './offers.ts';
import { pairsInto, type Anchor } from './pairing.ts';
import type { Answer } from './question.ts';
import type { SchematicView } from './view.svelte.ts';

const NUDGE = 16;
const GAP = 64;
const middleOf = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });

/** Selects the nearest node in a direction; with nothing selected, the one in the middle of the view. */
export function go({ editor, board, view }: SchematicView, dx: number, dy: number): void {
  const start = board.cardsOf(editor.selection).at(-1);
  const from = middleOf(start ?? view);
  let best = start;
  let least = Infinity;
  for (const card of board.cards.values()) {
    const x = middleOf(card).x - from.x;
    const y = middleOf(card).y - from.y;
    const ahead = x * dx + y * dy;
    if (start && ahead <= 0) continue;
    // What lies to the side counts as three times as far.
    const gap = start ? ahead + 3 * Math.abs(x * dy - y * dx) : Math.hypot(x, y);
    if (gap < least && !card.shape.edge) {
      best = card;
      least = gap;
    }
  }
  if (best) editor.select([best.id]);
}

export function nudge(schematic: SchematicView, dx: number, dy: number): void {
  const { editor, board, middle, zoom } = schematic;
  const cards = board.cardsOf(editor.selection);
  const step = (5 * NUDGE) / zoom;
  if (!cards.length) return schematic.centre({ x: middle.x + dx * step, y: middle.y + dy * step });
  // They go on past any node that is in the way.
  do {
    for (const card of cards)
      Object.assign(card, { x: card.x + dx * NUDGE, y: card.y + dy * NUDGE });
  } while (Object.values(board.shiftToRoom(cards)).some(Boolean));
  void editor.perform(t('Move'), board.placements(new Set(cards)), { gesture: editor.selection });
}

/** Asks for one of a node's channels, then for another node, and then, if need be, for one of its. */
export function askToConnect(schematic: SchematicView, id: string): void {
  const card = schematic.board.cards.get(id);
  if (!card) return;
  const channels = layoutOf(card.item)
    .channels.filter(({ spec }) => !spec.internal)
    .sort((a, b) => Number(!!a.spec.tucked) - Number(!!b.spec.tucked));
  const offer = (port: Port, drives: boolean): Answer => ({
    label: portLabel(port),
    note: drives ? t('drives…') : t('is driven by…'),
    help: explained(port.spec.help),
    style: { color: colorOf(port.type) },
    choose: () => askForOther(schematic, card, { item: id, card, port, drives }),
  });
  const inputs = channels.filter((port) => !isSourceRow(port));
  const answers = [
    ...channels.filter((port) => isSourceRow(port)).map((port) => offer(port, true)),
    ...inputs.filter(({ spec }) => !spec.fixed).map((port) => offer(port, false)),
    ...inputs.filter(isWritable).map((port) => offer(port, true)),
  ];
  schematic.ask({ at: card, prompt: t('Connect which channel?'), answers });
}

function askForOther(schematic: SchematicView, card: Card, anchor: Anchor): void {
  const { editor, board, wiring } = schematic;
  const beside = { x: anchor.drives ? card.x + card.width + GAP : card.x - GAP, y: card.y + 14 };
  const fitting = new Map<object, boolean>();
  const others = inOrder(
    [...board.cards.values()].flatMap((other) =>
      other === card || other.shape.edge ? [] : other.item,
    ),
  ).filter((item) => {
    const layout = layoutOf(item);
    if (!fitting.has(layout)) fitting.set(layout, pairsInto(anchor, layout).length > 0);
    return fitting.get(layout);
  });
  const answers: Answer[] = [
    {
      label: t('A new node…'),
      choose: () =>
        schematic.ask(
          askForNode(editor, board, beside, { anchor, ask: (next) => schematic.ask(next) }),
        ),
    },
    ...others.map((item) => ({
      label: item.name,
      note: named(typeOf(item)?.label ?? item.type),
      help: explained(typeOf(item)?.help ?? ''),
      style: styleOf(typeOf(item)),
      choose: () => wiring.landFrom(anchor, board.cards.get(item.id) as Card),
    })),
  ];
  schematic.ask({ at: card, prompt: t('To which node?'), answers });
}

export function askWhichWire(schematic: SchematicView, id: string): void {
  const { board, editor } = schematic;
  const card = board.cards.get(id);
  if (!card) return;
  const outgoing = [...board.cards.values()].flatMap(({ wires }) =>
    wires.filter(({ source }) => source === card),
  );
  const answers = [...new Set([...card.wires, ...outgoing])].map((wire): Answer => {
    const { from, to, target, port, toPort } = wire;
    const [start, next] = stopsOf(wire);
    const ends = [addressInWords(from, editor.composed), addressInWords(to, editor.composed)];
    const [own, ownPort, ownName] = target === card ? [to, toPort, ends[1]] : [from, port, ends[0]];
    const here = own.item === id && ownPort ? portLabel(ownPort) : ownName;
    return {
      label: target === card ? `${here} ← ${ends[0]}` : `${here} → ${ends[1]}`,
      help: ends.join(' → '),
      style: { color: colorOf(port?.type) },
      choose: () =>
        schematic.ask(askAboutWire(schematic, { wire, span: 0 }, pointBetween(start, next, 0.5))),
    };
  });
  schematic.ask({ at: card, prompt: t('Which wire?'), answers });
}
