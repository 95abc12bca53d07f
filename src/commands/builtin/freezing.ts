// Turning what is computed into plain geometry.

import { InputError, quote } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { checkGeometry } from '../../geometry/geometry.ts';
import { encodeMesh } from '../../geometry/mesh-file.ts';
import { layoutOf } from '../../kit/registry.ts';
import { argument, itemArgument } from '../arguments.ts';
import { addAsset } from '../../scene/files/assets.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { setLinks, setValues, wire } from '../edit/editing.ts';
import { addBeside, geometryOf, layersOr, needsMesh } from '../edit/mesh-layers.ts';
import { isEditableMesh } from '../../kit/item-traits.ts';

function storeGeometry(context: CommandContext, item: Item, path: string): Address {
  const bytes = encodeMesh(checkGeometry(geometryOf(context, item, path)));
  const file = addAsset(context.store, `${item.name.replace(/[\\/]/g, ' ')}.mesh`, bytes);
  const id = addBeside(context, 'storedGeometry', `${item.id} frozen`, item);
  setValues(context, id, { file });
  return { item: id, channel: 'geometry' };
}

defineCommand({
  name: 'mesh.freeze',
  label: 'Freeze',
  category: 'Geometry',
  menu: [
    { path: 'Mesh/Freeze', label: 'Freeze as it is shown' },
    { path: 'Mesh/Freeze', label: 'Freeze under its deformers', values: { deformers: false } },
  ],
  help: 'Stores geometry as it is now, and wires that in its place. The nodes that made it stay, unwired.',
  example: 'mesh.freeze item:{box}',
  args: {
    item: argument.optional(
      itemArgument('A mesh, or a node that gives geometry. Left out, it is the foreground.'),
    ),
    deformers: argument.optional(
      argument.boolean("With 0, a mesh's deformers stay live, and are not frozen in."),
    ),
  },
  enable: needsMesh,
  run({ item, deformers = true }, context) {
    if (!item || isEditableMesh(item)) {
      for (const mesh of layersOr(item, context)) {
        wire(
          context,
          storeGeometry(context, mesh, deformers ? 'shape' : 'geometry'),
          mesh.id,
          'geometry',
        );
        if (deformers) setLinks(context, mesh.id, 'deformers', []);
      }
      return;
    }
    if (layoutOf(item).ports.get('geometry')?.role !== 'output')
      throw new InputError(`${quote(item.name)} gives no geometry`);
    const frozen = storeGeometry(context, item, 'geometry');
    const isOld = (source: Address): boolean =>
      source.item === item.id && source.channel === 'geometry';
    for (const id of [...context.composed().readerIds(item.id)])
      for (const [path, sources] of context.composed().find(id).links)
        if (sources.some(isOld))
          setLinks(
            context,
            id,
            path,
            sources.map((source) => (isOld(source) ? frozen : source)),
          );
  },
});
