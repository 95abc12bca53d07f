import { expect, test } from 'vitest';
import { channel, defineFilter, NeighbourGrid } from '../../src/kit.ts';
import { filter, hashAt, simulation, WEIGHTLESS } from '../support/particles.js';

const RULES = ['radius', 'separation', 'alignment', 'cohesion', 'speed'];

// The rules as a plug-in would write them, one neighbour after another.
defineFilter({
  type: 'plainFlock',
  label: 'Plain flock',
  category: 'Forces',
  help: 'Flocks by a plain loop.',
  settings: Object.fromEntries(RULES.map((name) => [name, channel.float('As in a flock.')])),
  passes: [
    {
      kind: 'frame',
      stage: 'derivative',
      writes: ['force'],
      run({ radius, separation, alignment, cohesion, speed }, step) {
        const grid = new NeighbourGrid(step.cloud(), radius);
        const { order, found, squares, points } = grid;
        const vel = grid.gather(step.columns('vel'));
        const force = step.columns('force');
        order.forEach((particle, own) => {
          const count = grid.near(...points.subarray(3 * own, 3 * own + 3), 8);
          const others = [...Array(count).keys()].filter((n) => found[n] !== own);
          const [vx, vy, vz] = vel.subarray(3 * own);
          const pace = Math.sqrt(vx * vx + vy * vy + vz * vz);
          for (let axis = 0; axis < 3; axis++) {
            let sum = (speed && pace && 2 * (speed / pace - 1)) * vel[3 * own + axis];
            for (const n of others) {
              const distance = Math.sqrt(squares[n]);
              const push = distance && separation * (1 / distance - 1 / radius);
              const gap = points[3 * found[n] + axis] - points[3 * own + axis];
              const lead = vel[3 * found[n] + axis] - vel[3 * own + axis];
              sum += (cohesion * gap + alignment * lead) / others.length - push * gap;
            }
            force[axis][particle] += sum;
          }
        });
      },
    },
  ],
});

const box = (burst, radius, values) =>
  filter('volumeEmitter', 'box', { rate: 0, burst, radius, speed: 1, ...values });

test.each([
  ['birds at their ease', box(1500, 2), 0.5],
  ['a crowd, over the quota of each cell', box(600, 0.5), 0.45],
  ['birds so far apart that the grid wraps around', box(500, 9), 1],
  ['birds at rest, far from the origin', box(500, 1.5, { speed: 0, pos: '5000 -70 3' }), 0.5],
  [
    'birds that start at one point, and grow in number',
    filter('radialEmitter', 'e', { burst: 9, rate: 9000 }),
    0.02,
  ],
  ['one bird', box(1, 1), 0.5],
  ['none', box(0, 1), 0.5],
  ['birds that see nothing', box(100, 1), 1e-6],
  ['birds that see everything', box(100, 1), 1e200],
])('a flock has the bits of a plain loop: %s', async (_, emitter, radius) => {
  const rules = { radius, separation: 2.5, alignment: 4, cohesion: 1.5, speed: 2 };
  const hashes = [];
  for (const type of ['flock', 'plainFlock']) {
    const twice = [filter(type, 'birds', rules), filter(type, 'again', { ...rules, speed: 0 })];
    const scene = await simulation(WEIGHTLESS, emitter, ...twice);
    hashes.push(hashAt(scene, 3 / 60));
    expect(scene.diagnostics()).toEqual([]);
  }
  expect(hashes[0]).toBe(hashes[1]);
});

test('events keep their places when a flock makes the memory grow within their step', async () => {
  defineFilter({
    type: 'firstDies',
    label: 'First dies',
    category: 'Forces',
    help: 'One particle dies before the move, and one after it.',
    passes: ['pre', 'post'].map((stage, index) => ({
      kind: 'frame',
      stage,
      run: (_, step) => step.kill(index),
    })),
  });
  const scene = await simulation(
    WEIGHTLESS,
    box(5000, 3, { pos: '100 0 0' }),
    filter('firstDies', 'deaths'),
    filter('flock', 'birds'),
  );
  const { evaluator } = scene.evaluation;
  const placed = evaluator.plan.items.get('sim');
  const [{ events }] = evaluator
    .read(placed, placed.layout.ports.get('particles'))
    .frames(0, 1 / 60);
  expect([events[2], events[13]].map((x) => Math.abs(x - 100) < 3.1)).toEqual([true, true]);
});
