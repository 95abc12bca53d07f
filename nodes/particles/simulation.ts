import { channel, defineSource } from 'rigwire/kit';
import { declareSolver, ParticleSolver, simulate } from '../../src/api/internal.ts';

const tucked = { tucked: true };
const setting = {
  ...tucked,
  readOnce: 'it is read only at time 0, so its later changes have no effect',
};
const positive = { range: [0, Infinity] } as const;

const type = defineSource({
  type: 'particleSim',
  label: 'Particle simulation',
  category: 'Particles',
  help: 'Moves particles step by step. Its filters emit, push, stop and change them, in order.',
  inputs: {
    filters: channel.ordered(channel.filter('Emitters, forces, colliders and operators.')),
    gravity: channel.vector('In metres a second squared.', { default: [0, -9.80665, 0] }),
    drag: channel.float('The share of its speed that a particle loses, per second.', {
      ...positive,
      softRange: [0, 5],
    }),
    ageMax: channel.time('The age at which particles end. 0 sets no limit.', {
      ...positive,
      label: 'Life',
    }),
    stepsPerSecond: channel.float('More follow fast changes better. It is read at time 0.', {
      ...setting,
      default: 60,
      range: [1, 10000],
      softRange: [10, 240],
    }),
    seed: channel.integer('Each seed gives other random numbers. It is read at time 0.', setting),
    start: channel.time('When it begins. It is read at time 0.', setting),
    limit: channel.integer('No more than this are alive at once.', {
      ...tucked,
      default: 5_000_000,
      range: [0, 50_000_000],
    }),
    keep: channel.string(
      'Features to store though no filter reads them, such as `pathLength`.',
      setting,
    ),
    time: channel.time("The scene's time, unless set.", { ...tucked, follows: 'time' }),
    item: channel.item('The item itself.', { follows: 'item', internal: true }),
    scene: channel.scene(),
  },
  particles: ({ scene, item, time }) => simulate(scene, item, time),
});

declareSolver(type, ParticleSolver);
