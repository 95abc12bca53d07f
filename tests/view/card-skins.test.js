// Skins and morphs on the graphics card, as far as that shows without one. tests/browser/deformers.test.js has the pixels.

import { Box3, Frustum, Plane, Raycaster, Scene, Vector3 } from 'three';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { partsOf } from '../../src/geometry/bins.ts';
import { diagnosticsOf } from '../../src/scene/checks/diagnostics.ts';
import { showScene } from '../../src/three.ts';
import { deformations } from '../../src/view/deformation/mesh-deformation.ts';
import { MeshView } from '../../src/view/mesh-view.ts';
import { deformer, meshAt } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { locator, moving, reopened, rig } from '../support/rigs.js';
import { expectClose } from '../support/scenes.js';
import { SKIN_SCENES, skeleton, skinScene } from '../support/skin-scenes.js';

const COARSE = ['channel.value 8 {tube:sides}', 'channel.value 8 {tube:segments}'];

function show(scene) {
  const world = new Scene();
  const view = showScene(scene, world);
  onTestFinished(() => view.dispose());
  const partAt = (time = scene.time, id = 'mesh') => {
    scene.setTime(time);
    world.updateMatrixWorld();
    return view.objectOf(id).children[0];
  };
  return { world, view, partAt };
}

const isOnCard = (part) => deformations.has(part);

/** The nodes that are written in TypeScript, each with what it last gave. */
const outcomesOf = (scene) => new Map(scene.evaluation.evaluator.memo);
const ranSince = (before, scene) =>
  [...outcomesOf(scene)].flatMap(([key, outcome]) => (before.get(key) === outcome ? [] : key));

/** The vertices that three.js reads are those of the mesh's `shape`, and lie within its bounds for culling. */
function expectExact(scene, part, id = 'mesh') {
  const [{ features, indices }] = partsOf(meshAt(scene, `${id}:shape`));
  const { attributes, index, boundingSphere } = part.geometry;
  expect(index.array).toEqual(indices);
  const point = new Vector3();
  for (const name of ['position', 'normal']) {
    const read = (_, at) => point.fromBufferAttribute(attributes[name], at).toArray();
    const found = Array.from({ length: attributes[name].count }, read).flat();
    expectClose(found, [...features[name]], name === 'normal' ? 1e-4 : 1e-6, name);
  }
  if (!isOnCard(part)) return;
  for (let at = 0; at < features.position.length; at += 3)
    expect(boundingSphere.containsPoint(point.fromArray(features.position, at))).toBe(true);
}

test.each(SKIN_SCENES.filter((name) => !name.startsWith('replicas')))(
  'three.js reads the exact vertices, and playback computes none: %s',
  async (name) => {
    const scene = await skinScene(name, COARSE);
    const { partAt } = show(scene);
    for (const time of [0.2, 0.9]) {
      const before = outcomesOf(scene);
      const part = partAt(time);
      expect(isOnCard(part)).toBe(true);
      expect(ranSince(before, scene)).not.toContain('mesh:shape');
      expectExact(scene, part);
    }
    expect(scene.diagnostics()).toEqual([]);
  },
);

test('a steady frame runs no node but kernels, and keeps every buffer and material', async () => {
  const scene = await skinScene('morphs under a skin', COARSE);
  const { partAt } = show(scene);
  const stateOf = (part) => {
    const { geometry, material } = part;
    const { position, normal } = geometry.attributes;
    return [part, geometry, material, position.array, position.version, normal.version];
  };
  const state = stateOf(partAt(0.1));
  const before = outcomesOf(scene);
  for (const time of [0.2, 0.5, 0.7])
    stateOf(partAt(time)).forEach((entry, at) => expect(entry).toBe(state[at]));
  expect(ranSince(before, scene)).toEqual([]);
});

test('characters share one material, whatever their joints', async () => {
  const { partAt } = show(await skinScene('two skins of one shape and material', COARSE));
  expect(partAt(0.5, 'twin').material).toBe(partAt(0.5).material);
});

/** A cube of side 1 that one joint carries from x = 0 to x = 10. */
const carried = (...more) =>
  rig(
    item('cube', 'box'),
    item('mesh', 'mesh', { geometry: 'box:geometry' }),
    locator('bone'),
    'skin.bind {mesh bone}',
    'channel.key 0 0 {bone:pos.X} linear',
    'channel.key 1 10 {bone:pos.X} linear',
    more,
  );
const hitsAt = (world, x) =>
  new Raycaster(new Vector3(x, 0.1, 5), new Vector3(0, 0, -1)).intersectObject(world);
const spanOf = (object) => {
  const { min, max } = new Box3().setFromObject(object);
  return [min.x, max.x];
};

describe('a cube that a joint carries', () => {
  test('is hit, measured and culled where it is, and not where it was bound', async () => {
    const { world, partAt } = show(await carried());
    const part = partAt(0.7);
    expect(hitsAt(world, 0)).toEqual([]);
    const [{ point, normal }] = hitsAt(world, 7.2);
    expectClose([...point, ...normal], [7.2, 0.1, 0.5, 0, 0, 1], 1e-6);
    expectClose(spanOf(world), [6.5, 7.5], 1e-6);
    const beyond = (x) => new Frustum(...Array(6).fill(new Plane(new Vector3(1, 0, 0), -x)));
    expect([7.4, 8].map((x) => beyond(x).intersectsObject(part))).toEqual([true, false]);
  });

  test('answers for the frame that is shown until the next one is', async () => {
    const scene = await carried();
    const { world, partAt } = show(scene);
    const part = partAt(0.3);
    scene.setTime(0.8);
    await scene.run('item.create locator another');
    expect(part.getVertexPosition(0, new Vector3()).x).toBeLessThan(3.6);
    partAt(0.8);
    expectClose(spanOf(world), [7.5, 8.5], 1e-6);
  });

  test('follows a handle without running a node', async () => {
    const scene = await carried();
    const { world, partAt } = show(scene);
    const handle = scene.channel('bone:scl.X');
    handle.set(2);
    partAt(0.5);
    const before = outcomesOf(scene);
    handle.set(3);
    partAt(0.5);
    expectClose(spanOf(world), [3.5, 6.5], 1e-6);
    expect(ranSince(before, scene)).toEqual([]);
  });

  test('loses no digit far from the origin', async () => {
    const scene = await carried(
      locator('site'),
      'item.parent mesh site',
      'item.parent bone site',
      'channel.value 5000000 {site:pos.X}',
    );
    const part = show(scene).partAt(0.0001);
    const { min, max } = new Box3().setFromBufferAttribute(part.geometry.attributes.position);
    expectClose([min.x, max.x], [-0.499, 0.501], 1e-6);
  });

  test('stays where it is for a joint that is linked at rest', async () => {
    const scene = await carried(
      'channel.link rem {bone:joint} {mesh skin:joints}',
      'channel.link add {bone:bone} {mesh skin:joints}',
    );
    const { world, partAt } = show(scene);
    expect(isOnCard(partAt(0.5))).toBe(true);
    expectClose(spanOf(world), [-0.5, 0.5], 1e-6);
  });

  test('goes to the processor and back when time scales it to nothing', async () => {
    const scene = await carried(moving('mesh:scl.Y', 1, 0, 1));
    const { world, partAt } = show(scene);
    expect([0.2, 0.5, 0.8].map((time) => isOnCard(partAt(time)))).toEqual([true, false, true]);
    expectClose(spanOf(world), [7.5, 8.5], 1e-6);
  });

  test('shows its new place when it is hidden and shown again', async () => {
    const scene = await carried(moving('mesh:visible', 1, 0, 1));
    const { world, partAt } = show(scene);
    for (const time of [0.1, 0.6, 1]) partAt(time);
    expectClose(spanOf(world), [9.5, 10.5], 1e-6);
  });
});

test('each edit shows, and so does its undoing', async () => {
  const scene = await skinScene('morphs under a skin', COARSE);
  const { partAt } = show(scene);
  const edits = [
    ['channel.value 0.3 {tube:radius}', true],
    ['channel.value false {mesh skin:normalize}', true],
    ['channel.value wrung {meshJoint1:weightMap}', true],
    ['channel.value false {low:enable}', true],
    ['channel.value low {high:map}', true],
    ['item.bypass on item:{mesh skin}', true],
    ['item.bypass on item:{meshJoint1}', true],
    ['channel.value -1 {meshJoint0:scl.Z}', true],
    ['channel.value 0.5 {mesh:pos.X}', true],
    ['channel.value missing {high:map}', false],
    ['channel.link add {ramp:weight} {mesh skin:falloff}', false],
    [moving('tube:radius', 0.2, 0.3).join('\n'), false],
    [['low', 'high', 'wrung', 'mesh skin'].map((id) => `item.delete {${id}}`).join('\n'), false],
  ];
  partAt(0.6);
  for (const [edit, staysOnCard] of edits) {
    await scene.run(edit);
    expect(isOnCard(partAt()), edit).toBe(staysOnCard);
    expectExact(scene, partAt());
    await scene.run(edit.replace(/.+/g, 'app.undo'));
    expect(isOnCard(partAt()), edit).toBe(true);
    expectExact(scene, partAt());
  }
});

test('a skin works in an assembly, on its instance, under an action and after a reload', async () => {
  const scene = await reopened(
    await carried(
      'action.create slide 1',
      'assembly.create items:{box mesh bone {mesh skin} {mesh weights}} name:figure',
      'item.instance figure',
    ),
  );
  const { world } = show(scene);
  scene.setTime(0.4);
  world.updateMatrixWorld();
  const parts = world.getObjectsByProperty('isMesh', true);
  expect(parts.map(isOnCard)).toEqual([true, true]);
  for (const part of parts) expectClose(spanOf(part), [3.5, 4.5], 1e-6);
  await scene.run('action.activate {}');
  world.updateMatrixWorld();
  expectClose(spanOf(world), [-0.5, 0.5], 1e-6);
});

test('a smooth curve is skinned by the processor', async () => {
  const scene = await rig(
    item('helix', 'coil'),
    item('mesh', 'mesh', { geometry: 'coil:geometry' }),
    skeleton(),
  );
  expect(isOnCard(show(scene).partAt(0.5))).toBe(false);
});

test("the editor's checks see a deformer's fault and a material's, and deform nothing for the latter", async () => {
  const scene = await skinScene(
    'skin',
    COARSE,
    item('attribute', 'lost', { name: 'nowhere' }),
    item('material', 'paint', { roughness: 'lost:value' }),
    'channel.link add {paint:material} {mesh:material}',
  );
  const { partAt } = show(scene);
  const found = () => diagnosticsOf(scene.evaluation.evaluator, false).map(({ item }) => item);
  partAt(0.5);
  const before = outcomesOf(scene);
  expect(found()).toEqual(['lost']);
  expect(ranSince(before, scene)).not.toContain('mesh:shape');
  await scene.run(deformer('morph', 'smile', { map: 'missing' }));
  partAt();
  expect(found()).toContain('smile');
});

test('an animated material leaves a frame steady', async () => {
  const scene = await skinScene(
    'skin',
    COARSE,
    item('material', 'paint'),
    moving('paint:roughness', 0, 1),
    'channel.link add {paint:material} {mesh:material}',
  );
  const { partAt } = show(scene);
  const { material } = partAt(0.1);
  const before = outcomesOf(scene);
  const updates = vi.spyOn(MeshView.prototype, 'update');
  onTestFinished(() => updates.mockRestore());
  expect(partAt(0.6).material).toBe(material);
  expect(updates).not.toHaveBeenCalled();
  expect(ranSince(before, scene)).not.toContain('mesh:shape');
});

describe('a mesh of more than 5,000 points', () => {
  const LARGE = ['channel.value 64 {tube:sides}', 'channel.value 80 {tube:segments}'];

  test('is on the card at once if it plays, and off it while the shape beneath is edited', async () => {
    const scene = await skinScene('skin', LARGE);
    const { partAt } = show(scene);
    const { material } = partAt(0.3);
    expect(isOnCard(partAt())).toBe(true);
    for (const edit of ['channel.value 0.3 {tube:radius}', 'channel.value 0.4 {tube:radius}']) {
      await scene.run(edit);
      expect(isOnCard(partAt())).toBe(false);
    }
    expect(isOnCard(partAt(0.6))).toBe(true);
    expect(partAt().material).toBe(material);
    expectClose(spanOf(partAt(0)), [-0.4, 0.4], 1e-6);
  });

  test('is left to the processor until its deformers change', async () => {
    const scene = await rig(
      item('cylinder', 'tube', { radius: 0.5 }),
      LARGE,
      item('mesh', 'mesh', { geometry: 'tube:geometry' }),
      deformer('transformDeformer', 'shift', { 'offset.X': 1 }),
    );
    const { partAt } = show(scene);
    await scene.run('item.create locator another');
    expect(isOnCard(partAt(0.5))).toBe(false);
    expectClose(spanOf(partAt()), [0.5, 1.5], 1e-6);
    scene.channel('shift:offset.X').set(2);
    expect(isOnCard(partAt())).toBe(true);
    expectClose(spanOf(partAt()), [1.5, 2.5], 1e-6);
  });
});
