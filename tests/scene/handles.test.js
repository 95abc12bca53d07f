import { expect, test } from 'vitest';
import { build, textOf } from '../support/scenes.js';

test('a handle drives the live scene, and is neither saved nor an undo step', async () => {
  const scene = await build('item.create locator ball');
  const before = await textOf(scene);
  scene.channel('ball:pos.Y').set(2);
  expect(scene.channel('ball:worldMatrix').get()[13]).toBe(2);
  expect(await textOf(scene)).toBe(before);
  await scene.run('app.undo');
  expect(scene.store.items.size).toBe(0);
});

test('a handle and its value outlast other edits, until a command sets the channel', async () => {
  const scene = await build('item.create locator ball');
  const position = scene.channel('ball:pos');
  position.set([1, 2, 3]);
  await scene.run('item.create math\nitem.name Sphere item:ball');
  expect(position.get()).toEqual([1, 2, 3]);
  await scene.run('channel.value {0 0 0} channel:{ball:pos}');
  expect(position.get()).toEqual([0, 0, 0]);
});

test('a handle says when its item is gone, and works again after undo', async () => {
  const scene = await build('item.create locator ball');
  const height = scene.channel('ball:pos.Y');
  await scene.run('item.delete item:ball');
  expect(() => height.get()).toThrow('ball:pos.Y is no longer in the scene');
  await scene.run('app.undo');
  expect(height.get()).toBe(0);
});

test('bad values are refused', async () => {
  const scene = await build('item.create locator ball');
  expect(() => scene.channel('ball:pos.Y').set(NaN)).toThrow('ball:pos.Y');
  expect(() => scene.channel('ball:pos').set([1, 2])).toThrow('ball:pos');
  expect(() => scene.channel('ball:worldVisible').set(true)).toThrow('computed');
  expect(() => scene.setTime(Infinity)).toThrow('finite');
});
