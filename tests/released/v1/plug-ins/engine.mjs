// It uses the engine's internals, which the first release exported.

import { channel, defineNode, defineSource, deform, IDENTITY, influencesOf } from 'rigwire/kit';
import { matrixOfPose, placeReplicas, simulate, skinPoints } from 'rigwire/kit';

const described = (type, help) => ({ type, label: type, category: 'Geometry', help });

defineNode({
  ...described('lastReplica', 'The matrix and the id of the last replica, and its pose.'),
  inputs: { particles: channel.particles('Where they stand.') },
  outputs: {
    matrix: channel.matrix('Its matrix.'),
    pose: channel.vector('Its index, its id and its scale.'),
  },
  evaluate({ particles }) {
    const posing = { size: 2, align: 'none', sizeSpread: 0, rotSpread: [0, 0, 0], seed: 0 };
    const [batch] = placeReplicas(particles.cloud(), 1, posing);
    const last = batch.ids.length - 1;
    return {
      matrix: matrixOfPose(batch, last),
      pose: [batch.indexes[last], batch.ids[last], batch.poses[8 * last + 7]],
    };
  },
});

defineNode({
  ...described('bent', 'Deforms a mesh, then lifts the points that have some `heat` by 1.'),
  inputs: {
    source: channel.geometry('The mesh.'),
    deformers: channel.ordered(channel.deformer('The deformers.')),
  },
  outputs: { geometry: channel.geometry('The result.') },
  evaluate({ source, deformers }) {
    const shape = deform(source, deformers, IDENTITY);
    const influences = influencesOf(shape, ['heat'], true);
    const points = skinPoints(shape.points, influences, [IDENTITY.with(13, 1)]);
    return { geometry: { ...shape, points } };
  },
});

defineSource({
  ...described('replay', "A simulation's particles at a time of its own."),
  inputs: {
    simulation: channel.string('The id of the simulation.'),
    moment: channel.time('The time.'),
    scene: channel.scene(),
  },
  particles: ({ scene, simulation, moment }) => simulate(scene, simulation, moment),
});
