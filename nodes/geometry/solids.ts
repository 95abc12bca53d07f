import {
  BOOLEANS,
  channel,
  combineSolids,
  defineNode,
  invertMatrix,
  loadBooleans,
  transformGeometry,
  vec,
  type Vec,
} from 'rigwire/kit';
import { operation, source } from './operation.ts';

defineNode({
  ...operation,
  type: 'boolean',
  label: 'Boolean',
  help: 'Cuts closed shapes out of one, adds them to it, or keeps what all share. Faces keep their tags and UVs.',
  keywords: 'csg subtract union intersect cut',
  load: loadBooleans,
  inputs: {
    source,
    tools: channel.ordered(
      channel.geometry("The other shapes. Link a mesh's surface to place one by hand."),
    ),
    operation: channel.choice('What is kept.', BOOLEANS),
    space: channel.matrix(
      'Where the source stands among the tools. Link the world matrix of the mesh that shows the result.',
    ),
  },
  evaluate({ source, tools, operation, space }) {
    const isFlat = !vec.dot(space, vec.cross(space.slice(4), space.slice(8)));
    if (!source || !tools.length || isFlat) return { geometry: source };
    const inward = invertMatrix(space) as Vec;
    const placed = tools.map((tool) => transformGeometry(tool, inward));
    return { geometry: combineSolids(operation as (typeof BOOLEANS)[number], [source, ...placed]) };
  },
});
