// Moving and arranging the nodes of the schematic, and routing its wires.

import { InputError, quote } from '../../core/errors.ts';
import { inOrder, type Item } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { boundsOf, HEADER_HEIGHT, placeOf, type Box, type Card } from '../layout/card.ts';
import { shiftToRoom } from '../layout/room.ts';
import { argument, channelArgument, itemArgument, itemsArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { createItem, requireOpen, setValues } from '../edit/editing.ts';
import { splitList } from '../syntax/parse.ts';
import { parseQuantity } from '../syntax/quantity.ts';
import { cardsOf, MARGIN, moveNode, storePlaces, workspaceArgument } from '../layout/places.ts';

const category = 'Schematic';

const workspace = argument.optional(
  workspaceArgument('The workspace. Left out, it is the schematic of all nodes.'),
);

defineCommand({
  name: 'schematic.move',
  label: 'Move a node',
  category,
  help: "Places an item's node in the schematic.",
  example: 'schematic.move {ball} 240 80',
  args: {
    item: itemArgument('The item.'),
    x: argument.number('The left edge, in pixels.'),
    y: argument.number('The top edge, in pixels.'),
    workspace,
    incidental: argument.optional(
      argument.boolean('With 1, a recorded macro leaves it out unless it uses the item.'),
    ),
  },
  run: ({ item, x, y, workspace }, { store }) => moveNode(store, item.id, [x, y], workspace),
});

const parseNumbers = (text: string): number[] =>
  splitList(text).map((word) => parseQuantity(word, 'float', 1));

function parseBox(text: string): Box {
  const numbers = parseNumbers(text);
  if (numbers.length !== 4) throw new InputError(`${quote(text)} is not four numbers`);
  const [x, y, width, height] = numbers;
  return { x, y, width, height };
}

defineCommand({
  name: 'schematic.makeRoom',
  label: 'Move clear of other nodes',
  category,
  help: 'Moves nodes, all together, to the nearest place where they cover no others.',
  example: 'schematic.makeRoom items:{ball}',
  args: {
    items: argument.optional(itemsArgument('Left out, it is the selected items.')),
    workspace,
    within: argument.optional(
      argument.text('The X, Y, width and height of a box that they should stay in if they can.'),
    ),
  },
  run({ items, workspace, within }, context) {
    const view = within === undefined ? undefined : parseBox(within);
    const ids = new Set(items?.map(({ id }) => id) ?? context.selection.ids);
    const placed = [...context.composed().items.values()].filter((item) =>
      placeOf(item, workspace),
    );
    const pageOf = (item: Item): string | undefined => workspace ?? item.assembly;
    const isSolid = ({ shape }: Card): boolean => shape.sketch !== 'backdrop';
    for (const page of new Set(placed.filter(({ id }) => ids.has(id)).map(pageOf))) {
      const onPage = placed.filter((item) => pageOf(item) === page);
      const cards = cardsOf(context, onPage, workspace);
      const moved = cards.filter(({ id }) => ids.has(id));
      const others = cards.filter(({ id }) => !ids.has(id));
      const { x, y } = shiftToRoom(moved.filter(isSolid), others.filter(isSolid), view);
      for (const card of moved)
        moveNode(context.store, card.id, [card.x + x, card.y + y], workspace);
    }
  },
});

const EDGES = {
  left: ['x', 0, 'Align left'],
  right: ['x', 1, 'Align right'],
  top: ['y', 0, 'Align top'],
  bottom: ['y', 1, 'Align bottom'],
  row: ['x', undefined, 'Put in a row'],
  column: ['y', undefined, 'Put in a column'],
} as const;

defineCommand({
  name: 'schematic.align',
  label: 'Align',
  category,
  help: 'Lines nodes up along one edge, or with even gaps in a row or a column.',
  example: 'schematic.align top items:{ball clock}',
  menu: Object.entries(EDGES).map(([edge, [, , label]]) => ({
    path: 'Nodes/Arrange',
    label,
    values: { edge },
  })),
  args: {
    edge: argument.choice('Which.', Object.keys(EDGES) as (keyof typeof EDGES)[]),
    items: itemsArgument('The items.'),
    workspace,
  },
  enable: ({ items }) => items?.length === 1 && 'it takes two nodes or more',
  run({ edge, items, workspace }, context) {
    const cards = cardsOf(context, items, workspace);
    const [axis, share] = EDGES[edge];
    const all = boundsOf(cards) as Box;
    const [size, across, gap] =
      axis === 'x' ? (['width', 'y', 64] as const) : (['height', 'x', MARGIN] as const);
    let next = all?.[axis];
    for (const card of cards.sort((a, b) => a[axis] - b[axis])) {
      if (share !== undefined) card[axis] = all[axis] + share * (all[size] - card[size]);
      else {
        card[axis] = next;
        card[across] = all[across];
        next += card[size] + gap;
      }
    }
    storePlaces(context, cards, workspace);
  },
});

defineCommand({
  name: 'schematic.arrange',
  label: 'Lay out',
  category,
  help: 'Lays nodes out so that their wires run from left to right. Notes and backdrops stay.',
  example: 'schematic.arrange',
  menu: [{ path: 'Nodes/Arrange' }],
  args: {
    items: argument.optional(
      itemsArgument(
        'Left out, it is all the nodes of the assembly, the workspace or the top level.',
      ),
    ),
    assembly: argument.optional(itemArgument('The assembly.')),
    workspace,
  },
  async run({ items, assembly, workspace }, context) {
    const { arrange } = await import('../layout/arrange.ts');
    const isThere = (item: Item): boolean =>
      workspace === undefined ? item.assembly === assembly?.id : !!placeOf(item, workspace);
    const chosen = (items ?? inOrder(context.composed().items.values()).filter(isThere)).filter(
      (item) => !typeOf(item)?.sketch,
    );
    const cards = cardsOf(context, chosen, workspace, false);
    arrange(
      cards,
      boundsOf(cards.filter(({ item }) => placeOf(item, workspace))) ?? { x: 0, y: 0 },
    );
    storePlaces(context, cards, workspace);
    for (const { id } of workspace === undefined ? cards : [])
      context.store.edit(id, (draft) => draft.routes && (draft.routes = undefined));
  },
});

defineCommand({
  name: 'schematic.backdrop',
  label: 'Put a backdrop behind',
  category,
  help: 'Adds a backdrop that holds some nodes.',
  example: 'schematic.backdrop items:{ball clock} name:Motion',
  menu: [{ path: 'Nodes/Arrange' }],
  args: {
    items: itemsArgument('The items.'),
    name: argument.optional(argument.text('Its name.')),
    workspace,
  },
  run({ items, name, workspace }, context) {
    const { store } = context;
    const box = boundsOf(cardsOf(context, items, workspace));
    if (!box) throw new InputError('none of these has a node');
    const assembly = workspace === undefined ? items[0].assembly : undefined;
    requireOpen(store, assembly);
    const id = createItem(store, 'backdrop', name || 'backdrop', { assembly });
    setValues(context, id, {
      width: box.width + 2 * MARGIN,
      height: box.height + 2 * MARGIN + HEADER_HEIGHT,
    });
    moveNode(store, id, [box.x - MARGIN, box.y - MARGIN - HEADER_HEIGHT], workspace);
    context.selection.ids = [id];
  },
});

defineCommand({
  name: 'schematic.route',
  label: 'Reroute a wire',
  category,
  help: 'Leads the wires into a channel through points. No value changes.',
  example: 'schematic.route {ball:pos.X} {-120 200 -40 200}',
  args: {
    channel: channelArgument('The channel that is driven.'),
    points: argument.text(
      "X and Y of each, in pixels from its node's top left; or ?. With {}, there are none.",
    ),
  },
  run({ channel: { item, port }, points }, { store }) {
    const numbers = parseNumbers(points);
    if (numbers.length % 2) throw new InputError(`${quote(points)} is not pairs of numbers`);
    if (numbers.length && !item.links.has(port.path))
      throw new InputError(`nothing is linked to ${port.path}`);
    const places = numbers.flatMap((x, at): [number, number][] =>
      at % 2 ? [] : [[x, numbers[at + 1]]],
    );
    store.edit(item.id, (draft) =>
      places.length
        ? (draft.routes ??= new Map()).set(port.path, places)
        : draft.routes?.delete(port.path),
    );
  },
  queries: { points: ({ channel: { item, port } }) => item.routes?.get(port.path)?.flat() ?? [] },
});
