import { itemsArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { withMembers } from '../editing.ts';
import { invoke, joinList } from '../parse.ts';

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
    const ids = items.map(({ id }) => id);
    const members = withMembers(
      store,
      ids.flatMap((id) => [...store.memberIds(id)]),
    );
    const outermost = ids.filter((id) => !members.has(id));
    return play([
      invoke('item.copy', { items: joinList(outermost), child: false }),
      ...outermost.map((item) => invoke('item.dissolve', { item })),
    ]);
  },
});
