// A view leaves kernel deformers to the graphics card, and computes the exact mesh only when asked.

import { Box3, Raycaster, Scene, Vector3 } from 'three';
import { expect, test, vi } from 'vitest';
import { Program } from '../../src/fields/program.ts';
import { addVectors, channel, defineDeformer, mul, sin } from '../../src/kit.ts';
import { showScene } from '../../src/three.ts';
import { deformer } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { moving, rig } from '../support/rigs.js';
import { expectClose } from '../support/scenes.js';

defineDeformer({
  type: 'testRipple',
  label: 'Ripple',
  category: 'Deformers',
  help: 'Lifts points by a sine of X.',
  inputs: { height: channel.distance('Of a crest.') },
  move: ({ height }, { pos, weight }) =>
    addVectors(pos, [0, mul(height, weight, sin(mul(pos[0], Math.PI))), 0]),
});

/** A cube from −0.5 to 0.5, whose right side rises and whose left sinks by 1 in each second. */
const rippled = (mesh) => [
  item('mesh', mesh, { geometry: 'cube:geometry' }),
  deformer('testRipple', `${mesh}Ripple`, {}, mesh),
  moving(`${mesh}Ripple:height`, 0, 1),
];

async function shown(...commands) {
  const scene = await rig(item('cube', 'cube'), commands);
  const world = new Scene();
  const view = showScene(scene, world);
  return { scene, world, partOf: (id) => view.objectOf(id).children[0] };
}

const isOnCard = (part) => Boolean(part.customDepthMaterial);

test("a plug-in's kernel moves no point on the processor until a box or a ray asks", async () => {
  const { scene, world, partOf } = await shown(rippled('mesh'));
  const { material, geometry } = partOf('mesh');
  const { version } = geometry.attributes.position;
  const loops = vi.spyOn(Program.prototype, 'run');
  for (const time of [0.25, 0.5]) {
    scene.setTime(time);
    world.updateMatrixWorld();
  }
  await scene.run('channel.value 0.5 {meshRipple:falloff}');
  expect(loops).not.toHaveBeenCalled();
  expect(partOf('mesh').material).toBe(material);
  expect(partOf('mesh').geometry.attributes.position.version).toBe(version);
  expect(partOf('mesh').geometry.boundingSphere.containsPoint(new Vector3(0.5, 0.75, 0.5))).toBe(
    true,
  );

  const { min, max } = new Box3().setFromObject(partOf('mesh'));
  expectClose([...min, ...max], [-0.5, -0.75, -0.5, 0.5, 0.75, 0.5], 1e-6);
  const ray = new Raycaster(new Vector3(0.4, 5, 0.1), new Vector3(0, -1, 0));
  expectClose([ray.intersectObject(world)[0].point.y], [0.7], 1e-6);
  expect(loops).toHaveBeenCalledTimes(1);
  loops.mockRestore();
});

test('meshes whose deformers are wired alike share a material, whatever their values', async () => {
  const { partOf } = await shown(rippled('a'), rippled('b'), 'channel.value 0.3 {bRipple:falloff}');
  expect(isOnCard(partOf('a'))).toBe(true);
  expect(partOf('a').material).toBe(partOf('b').material);
});

test('a deformer that fails at some times is named and left out then', async () => {
  const { scene, partOf } = await shown(
    item('mesh', 'mesh', { geometry: 'cube:geometry' }),
    item('point', 'point'),
    item('expression', 'root', { expression: 'sqrt(A + B)', inputA: 'point:objectPos.X' }),
    moving('root:inputB', 4.5, 0),
    deformer('vertexOperator', 'lift', { 'offset.Y': 'root:output' }),
  );
  const top = () => new Box3().setFromObject(partOf('mesh')).max.y;
  for (const time of [0, 1, 0]) {
    scene.setTime(time);
    expect(isOnCard(partOf('mesh'))).toBe(!time);
    expectClose([top()], [time ? 0.5 : 0.5 + Math.sqrt(5)], 1e-6);
    expect(scene.diagnostics().map(({ item }) => item)).toEqual(time ? ['lift'] : []);
  }
});

test('shadows are fitted closely to a twist, also under a skin', async () => {
  const { partOf } = await shown(
    item('mesh', 'mesh', { geometry: 'cube:geometry' }),
    deformer('twist', 'twist', { angle: 90, 'pos.Y': -0.5 }),
    item('locator', 'hip'),
    'skin.bind {mesh hip}',
  );
  expect(isOnCard(partOf('mesh'))).toBe(true);
  const { min, max } = partOf('mesh').userData.looseBox;
  expectClose([...min, ...max], [-0.5, -0.5, -0.5, 0.5, 0.5, 0.5], 0.03);
});
