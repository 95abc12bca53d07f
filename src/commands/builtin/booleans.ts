// Cutting one mesh with others, which stay items that can be moved and animated.

import { InputError, quote } from '../../core/errors.ts';
import { BOOLEANS } from '../../geometry/boolean.ts';
import { argument, itemsArgument } from '../arguments.ts';
import { linkSpace } from '../edit/boolean-space.ts';
import { defineCommand } from '../define-command.ts';
import { setValues, wire } from '../edit/editing.ts';
import { geometryOf, insertBefore, requireMesh } from '../edit/mesh-layers.ts';
import { hasPlace, isEditableMesh } from '../../kit/item-traits.ts';

const TAKES = 'it takes a mesh, and then the meshes that are its tools';

defineCommand({
  name: 'mesh.boolean',
  label: 'Boolean',
  category: 'Geometry',
  menu: BOOLEANS.map((operation) => ({
    path: 'Mesh/Boolean, selected in this order',
    label: `Boolean ${operation}`,
    note: 'mesh, tools',
    values: { operation },
  })),
  help: 'Cuts the other meshes out of the first, adds them to it, or keeps what all share. They are hidden, and the result follows when any of them moves.',
  example: 'mesh.boolean difference items:{box drill}',
  args: {
    operation: argument.choice('What is kept.', BOOLEANS),
    items: itemsArgument('The mesh, and then its tools.'),
  },
  enable: ({ items }) => items && items.filter(isEditableMesh).length < 2 && TAKES,
  run({ operation, items }, context) {
    // The node of the last operation is selected too, and is no tool.
    const [mesh, ...tools] = items.filter(hasPlace).map(requireMesh);
    for (const item of [mesh, ...tools]) geometryOf(context, item);
    const id = insertBefore(context, mesh, 'boolean', `${mesh.id} boolean`);
    setValues(context, id, { operation });
    if (!linkSpace(context, id, mesh))
      throw new InputError(
        `the place of ${quote(mesh.name)} depends on its shape, so it cannot be cut in the world`,
      );
    for (const tool of tools) {
      wire(context, { item: tool.id, channel: 'surface' }, id, 'tools');
      // Its children stay in sight.
      setValues(context, tool.id, { visibility: 'off' });
    }
    context.selection.type = 'item';
    context.selection.ids = [...tools.map((tool) => tool.id), id];
  },
});
