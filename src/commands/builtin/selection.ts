import { ELEMENTS } from '../../geometry/marks.ts';
import { argument, itemArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { selectElements } from '../layers.ts';

defineCommand({
  name: 'select.item',
  help: 'Selects an item. The order of selecting counts. This is no undo step.',
  example: 'select.item {ball} set',
  args: {
    item: itemArgument('The item, or ? for all that are selected.'),
    mode: argument.optional(argument.choice('Left out, it is `set`.', ['set', 'add', 'remove'])),
  },
  run({ item, mode = 'set' }, { selection }) {
    const others = mode === 'set' ? [] : selection.ids.filter((id) => id !== item.id);
    selection.ids = mode === 'remove' ? others : [...others, item.id];
  },
  queries: { item: (_, { selection, store }) => selection.ids.filter((id) => store.items.has(id)) },
});

defineCommand({
  name: 'select.drop',
  help: 'Selects nothing. This is no undo step.',
  example: 'select.drop item',
  args: {
    type: argument.optional(
      argument.choice('Left out, it is the type that is being selected.', ['item', ...ELEMENTS]),
    ),
  },
  run({ type: given }, { selection }) {
    const type = given ?? selection.type;
    if (type === 'item') selection.ids = [];
    else for (const id of selection.elements.keys()) selectElements(selection, id, type);
  },
});
