// A result that is not finite is an error between channels. So it is reported wherever else the node runs.

import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { meshOf, setAll } from '../support/awkward.js';
import { deformer, pointsAt } from '../support/meshes.js';
import { burst, filter, item, particlesAt, WEIGHTLESS } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import { valueAt } from '../support/scenes.js';

/** Nodes from a number to `last:output`. Each formula fails where A is below B, and none does at a B of −5. */
const chainOf = (formulas, input) =>
  formulas.map((expression, at) =>
    item('expression', at + 1 < formulas.length ? 'first' : 'last', {
      expression,
      inputA: at ? 'first:output' : input,
      inputB: 5,
    }),
  );

describe.each([
  [['max(2, sqrt(A - B))']],
  [['max(sqrt(A - B), 2)']],
  [['min(2, log(A - B))']],
  [['clamp(2, sqrt(A - B), 3)']],
  [['C * sqrt(A - B) + A']],
  [['sqrt(A - B)', 'A < 1']],
  [['sqrt(A - B)', 'if(A > 1, 3, 4)']],
  [['exp(1000 * (B - A))', 'saturate(A)']],
  [['sqrt(A - B)', 'random(A)']],
])('%j', (formulas) => {
  const mend = (scene) =>
    scene.run(setAll(formulas.length > 1 ? 'first' : 'last', { inputB: -5 }).join('\n'));
  const faultsOf = (scene) =>
    scene
      .diagnostics()
      .filter(({ message }) => /finite/.test(message))
      .map(({ item }) => item);

  test('between channels', async () => {
    const scene = await rig(chainOf(formulas, 1));
    valueAt(scene, 'last:output');
    expect(faultsOf(scene)).toHaveLength(1);
    await mend(scene);
    expect(faultsOf(scene)).toEqual([]);
  });

  test.each(['distance', 'falloff'])('in the %s of a deformer, among others', async (input) => {
    const scene = await rig(
      item('point', 'each'),
      chainOf(formulas, 'each:objectPos.X'),
      meshOf('mesh', ['cube']),
      deformer('push', 'own', { [input]: 'last:output' }),
      deformer('twist', 'after'),
    );
    pointsAt(scene);
    expect(faultsOf(scene)).toContain('own');
    expect(faultsOf(scene)).not.toContain('after');
    await mend(scene);
    pointsAt(scene);
    expect(faultsOf(scene)).toEqual([]);
  });

  test.each([
    ['extrude', 'distance'],
    ['weightMap', 'weight'],
  ])('in the field of a %s', async (type, input) => {
    const scene = await rig(
      item('point', 'each'),
      chainOf(formulas, 'each:objectPos.X'),
      item('cube', 'box'),
      item(type, 'own', { source: 'box:geometry', [input]: 'last:output' }),
    );
    expect(faultsOf(scene)).toEqual(['own']);
    await mend(scene);
    expect(faultsOf(scene)).toEqual([]);
  });

  test('in a particle filter', async () => {
    const scene = await rig(
      item('particleSim', 'sim', WEIGHTLESS),
      burst(5, { speed: 0.1 }),
      item('particle', 'each'),
      chainOf(formulas, 'each:pos.X'),
      filter('particleOperator', 'own', { size: 'last:output' }),
    );
    particlesAt(scene, 0.1);
    expect(faultsOf(scene)).toContain('own');
    await mend(scene);
    particlesAt(scene, 0.1);
    expect(faultsOf(scene)).toEqual([]);
  });

  test.each(['roughness', 'emissive.G'])('in the %s of a material that is drawn', async (input) => {
    const scene = await rig(
      item('surfaceSample', 'each'),
      chainOf(formulas, 'each:objectPos.X'),
      item('material', 'paint', { [input]: 'last:output' }),
      meshOf('mesh', ['cube'], undefined, { material: 'paint:material' }),
    );
    expect(faultsOf(scene)).toEqual(['paint']);
    await mend(scene);
    expect(faultsOf(scene)).toEqual([]);
  });

  test.each(['roughness', 'displacement'])('in a bake of %s', async (input) => {
    const scene = await rig(
      item('surfaceSample', 'each'),
      chainOf(formulas, 'each:objectPos.X'),
      item('material', 'paint', { [input]: 'last:output', bakeSize: 16 }),
      meshOf('mesh', ['cube'], undefined, { material: 'paint:material' }),
    );
    await exportScene(scene, 'a.glb');
    expect(scene.warnings.splice(0)).toContainEqual(expect.stringMatching(/finite.*paint/));
    await mend(scene);
    await exportScene(scene, 'a.glb');
    expect(scene.warnings).not.toContainEqual(expect.stringMatching(/finite/));
  });
});

test('a deformer whose failing node is not chosen still acts, as a rig does', async () => {
  const scene = await rig(
    item('point', 'each'),
    chainOf(['sqrt(A - B)', 'if(A > 0, A, 2)'], 'each:objectPos.X'),
    meshOf('mesh', ['plane']),
    deformer('push', 'own', { distance: 'last:output' }),
  );
  expect(pointsAt(scene).map(([, y]) => y)).toEqual([2, 2, 2, 2]);
  expect(scene.diagnostics().map(({ item }) => item)).toContain('own');
});

test('a modeling node whose failing node is not chosen still gives its shape', async () => {
  const scene = await rig(
    item('point', 'each'),
    chainOf(['sqrt(A - B)', 'if(A > 0, A, 2)'], 'each:objectPos.X'),
    item('plane', 'floor'),
    item('extrude', 'own', { source: 'floor:geometry', distance: 'last:output' }),
    item('mesh', 'mesh', { geometry: 'own:geometry' }),
  );
  expect(Math.max(...pointsAt(scene).map(([, y]) => y))).toBe(2);
});

test('the lanes past the last point raise no error', async () => {
  const scene = await rig(
    item('point', 'each'),
    chainOf(['sqrt(A - B)', 'A < 1'], 'each:objectPos.X'),
    meshOf('mesh', ['polyline', { points: '6 0 0, 7 0 0, 8 0 0' }]),
    deformer('push', 'own', { distance: 'last:output' }),
  );
  pointsAt(scene);
  expect(scene.diagnostics().map(({ item }) => item)).not.toContain('own');
});
