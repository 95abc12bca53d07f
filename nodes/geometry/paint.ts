// Vertex maps, filled by any modifiers or textures.

import {
  channel,
  countOf,
  defineNode,
  marksOf,
  painted,
  sampleField,
  sitesOf,
  withMap,
} from 'rigwire/kit';
import { operation, selection, source, tucked } from './operation.ts';

defineNode({
  ...operation,
  type: 'weightMap',
  label: 'Weight map',
  help: 'Gives each point a weight, for deformers, fur and scatters.',
  keywords: 'vertex map attribute paint store',
  inputs: {
    source,
    map: channel.string('Its name.', { default: 'weight' }),
    weight: channel.field(
      channel.float('Wire a texture, a falloff or a Point node to it.', {
        default: 1,
        softRange: [0, 1],
      }),
    ),
    selection: { ...selection, ...tucked },
  },
  evaluate({ source, map, weight, selection }) {
    if (!source) return { geometry: null };
    const weights = sampleField(weight, sitesOf(source, 'point'));
    return {
      geometry: painted(
        source,
        'weight',
        map,
        marksOf(source, selection, 'point'),
        (point) => weights[point],
      ),
    };
  },
});

defineNode({
  ...operation,
  type: 'colorMap',
  label: 'Color map',
  help: 'Gives each point a colour, which tints its material.',
  keywords: 'vertex colour paint',
  inputs: {
    source,
    color: channel.field(
      channel.color('Wire a texture or a Point node to it.', { default: [1, 1, 1] }),
    ),
  },
  evaluate({ source, color }) {
    if (!source) return { geometry: null };
    const colors = sampleField(color, sitesOf(source, 'point'));
    const values = new Float32Array(4 * countOf(source, 'point')).fill(1);
    colors.forEach((part, at) => (values[at + Math.floor(at / 3)] = part));
    return { geometry: withMap(source, { kind: 'color', name: 'color', domain: 'point', values }) };
  },
});

defineNode({
  ...operation,
  type: 'morphMap',
  label: 'Morph map',
  help: 'Stores another shape of the same points as a morph.',
  keywords: 'blend shape target key',
  inputs: {
    source,
    target: channel.geometry('The other shape.'),
    map: channel.string('Its name.', { default: 'morph' }),
  },
  evaluate({ source, target, map }) {
    if (!source || !target) return { geometry: source };
    if (target.points.length !== source.points.length)
      throw new Error(
        `the target has ${countOf(target, 'point')} points, and the source ${countOf(source, 'point')}`,
      );
    const values = target.points.map((x, at) => x - source.points[at]);
    return { geometry: withMap(source, { kind: 'morph', name: map, domain: 'point', values }) };
  },
});
