import { channel, defineNode, realized } from 'rigwire/kit';
import { copyCloud, geometryOfInstances, replicaSets } from '../../src/api/internal.ts';
import { posing } from '../particles/replicator.ts';
import { keeping, operation } from './operation.ts';

defineNode({
  ...operation,
  type: 'realizeReplicas',
  label: 'Realize replicas',
  help: "A copy of a shape at each particle, as one mesh that can be modelled further. A replicator's Realize button sets one up.",
  keywords: 'realise instances copy to points freeze',
  inputs: {
    particles: channel.particles('Where the copies stand.', { takesOver: true }),
    prototypes: channel.ordered(
      channel.geometry('A particle picks by its `prototype` feature, or at random.', keeping),
    ),
    ...posing,
  },
  evaluate({ particles, prototypes, ...settings }) {
    if (!particles || !prototypes.length) return { geometry: null };
    // Attributes are read later, on demand, and a source may reuse its arrays by then.
    const instances = replicaSets(copyCloud(particles.cloud()), prototypes.length, settings)
      .map((placements, at) => ({ ...placements, geometry: prototypes[at] }))
      .filter(({ count }) => count > 0);
    return { geometry: realized(geometryOfInstances(instances)) };
  },
});
