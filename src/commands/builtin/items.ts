import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { aliasNamed, requireType } from '../../kit/registry.ts';
import {
  argument,
  itemArgument,
  requireSelected,
  selectedItems,
  typeArgument,
} from '../arguments.ts';
import { defineCommand, type ArgumentSpec } from '../define-command.ts';
import { deleteItems } from '../edit/deleting.ts';
import { requireOpen } from '../edit/editing.ts';
import { withInstances, withMembers } from '../../graph/compose/relations.ts';
import { editsElements } from '../edit/mesh-layers.ts';
import { startingSwitches } from '../edit/starting-values.ts';
import { parseBoolean, parseValue } from '../syntax/value-text.ts';

/** `given` is a type or an alias of one, and perhaps a colon and an operation. */
function create(store: Store, given: string, name?: string, assembly?: Item): string {
  requireOpen(store, assembly?.id);
  const [typeName, operation] = aliasNamed(given) ? [given] : given.split(/:(.*)/s);
  const { type, layout } = requireType(typeName);
  const aliased = Object.entries(aliasNamed(typeName)?.values ?? {});
  const values = new Map([...startingSwitches(type), ...aliased]);
  if (operation !== undefined) {
    const port = layout.ports.get('operation');
    if (!port) throw new InputError(`a ${type} has no operation to set to ${quote(operation)}`);
    const value = parseValue(operation, port, store.settings.fps);
    if (value !== port.initial) values.set(port.path, value);
  }
  const id = store.freeId(name || type);
  const content = { ...(assembly && { assembly: assembly.id }), ...(values.size && { values }) };
  store.add(id, type, name || id, assembly || values.size ? content : undefined);
  return id;
}

defineCommand({
  name: 'item.create',
  label: 'Add an item',
  category: 'Items',
  help: 'Adds an item. A name that no other item answers to also becomes its id.',
  example: 'item.create locator ball',
  args: {
    type: typeArgument('The type of node.', ({ isUnlisted }) => !isUnlisted),
    name: argument.optional(argument.text('Left out, the item is named after its type.')),
    assembly: argument.optional(itemArgument('The assembly that it goes into.')),
  },
  run: ({ type, name, assembly }, { store }) => create(store, type, name, assembly),
});

defineCommand({
  name: 'channelModifier.create',
  label: 'Add a modifier',
  category: 'Items',
  help: "Adds a node and selects it, as Modo's command does. An operation may follow the type.",
  example: 'channelModifier.create cmMathBasic:mul',
  args: {
    type: typeArgument("The type, by its own name or by Modo's.", ({ isUnlisted }) => !isUnlisted),
    assembly: argument.optional(itemArgument('The assembly that it goes into.')),
    name: argument.optional(argument.text('Left out, the item is named after its type.')),
  },
  run({ type, name, assembly }, { store, selection }) {
    const id = create(store, type, name, assembly);
    selection.ids = [id];
    return id;
  },
});

defineCommand({
  name: 'item.name',
  label: 'Rename',
  category: 'Items',
  help: 'Renames an item. Its id stays the same.',
  example: 'item.name {Front wheel} item:{ball}',
  args: { name: argument.text('The new name, or ?.'), item: itemArgument('The item.') },
  run({ name, item }, { store }) {
    if (!name.trim()) throw new InputError('a name cannot be empty');
    // The members of instances are named after their assemblies and their sources.
    const rename = (id: string, change: (old: string) => string): void =>
      store.edit(id, (draft) => (draft.name = change(draft.name)));
    for (const id of withMembers(store, store.memberIds(item.id)))
      rename(id, (old) =>
        old.startsWith(`${item.name}/`) ? name + old.slice(item.name.length) : old,
      );
    for (const id of withInstances(store, store.instanceIds(item.id)))
      rename(id, (old) =>
        old.endsWith(`/${item.name}`) ? old.slice(0, -item.name.length) + name : old,
      );
    rename(item.id, () => name);
  },
  queries: { name: ({ item }) => item.name },
});

/** Of the selection, it leaves out the items that are deleted along with another. */
const deletedArgument: ArgumentSpec<Item> = {
  ...itemArgument('The item.'),
  fallback({ child = 'true' }, context) {
    const selected = requireSelected(context);
    const { items } = context.composed();
    const ids = new Set(selected.map(({ id }) => id));
    const isUnder = (item: Item): boolean => {
      const above = new Set([item]);
      for (const { assembly, parent } of above)
        for (const id of parseBoolean(child) ? [assembly, parent] : [assembly]) {
          const outer = items.get(id ?? '');
          if (outer) above.add(outer);
        }
      return [...above].some((outer) => outer !== item && ids.has(outer.id));
    };
    return selected.filter((item) => !isUnder(item)).map(({ id }) => id);
  },
};

defineCommand({
  name: 'item.delete',
  label: 'Delete items',
  category: 'Items',
  container: {
    name: 'delete',
    rank: 0,
    values: { child: false },
    applies: (context) => selectedItems(context).length > 0 && !editsElements(context),
  },
  help: 'Deletes an item with its children and members, and every link from them. Its instances become independent, and keep their values.',
  example: 'item.delete item:{ball}',
  args: {
    item: deletedArgument,
    child: argument.optional(argument.boolean('With 0, its children stay where they are.')),
  },
  run: ({ item, child = true }, context) => deleteItems(context, [item], child),
  runTogether(all, context) {
    const items = all.map(({ item }) => item);
    deleteItems(context, items, all[0].child ?? true);
  },
});
