import { channel, defineFilter } from 'rigwire/kit';
import { addFlockingForces } from '../../src/api/internal.ts';

const weight = { default: 1, softRange: [0, 10] } as const;

defineFilter({
  type: 'flock',
  label: 'Flock',
  category: 'Forces',
  help: 'Particles keep apart, head the same way, and stay together, as birds do.',
  keywords: 'boids swarm school neighbours',
  settings: {
    radius: channel.distance('How far a particle sees.', {
      default: 0.5,
      range: [1e-6, Infinity],
      softRange: [0.05, 3],
    }),
    separation: channel.float(
      'The push from each neighbour, which fades to 0 at the radius.',
      weight,
    ),
    alignment: channel.float("The pull towards the neighbours' mean velocity.", weight),
    cohesion: channel.float("The pull towards the neighbours' centre.", weight),
    speed: channel.float('The speed that particles try to keep. 0 leaves it free.', {
      range: [0, Infinity],
      softRange: [0, 10],
    }),
  },
  passes: [
    {
      kind: 'frame',
      stage: 'derivative',
      writes: ['force'],
      run: addFlockingForces,
    },
  ],
});
