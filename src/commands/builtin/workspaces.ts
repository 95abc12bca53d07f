// Workspaces: pages of the schematic that show only some nodes.

import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item, Place } from '../../document/types.ts';
import { boundsOf, placeOf } from '../layout/card.ts';
import { argument, itemsArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import {
  cardsOf,
  MARGIN,
  moveNode,
  storePlaces,
  workspaceArgument,
  workspacesOf,
} from '../layout/places.ts';

const category = 'Schematic';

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
    storePlaces(context, cards, workspace);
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
  label: 'Take out of the workspace',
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
      moveNode(store, item.id, placeOf(item, workspace) as Place, name);
      store.edit(item.id, (draft) => draft.workspaces?.delete(workspace));
    }
  },
});
