// The parts of a world matrix, and the nodes and switches that rigs build on them.

import { Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { expectValid, play } from '../support/gltf.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const locators = (places) =>
  Object.entries(places)
    .map(([name, pos]) => `item.create locator ${name}\nchannel.value {${pos}} {${name}:pos}`)
    .join('\n');
const links = (...all) =>
  all.map((ends) => `channel.link add {${ends.replace(' ', '} {')}}`).join('\n');
const matrixAt = (scene, address) => new Matrix4().fromArray(valueAt(scene, address));
const placeOf = (scene, address) => valueAt(scene, address).slice(12, 15);

test('the three parts give the world matrix again, from the package and from the node', async () => {
  const scene = await build(`${locators({ up: '1 2 3', a: '0 1 0' })}
item.parent a up
channel.value {2 -3 4} {up:scl}
channel.value {10 20 30} {a:rot}
item.package add worldParts item:a
item.create matrixSplit split
${links('a:worldMatrix split:input')}`);
  for (const parts of [
    ['a:wposOutput', 'a:wrotOutput', 'a:wsclOutput'],
    ['split:position', 'split:rotation', 'split:scale'],
  ]) {
    const [position, rotation, scale] = parts.map((address) => matrixAt(scene, address));
    expect(position).toEqual(new Matrix4().makeTranslation(1, -1, 3));
    expectClose(rotation.clone().transpose().multiply(rotation).elements, new Matrix4().elements);
    expectClose(
      position.multiply(rotation).multiply(scale).elements,
      valueAt(scene, 'a:worldMatrix'),
    );
  }
});

test("E2: an item's position may drive its own rotation, and the package comes off with its links", async () => {
  const scene = await build(`${locators({ a: '1 0 0', b: '1 5 0' })}
item.package add worldParts item:a
item.create aimConstraint aim
${links('a:wposOutput aim:matrixInput', 'b:worldMatrix aim:target', 'aim:matrixOutput a:wrotMatrix')}`);
  expect(scene.diagnostics()).toEqual([]);
  expectClose(valueAt(scene, 'a:worldMatrix').slice(8, 11), [0, 1, 0]);
  await scene.run('item.package rem worldParts item:a');
  expect([scene.diagnostics(), placeOf(scene, 'aim:matrixInput')]).toEqual([[], [0, 0, 0]]);
});

test('an average weighs positions and turns, and a weight that is left out is 1', async () => {
  const scene = await build(`${locators({ a: '0 0 0', b: '4 0 0', c: '0 8 0' })}
channel.value 80 {c:rot.Z}
item.create matrixAverage mean
item.create constant two
channel.value 2 {two:input}
${links(...[...'abc'].map((id) => `${id}:worldMatrix mean:inputs`), 'two:output mean:weights')}`);
  const turn = new Quaternion().setFromAxisAngle(new Vector3(0, 0, 1), Math.PI / 9);
  const mean = new Matrix4().compose(new Vector3(1, 2, 0), turn, new Vector3(1, 1, 1));
  expectClose(valueAt(scene, 'mean:output'), mean.elements);
});

test('a plane is met at its nearest point, or along a ray', async () => {
  const scene = await build(`${locators({ plane: '0 1 0', a: '5 4 0' })}
channel.value 45 {a:rot.X}
item.create planeIntersect meet
${links('plane:worldMatrix meet:origin', 'a:worldMatrix meet:point', 'a:worldMatrix meet:aim')}`);
  const found = () => [...placeOf(scene, 'meet:matrixOutput'), valueAt(scene, 'meet:distance')];
  expectClose(found(), [5, 1, 0, 3]);
  await scene.run('channel.value ray {meet:mode}');
  expectClose(found(), [5, 1, 3, 3 * Math.SQRT2]);
});

test('stretch makes up its share of what a limb falls short by', async () => {
  const scene = await build(`${locators({ hip: '0 0 0', knee: '0 -1 0', foot: '0 -1 0' })}
item.parent knee hip
item.parent foot knee
item.create locator goal
channel.value {0 0 6} {goal:pos}
item.create twoBoneIK ik
channel.value 0.5 {ik:stretch}
${links('hip:freeMatrix ik:upper', 'knee:localMatrix ik:lower', 'foot:localMatrix ik:end')}
${links('goal:worldMatrix ik:goal', 'ik:upperOutput hip:constraint', 'ik:lowerOutput knee:constraint')}`);
  expectClose(
    [...placeOf(scene, 'knee:worldMatrix'), ...placeOf(scene, 'foot:worldMatrix')],
    [0, 0, 2, 0, 0, 4],
  );
});

test('an offset turns in its order, and a handover respects that', async () => {
  const scene = await build(`${locators({ a: '1 0 0', b: '0 2 0' })}
item.create parentConstraint carry
channel.value XYZ {carry:offsetOrder}
channel.value {90 0 90} {carry:offsetRot}
channel.value 30 {b:rot.Y}
${links('a:worldMatrix carry:parents', 'b:worldMatrix carry:parents')}`);
  const wanted = [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1];
  expectClose(valueAt(scene, 'carry:matrixOutput'), wanted);
  await scene.run('select.time 1\nconstraint.switch item:carry');
  expect(valueAt(scene, 'carry:parent')).toBe(1);
  expectClose(valueAt(scene, 'carry:matrixOutput'), wanted);
});

test("a linked parentMatrix takes the parent's place, in an export too", async () => {
  const scene = await build(`${locators({ up: '9 0 0', a: '0 1 0', other: '0 0 0' })}
item.parent a up
channel.key 0 0 {other:pos.Z} linear
channel.key 2 4 {other:pos.Z} linear
channel.key 0 0 {up:pos.Y} linear
channel.key 2 6 {up:pos.Y} linear
${links('other:worldMatrix a:parentMatrix')}`);
  const played = await play((await exportScene(scene, 'a.glb')).bytes);
  played.seek(1);
  scene.setTime(1);
  expect(placeOf(scene, 'a:worldMatrix')).toEqual([0, 1, 2]);
  expectClose(played.named('a')[0].matrixWorld.elements.slice(12, 15), [0, 1, 2], 1e-5);
});

test('several actions may each animate a light, and export', async () => {
  const keyed = (name, value) =>
    `action.create ${name}\nchannel.key 0 0 {lamp:intensity} action:${name}\nchannel.key 1 ${value} {lamp:intensity} action:${name}`;
  const scene = await build(
    `item.create pointLight lamp\n${keyed('dim', 5)}\n${keyed('bright', 50)}`,
  );
  const { bytes } = await exportScene(scene, 'a.glb');
  await expectValid(bytes);
  const { animations } = (await play(bytes)).json;
  expect(animations.length).toBeGreaterThan(1);
  for (const { channels } of animations) expect(channels[0].target.path).toBe('pointer');
});
