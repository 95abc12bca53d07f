import { channel, defineNode } from 'rigwire/kit';
import { locator } from './locator.ts';

defineNode({
  type: 'mesh',
  label: 'Mesh',
  category: 'Items',
  icon: 'solid',
  help: 'Shows geometry at a place, with a material.',
  keywords: 'object model',
  extends: locator,
  inputs: {
    geometry: channel.geometry('The shape to show.'),
    material: channel.material('The material of the whole shape.'),
    partMaterials: channel.ordered(
      channel.material('One material for each part of the shape, where `material` gives none.', {
        tucked: true,
      }),
    ),
  },
  uses: { worldMatrix: channel.matrix('Its place.') },
  outputs: {
    surface: channel.surface('Its shape at its place, for emitters, colliders and scatters.'),
  },
  evaluate: ({ geometry, worldMatrix: matrix }) => ({ surface: geometry && { geometry, matrix } }),
});
