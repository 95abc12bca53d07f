import {
  channel,
  checkSize,
  countOf,
  defineNode,
  matrixOfPose,
  mergeGeometry,
  placeReplicas,
  transformGeometry,
  withMap,
} from 'rigwire/kit';
import type { Geometry } from 'rigwire/kit';
import { posing } from '../particles/replicator.ts';
import { operation } from './operation.ts';

function tinted(geometry: Geometry, color: Float32Array): Geometry {
  const own = geometry.maps.find(({ kind }) => kind === 'color');
  const values = own?.values ?? new Float32Array(4 * countOf(geometry, 'point')).fill(1);
  return withMap(geometry, {
    kind: 'color',
    name: 'color',
    domain: 'point',
    ...own,
    values: values.map((part, at) => part * color[at % 4]),
  });
}

defineNode({
  ...operation,
  type: 'realizeReplicas',
  label: 'Realize replicas',
  help: "A copy of a shape at each particle, as one mesh that can be modelled further. A replicator's Realize button sets one up.",
  keywords: 'realise instances copy to points freeze',
  inputs: {
    particles: channel.particles('Where the copies stand.', { takesOver: true }),
    prototypes: channel.ordered(
      channel.geometry('A particle picks by its `prototype` feature, or at random.'),
    ),
    ...posing,
  },
  evaluate({ particles, prototypes, ...settings }) {
    if (!particles || !prototypes.length) return { geometry: null };
    const batches = placeReplicas(particles.cloud(), prototypes.length, settings);
    checkSize(
      batches.reduce((sum, { ids }, at) => sum + ids.length * countOf(prototypes[at], 'corner'), 0),
    );
    const copies = batches.flatMap((batch, prototype) =>
      batch.indexes.map((_, at) => {
        const copy = transformGeometry(prototypes[prototype], matrixOfPose(batch, at));
        return batch.colors ? tinted(copy, batch.colors.subarray(4 * at)) : copy;
      }),
    );
    return { geometry: mergeGeometry(copies) };
  },
});
