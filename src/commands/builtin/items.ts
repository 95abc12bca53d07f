import { InputError } from '../../document/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Address } from '../../document/types.ts';
import { requireType } from '../../kit/registry.ts';
import { argument, itemArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { reparent } from './parenting.ts';

defineCommand({
  name: 'item.create',
  help: 'Adds an item. A name that no other item answers to also becomes its id.',
  example: 'item.create locator ball',
  args: {
    type: argument.text('The type of node.'),
    name: argument.optional(argument.text('Left out, the item is named after its type.')),
  },
  run({ type: typeName, name }, { store }) {
    const { type } = requireType(typeName);
    const id = store.freeId(name || type);
    store.add(id, type, name || id);
  },
});

defineCommand({
  name: 'item.name',
  help: 'Renames an item. Its id stays the same.',
  example: 'item.name {Front wheel} item:{ball}',
  args: { name: argument.text('The new name, or ?.'), item: itemArgument('The item.') },
  run({ name, item }, { store }) {
    if (!name.trim()) throw new InputError('a name cannot be empty');
    store.edit(item.id, (draft) => (draft.name = name));
  },
  queries: { name: ({ item }) => item.name },
});

defineCommand({
  name: 'item.delete',
  help: 'Deletes an item with its children, and every link from them.',
  example: 'item.delete item:{ball}',
  args: {
    item: itemArgument('The item.'),
    child: argument.optional(argument.boolean('With 0, its children stay where they are.')),
  },
  run({ item, child = true }, context) {
    const { store } = context;
    const doomed = new Set([item.id]);
    if (child) for (const id of doomed) for (const other of store.childIds(id)) doomed.add(other);
    else {
      const parent = item.parent === undefined ? undefined : store.items.get(item.parent);
      for (const orphan of store.childrenOf(item.id)) {
        reparent(context, orphan, parent === orphan ? undefined : parent, 'if possible');
      }
    }
    const readers = new Set([...doomed].flatMap((id) => [...store.readerIds(id)]));
    for (const id of readers) {
      if (!doomed.has(id)) removeLinks(store, id, (source) => doomed.has(source.item));
    }
    for (const id of doomed) store.remove(id);
  },
});

defineCommand({
  name: 'schematic.move',
  help: "Places an item's node in the schematic.",
  example: 'schematic.move {ball} 240 80',
  args: {
    item: itemArgument('The item.'),
    x: argument.number('The left edge, in pixels.'),
    y: argument.number('The top edge, in pixels.'),
  },
  run({ item, x, y }, { store }) {
    if (item.position?.[0] === x && item.position[1] === y) return;
    store.edit(item.id, (draft) => (draft.position = [x, y]));
  },
});

export function removeLinks(
  store: Store,
  id: string,
  matches: (source: Address, path: string) => boolean,
): void {
  const { links } = store.find(id);
  store.edit(id, (draft) => {
    for (const [path, sources] of links) {
      const kept = sources.filter((source) => !matches(source, path));
      if (!kept.length) draft.links.delete(path);
      else if (kept.length < sources.length) draft.links.set(path, kept);
    }
  });
}
