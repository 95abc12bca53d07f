// Reading and writing where nodes stand, in the schematic of all nodes or in a workspace.

import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item, Place } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { createCard, placeOf, shapeOf, wiresInto, withStubs, type Card } from './card.ts';
import { crossingsAt, levelOf, stubsOf, wireOf } from './crossings.ts';
import { nameArgument } from '../arguments.ts';
import type { CommandContext } from '../define-command.ts';

/** The gap around a group of nodes. */
export const MARGIN = 24;

export function workspacesOf({ items }: Store): string[] {
  const names = new Set<string>();
  for (const { workspaces } of items.values())
    for (const name of workspaces?.keys() ?? []) names.add(name);
  return [...names].sort();
}

export const workspaceArgument = (help: string): ReturnType<typeof nameArgument> =>
  nameArgument(help, (_, { store }) => workspacesOf(store));

export function moveNode(store: Store, id: string, [x, y]: Place, name?: string): void {
  if (name === '') throw new InputError('a workspace needs a name');
  if (String(placeOf(store.find(id), name)) === String([x, y])) return;
  store.edit(id, (draft) =>
    name === undefined
      ? (draft.position = [x, y])
      : (draft.workspaces ??= new Map()).set(name, [x, y]),
  );
}

/** The items' cards, with the wires among them. With `isPlaced`, an item that has no place is refused. */
export function cardsOf(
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

export function storePlaces(
  { store }: CommandContext,
  cards: readonly Card[],
  name?: string,
): void {
  for (const { id, x, y } of cards)
    moveNode(store, id, [Math.round(x) + 0, Math.round(y) + 0], name);
}
