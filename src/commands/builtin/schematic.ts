// Where nodes stand in the schematic, and which of them each workspace shows.

import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import { inOrder, type Item, type Place } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import {
  boundsOf,
  createCard,
  HEADER_HEIGHT,
  placeOf,
  shapeOf,
  wiresInto,
  withStubs,
  type Box,
  type Card,
} from '../layout/card.ts';
import { crossingsAt, levelOf, stubsOf, wireOf } from '../layout/crossings.ts';
import { shiftToRoom } from '../layout/room.ts';
import {
  argument,
  channelArgument,
  itemArgument,
  itemsArgument,
  nameArgument,
} from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { createItem, requireOpen, setValues } from '../editing.ts';
import { splitList } from '../parse.ts';
import { parseQuantity } from '../quantity.ts';

const category = 'Schematic';
const MARGIN = 24;

export function workspacesOf({ items }: Store): string[] {
  const names = new Set<string>();
  for (const { workspaces } of items.values())
    for (const name of workspaces?.keys() ?? []) names.add(name);
  return [...names].sort();
}

const workspaceArgument = (help: string): ReturnType<typeof nameArgument> =>
  nameArgument(help, (_, { store }) => workspacesOf(store));
const workspace = argument.optional(
  workspaceArgument('The workspace. Left out, it is the schematic of all nodes.'),
);

function move(store: Store, id: string, [x, y]: Place, name?: string): void {
  if (name === '') throw new InputError('a workspace needs a name');
  if (String(placeOf(store.find(id), name)) === String([x, y])) return;
  store.edit(id, (draft) =>
    name === undefined
      ? (draft.position = [x, y])
      : (draft.workspaces ??= new Map()).set(name, [x, y]),
  );
}

function cardsOf(
  { composed }: CommandContext,
  items: readonly Item[],
  name: string | undefined,
  isPlaced = true,
): Card[] {
  const store = composed();
  const cards = new Map<string, Card>();
  // A workspace has no borders for wires to cross.
  const levels = new Set(name === undefined ? items.map(({ id }) => levelOf(store, id)) : []);
  const crossings = [...levels].flatMap((level) => crossingsAt(store, level));
  const stubs = stubsOf(crossings);
  for (const item of items.filter((own) => !typeOf(own)?.hasNoNode)) {
    const place = placeOf(item, name);
    if (!place && isPlaced)
      throw new InputError(`${quote(item.name)} has no place there yet; use schematic.arrange`);
    const shape = withStubs(shapeOf(store, item), stubs.get(item.id));
    cards.set(item.id, createCard(place ?? [0, 0], item, shape));
  }
  for (const card of cards.values()) card.wires = wiresInto(card, (id) => cards.get(id));
  for (const wire of crossings.flatMap((crossing) => wireOf(store, crossing, cards) ?? []))
    wire.target.wires = [...wire.target.wires, wire];
  return [...cards.values()];
}

function settle({ store }: CommandContext, cards: readonly Card[], name?: string): void {
  for (const { id, x, y } of cards) move(store, id, [Math.round(x) + 0, Math.round(y) + 0], name);
}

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
  run: ({ item, x, y, workspace }, { store }) => move(store, item.id, [x, y], workspace),
});

function parseBox(text: string): Box {
  const numbers = splitList(text).map((word) => parseQuantity(word, 'float', 1));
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
      for (const card of moved) move(context.store, card.id, [card.x + x, card.y + y], workspace);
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
      else [card[axis], card[across], next] = [next, all[across], next + card[size] + gap];
    }
    settle(context, cards, workspace);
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
    settle(context, cards, workspace);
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
    move(store, id, [box.x - MARGIN, box.y - MARGIN - HEADER_HEIGHT], workspace);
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
    const numbers = splitList(points).map((word) => parseQuantity(word, 'float', 1));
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

defineCommand({
  name: 'workspace.add',
  label: 'Add to a workspace',
  category,
  help: 'Shows nodes in a workspace too: a page of the schematic with only some nodes, which is made if need be.',
  example: 'workspace.add Legs items:{ball clock}',
  menu: [{ path: 'Nodes/Workspaces' }],
  args: { workspace: workspaceArgument('Its name.'), items: itemsArgument('The items.') },
  async run({ workspace, items }, context) {
    const { arrange } = await import('../layout/arrange.ts');
    const there = [...context.composed().items.values()].filter((item) => placeOf(item, workspace));
    const taken = boundsOf(cardsOf(context, there, workspace));
    const cards = cardsOf(
      context,
      items.filter((item) => !there.includes(item)),
      workspace,
      false,
    );
    arrange(cards, taken ? { x: taken.x, y: taken.y + taken.height + 2 * MARGIN } : { x: 0, y: 0 });
    settle(context, cards, workspace);
  },
});

function membersOf(store: Store, name: string): Item[] {
  const members = [...store.items.values()].filter((item) => placeOf(item, name));
  if (!members.length) throw new InputError(`there is no workspace ${quote(name)}`);
  return members;
}

const needsWorkspace = (_: unknown, { store }: CommandContext): string | false =>
  !workspacesOf(store).length && 'the scene has no workspace';

defineCommand({
  name: 'workspace.remove',
  label: 'LayerSamples out of the workspace',
  category,
  help: 'Takes nodes out of a workspace, and leaves them in the scene. One with no nodes is gone.',
  example: 'workspace.remove Legs items:{ball}',
  menu: [{ path: 'Nodes/Workspaces' }],
  enable: needsWorkspace,
  args: { workspace: workspaceArgument('Its name.'), items: itemsArgument('The items.') },
  run({ workspace, items }, { store }) {
    membersOf(store, workspace);
    for (const { id } of items) store.edit(id, (draft) => draft.workspaces?.delete(workspace));
  },
});

defineCommand({
  name: 'workspace.rename',
  label: 'Rename the workspace',
  category,
  help: 'Renames a workspace.',
  example: 'workspace.rename Legs Arms',
  menu: [{ path: 'Nodes/Workspaces' }],
  enable: needsWorkspace,
  args: { workspace: workspaceArgument('Its name.'), name: argument.text('The new name.') },
  run({ workspace, name }, { store }) {
    const members = membersOf(store, workspace);
    if (name === workspace) return;
    if (workspacesOf(store).includes(name))
      throw new InputError(`there is already a workspace ${quote(name)}`);
    for (const item of members) {
      move(store, item.id, placeOf(item, workspace) as Place, name);
      store.edit(item.id, (draft) => draft.workspaces?.delete(workspace));
    }
  },
});
