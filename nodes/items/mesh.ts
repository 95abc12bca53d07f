import { channel, defineNode, locator } from 'rigwire/kit';
import { deforming } from './deforming.ts';

defineNode({
  type: 'mesh',
  label: 'Mesh',
  category: 'Items',
  icon: 'solid',
  help: 'Shows geometry at a place, with a material.',
  keywords: 'object model',
  extends: locator,
  load: async () => void (await import('./mesh-deformers.ts')),
  needsLoad: ({ links }) => links.has('deformers') && !deforming.deform,
  draws: {
    kind: 'geometry',
    geometry: 'shape',
    material: 'material',
    partMaterials: 'partMaterials',
    undeformed: { source: 'geometry', deformers: 'deformers' },
  },
  inputs: {
    geometry: channel.geometry('The shape to show.', { keepsInstances: true }),
    material: channel.material('The material of the whole shape.'),
    partMaterials: channel.ordered(
      channel.material(
        "One material for each of the shape's material tags, in their order, where `material` gives none.",
        { tucked: true },
      ),
    ),
    deformers: channel.ordered(
      channel.deformer('What bends its shape. The first acts first.', { tucked: true }),
    ),
  },
  uses: { worldMatrix: channel.matrix('Its place.') },
  outputs: {
    shape: channel.geometry('Its geometry after the deformers, in its own space.', {
      keepsInstances: true,
      tucked: true,
    }),
    surface: channel.surface(
      'That shape at its place, for emitters, colliders, scatters and constraints.',
    ),
  },
  stages: [
    {
      reads: ['geometry', 'deformers', 'worldMatrix'],
      gives: ['shape'],
      evaluate: ({ geometry, deformers, worldMatrix }) => ({
        shape:
          geometry && deformers.length
            ? deforming.deform!(geometry, deformers, worldMatrix)
            : geometry,
      }),
    },
    {
      reads: ['shape', 'worldMatrix'],
      gives: ['surface'],
      evaluate: ({ shape: geometry, worldMatrix: matrix }) => ({
        surface: geometry && { geometry, matrix },
      }),
    },
  ],
});
