import {
  addVectors,
  channel,
  combine,
  defineDeformer,
  defineNode,
  deform,
  subVectors,
} from 'rigwire/kit';
import { featureChannels } from '../../src/api/internal.ts';
import { deformer } from './simple.ts';

const tucked = { tucked: true };
const place = { unit: 'distance' } as const;

defineNode({
  ...deformer,
  type: 'point',
  label: 'Point',
  help: 'Each point of a mesh. Wire it through any modifiers to a deformer or a modeling node. A user channel reads the weight map or morph of its name.',
  keywords: 'vertex input position normal attribute weight',
  userChannelsAreFeatures: true,
  outputs: featureChannels({
    objectPos: channel.vector("Its place in the mesh's own space.", {
      ...place,
      label: 'Position',
    }),
    objectNormal: channel.vector("Its normal in the mesh's own space.", { label: 'Normal' }),
    restPos: channel.vector("Its place in the mesh's own space, before any deformer moved it.", {
      ...place,
      ...tucked,
      label: 'Rest position',
    }),
    pos: channel.vector('Its place in the world. Before the mesh, that is its own space.', {
      ...place,
      ...tucked,
      label: 'World position',
    }),
    normal: channel.vector('Its normal in the world.', { ...tucked, label: 'World normal' }),
    uvw: channel.vector('U and V, from the top left, and 0.', { label: 'UV' }),
    vertexColor: channel.color('White, if the mesh has none.', { ...tucked, default: [1, 1, 1] }),
    id: channel.integer('Its number, modulo 2²⁴.', tucked),
    random: channel.float('A number from 0 to 1 that stays with it.'),
  }),
});

defineDeformer({
  ...deformer,
  type: 'vertexOperator',
  label: 'Vertex operator',
  help: 'Moves each point by what any modifiers and textures make of it, in one SIMD loop.',
  keywords: 'deformer point wrangle set position displace',
  inputs: {
    position: channel.vector("In the mesh's own space. What is not set or wired stays.", {
      ...place,
      follows: 'sample:objectPos',
    }),
    offset: channel.vector('Added to that.', place),
  },
  move: ({ position, offset }, { pos, weight }) =>
    combine([pos, addVectors(subVectors(position, pos), offset)], [1, weight]),
});

defineNode({
  ...deformer,
  type: 'deform',
  label: 'Deform',
  help: 'Applies deformers to a shape on its way to a mesh, so that later nodes can work on the result.',
  keywords: 'apply stack',
  inputs: {
    source: channel.geometry('The shape to start from.', { keepsInstances: true }),
    deformers: channel.ordered(channel.deformer('The first acts first.')),
    matrix: channel.matrix(
      'Where the shape counts as being, for deformers and falloffs that have a place.',
      tucked,
    ),
  },
  outputs: { geometry: channel.geometry('The result.') },
  evaluate: ({ source, deformers, matrix }) => ({
    geometry: source && deform(source, deformers, matrix),
  }),
});
