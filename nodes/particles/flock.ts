import { channel, defineFilter, NeighbourGrid } from 'rigwire/kit';

/** In a crowd a particle reacts to only this many neighbours from each cell of the grid, which keeps the cost linear. */
const QUOTA = 8;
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
      run({ radius, separation, alignment, cohesion, speed }, step) {
        const grid = new NeighbourGrid(step.cloud(), radius);
        const { order, found, squares, points } = grid;
        const velocities = grid.gather(step.columns('vel'));
        const force = step.columns('force');
        for (let own = 0; own < order.length; own++) {
          const at = 3 * own;
          const count = grid.near(points[at], points[at + 1], points[at + 2], QUOTA);
          let neighbours = 0;
          for (let n = 0; n < count; n++) {
            if (found[n] === own) continue;
            const distance = Math.sqrt(squares[n]);
            found[neighbours] = 3 * found[n];
            squares[neighbours++] = distance && separation * (1 / distance - 1 / radius);
          }
          const vx = velocities[at];
          const vy = velocities[at + 1];
          const vz = velocities[at + 2];
          const pace = Math.sqrt(vx * vx + vy * vy + vz * vz);
          const urge = speed && pace && 2 * (speed / pace - 1);

          for (let axis = 0; axis < 3; axis++) {
            let sum = urge * velocities[at + axis];
            for (let n = 0; n < neighbours; n++) {
              const gap = points[found[n] + axis] - points[at + axis];
              const lead = velocities[found[n] + axis] - velocities[at + axis];
              sum += (cohesion * gap + alignment * lead) / neighbours - squares[n] * gap;
            }
            force[axis][order[own]] += sum;
          }
        }
      },
    },
  ],
});
