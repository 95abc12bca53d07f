import {
  axesOfQuaternion,
  channel,
  defineNode,
  quaternionBetween,
  vectorOf,
  addVectors,
  mix,
  translationOf,
} from 'rigwire/kit';
import {
  blendBases,
  CONSTRAINT,
  headingTurn,
  matrixInput,
  tucked,
  turned,
  weight,
  withPosition,
  Z,
} from './constraint.ts';

/** A binary search, since the ids are in rising order. */
function indexOf(ids: Uint32Array, count: number, id: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ids[middle] < id) low = middle + 1;
    else high = middle;
  }
  return low < count && ids[low] === id ? low : -1;
}

defineNode({
  ...CONSTRAINT,
  type: 'particleConstraint',
  label: 'Particle constraint',
  help: 'Moves an item with one particle, while that is alive.',
  keywords: 'probe follow attach',
  inputs: {
    matrixInput,
    particles: channel.particles('The particles.'),
    id: channel.integer('Which. They are numbered from 0, as they are born.', {
      range: [0, Infinity],
    }),
    weight,
    align: channel.boolean("Whether the item's Z turns along the particle's velocity."),
    offset: channel.vector('From the particle, in the world.', { ...tucked, unit: 'distance' }),
  },
  outputs: {
    ...CONSTRAINT.outputs,
    isAlive: channel.boolean('Whether there is such a particle now.'),
  },
  evaluate({ matrixInput, particles, id, weight, align, offset }) {
    const cloud = particles?.cloud();
    const at = cloud ? indexOf(cloud.ids, cloud.count, id) : -1;
    if (!cloud || at < 0) return { matrixOutput: matrixInput, isAlive: false };
    const [position, velocity] = ['pos', 'vel'].map(
      (name) => vectorOf(cloud, name)?.map((column) => column[at]) ?? [0, 0, 0],
    );
    const { from, to } = headingTurn(matrixInput, axesOfQuaternion(quaternionBetween(Z, velocity)));
    const matrix = align ? turned(matrixInput, from, blendBases(from, to, weight)) : matrixInput;
    const moved = addVectors(position, offset).map((x, axis) =>
      mix(translationOf(matrixInput)[axis], x, weight),
    );
    return { matrixOutput: withPosition(matrix, moved) as number[], isAlive: true };
  },
});
