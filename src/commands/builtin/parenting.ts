import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { followsParent } from '../../kit/layout.ts';
import { layoutOf } from '../../kit/registry.ts';
import { argument, itemArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { setParent } from '../edit/editing.ts';
import { stayingInPlace } from '../rigging/in-place.ts';
import { hasPlace } from '../../kit/item-traits.ts';

defineCommand({
  name: 'item.parent',
  label: 'Set the parent',
  category: 'Items',
  help: 'Makes an item the child of another, or of none.',
  example: 'item.parent {wheel} {car} inPlace:1',
  args: {
    item: itemArgument('The child.'),
    parent: argument.optional({
      ...argument.text('The parent, or ?. Left out or {}, there is none.'),
      type: 'item',
    }),
    position: argument.optional(
      argument.number('Its place among the children, from 0; −1 is last.'),
    ),
    inPlace: argument.optional(argument.boolean('With 1, it stays where it is in the world.')),
  },
  run({ item, parent: reference, position, inPlace }, context) {
    const parent = reference ? context.composed().find(reference) : undefined;
    for (const party of parent ? [item, parent] : []) {
      if (followsParent(layoutOf(party))) continue;
      throw new InputError(`${quote(party.name)} is a ${party.type}, which has no place in space`);
    }
    reparent(context, item, parent, inPlace ? 'in place' : undefined);
    if (position !== undefined) moveAmongSiblings(context.store, item.id, position);
  },
  queries: { parent: ({ item }) => item.parent ?? null },
});

export function reparent(
  context: CommandContext,
  child: Item,
  parent: Item | undefined,
  keep?: 'in place',
): void {
  if (child.parent === parent?.id) return;
  const change = (): void => {
    setParent(context, child, parent?.id);
    if (context.composed().find(child.id).parent !== parent?.id) {
      throw new InputError(
        `${quote(child.name)} inherits its parent, so it can only be given another`,
      );
    }
  };
  if (!keep || !hasPlace(child)) return change();
  const [stuck] = stayingInPlace(context, [child.id], change);
  if (stuck)
    throw new InputError(
      `the parent is scaled to nothing, so ${quote(stuck.name)} cannot stay in place`,
    );
}

/** The siblings trade their order numbers, so the rest of the file stays as it is. */
function moveAmongSiblings(store: Store, id: string, position: number): void {
  if (!Number.isInteger(position)) throw new InputError('position must be a whole number');
  const item = store.find(id);
  const siblings = store.childrenOf(item.parent);
  const sequence = siblings.filter((sibling) => sibling !== item);
  sequence.splice(position < 0 ? sequence.length : position, 0, item);
  sequence.forEach((sibling, index) => {
    if (sibling === siblings[index]) return;
    store.edit(sibling.id, (draft) => (draft.order = siblings[index].order));
  });
}
