// The attribute node gives the same numbers to every user of fields.

import { expect, test } from 'vitest';
import { deformer, mapOf, meshAt, model, pointsAt } from '../support/meshes.js';
import { burst, filter, item, particlesAt, simulation, WEIGHTLESS } from '../support/particles.js';
import { expectClose } from '../support/scenes.js';

/** A plane whose points have their X as the attribute `Arm.R`, which the node `read` reads. */
async function marked(...steps) {
  const scene = await model('plane', ['weightMap', { map: 'Arm.R' }], ...steps);
  const commands = [
    item('surfaceSample', 'sample'),
    'channel.link add {sample:pos.X} {n1:weight}',
    item('attribute', 'read', { name: 'Arm.R' }),
  ];
  await scene.run(commands.join('\n'));
  return scene;
}

test('a deformer reads an attribute, and follows a change of its name', async () => {
  const scene = await marked();
  await scene.run(deformer('vertexOperator', 'lift', { 'offset.Y': 'read:value' }));
  expect(pointsAt(scene).map(([, y]) => y)).toEqual(pointsAt(scene).map(([x]) => x));
  await scene.run('channel.value id {read:name}');
  expect(pointsAt(scene).map(([, y]) => y)).toEqual(pointsAt(scene).map((_, id) => id));
});

test('an operator reads an attribute', async () => {
  const scene = await marked(['weightMap', { map: 'copy' }]);
  await scene.run('channel.link add {read:value} {n2:weight}');
  const { values } = mapOf(meshAt(scene, 'mesh:shape'), 'weight', 'copy');
  expect([...values]).toEqual(pointsAt(scene).map(([x]) => x));
});

test('a filter reads a feature as an attribute, and is told which are not stored', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    burst(5),
    item('attribute', 'velocity', { name: 'vel' }),
    item('attribute', 'absent', { name: 'heat' }),
    filter('particleOperator', 'copy', {
      color: 'velocity:color',
      size: 'absent:found',
      luminance: 'velocity:found',
    }),
  );
  const particles = particlesAt(scene, 0.1);
  expect(particles).toHaveLength(5);
  for (const { vel, color, size, luminance } of particles) {
    expect(Math.hypot(...vel)).toBeGreaterThan(0);
    expectClose([...color, size, luminance], [...vel, 0, 1], 1e-6);
  }
});
