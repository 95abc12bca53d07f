import { channel, defineDeformer, requireMap } from 'rigwire/kit';
import { deformer } from './simple.ts';

defineDeformer({
  ...deformer,
  type: 'morph',
  label: 'Morph',
  help: "Blends in one of the mesh's morph maps. It exports as a morph target.",
  keywords: 'deformer blend shape key target',
  exportsAs: 'morph',
  inputs: {
    map: channel.string('The morph map.', { default: 'morph' }),
    strength: channel.percent('How much of it.', { default: 1, softRange: [0, 1] }),
  },
  place: ({ map, strength }) => [map, strength] as const,
  displace(geometry, [map, strength]) {
    const { points } = geometry;
    const { values } = requireMap(geometry, 'morph', map);
    if (!strength) return points;
    const result = new Float32Array(points.length);
    for (let at = 0; at < result.length; at++) result[at] = points[at] + strength * values[at];
    return result;
  },
});
