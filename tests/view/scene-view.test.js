import { Scene, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { showScene } from '../../src/three.ts';
import { build, expectClose } from '../support/scenes.js';

const BALL = `
  item.create sphere shape
  item.create material paint
  item.create mesh ball
  item.create time clock
  channel.link add {shape:geometry} {ball:geometry}
  channel.link add {paint:material} {ball:material}
  channel.link add {clock:time} {ball:pos.X}`;

test("the view follows time, handles and edits, inside the application's own transform", async () => {
  const [scene, world] = [await build(BALL), new Scene()];
  const view = showScene(scene, world);
  const ball = view.objectOf('ball');
  view.object.position.y = 10;
  scene.setTime(2);
  scene.channel('paint:castShadows').set(false);
  world.updateMatrixWorld();
  expect(new Vector3().setFromMatrixPosition(ball.matrixWorld).toArray()).toEqual([2, 10, 0]);
  expect(ball.children[0].castShadow).toBe(false);

  await scene.run('item.delete item:ball');
  world.updateMatrixWorld();
  expect(view.object.children).toEqual([]);
  view.dispose();
  expect(world.children).toEqual([]);
});

test('geometry is kept while it is in use, and freed when it is replaced', async () => {
  const scene = await build(BALL);
  const view = showScene(scene, new Scene());
  const { geometry } = view.objectOf('ball').children[0];
  let isFreed = false;
  geometry.addEventListener('dispose', () => (isFreed = true));
  await scene.run('item.create locator');
  expect([view.objectOf('ball').children[0].geometry === geometry, isFreed]).toEqual([true, false]);
  await scene.run('channel.value 2 channel:{shape:radius}');
  expect([view.objectOf('ball').children[0].geometry === geometry, isFreed]).toEqual([false, true]);
});

test("a camera's field of view comes from its lens", async () => {
  const scene = await build(
    'item.create camera eye\nchannel.value [12 mm] channel:{eye:focalLength}',
  );
  const eye = showScene(scene, new Scene()).objectOf('eye');
  expectClose(eye.getObjectByProperty('isCamera', true).fov, 90);
});

test('a new value, or a new node elsewhere, builds no shader, and rewiring does', async () => {
  const scene = await build(
    `${BALL}\nitem.create fractalNoise noise\nchannel.link add {noise:color} {paint:baseColor}`,
  );
  const view = showScene(scene, new Scene());
  const stateOf = () =>
    view.objectOf('ball').children.map(({ material }) => [material.uuid, material.version]);
  const before = stateOf();
  for (const edit of [
    'channel.value 7 channel:{noise:octaves}',
    'channel.value 0 channel:{paint:roughness}',
    'item.create math',
  ]) {
    await scene.run(edit);
    expect(stateOf(), edit).toEqual(before);
  }
  await scene.run('channel.link add {noise:value} {paint:roughness}');
  expect(stateOf()).not.toEqual(before);
});
