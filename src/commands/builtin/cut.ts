import { itemsArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { outermostOf } from '../../graph/compose/relations.ts';
import { invoke, joinList } from '../syntax/parse.ts';

defineCommand({
  name: 'item.cut',
  label: 'Cut',
  category: 'Items',
  isFrontEnd: true,
  help: 'Puts items on the clipboard and deletes them. What they drove is linked to what drove them, and their children stay.',
  example: 'item.cut items:{limit}',
  menu: [{ path: 'Edit/Clipboard' }],
  args: { items: itemsArgument('The items.') },
  run({ items }, { store, play }) {
    const list = joinList(outermostOf(store, items).map(({ id }) => id));
    return play([
      invoke('item.copy', { items: list, child: false }),
      invoke('item.dissolve', { items: list }),
    ]);
  },
});
