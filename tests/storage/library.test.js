import 'fake-indexeddb/auto';
import { expect, test } from 'vitest';
import { sceneFrom } from '../../src/scene/open.ts';
import { Autosave } from '../../src/storage/autosave.ts';
import { Library } from '../../src/storage/library.ts';
import { createCart, io } from '../support/cart.js';
import { build, open, textOf, valueAt } from '../support/scenes.js';

const entry = (id) => ({ id, name: id, savedAt: 0, edited: false });

test('an edited scene comes back whole, assets included', async () => {
  const scene = await open(await io.writeBinary(createCart().gltf));
  const states = [];
  const autosave = new Autosave(new Library('whole'), entry('cart'), scene.store, (state) =>
    states.push(state),
  );
  await scene.run('channel.value 3 channel:{Cart:pos.X}\nitem.delete item:Lamp');
  await autosave.stop();
  expect(states).toEqual(['saving', 'saved']);

  const library = new Library('whole');
  const restored = await sceneFrom((await library.load('cart')).source);
  expect(await library.list()).toMatchObject([{ id: 'cart', edited: true }]);
  expect(await textOf(restored)).toBe(await textOf(scene));
  expect([valueAt(restored, 'Cart:geometry').triangles, restored.diagnostics()]).toEqual([12, []]);
});

test('removing one scene leaves the assets that another shares', async () => {
  const library = new Library('shared');
  const { store } = await open(await io.writeBinary(createCart().gltf));
  for (const id of ['first', 'second']) await library.save(entry(id), store);
  await library.remove('first');
  expect((await library.list()).map(({ id }) => id)).toEqual(['second']);
  expect((await sceneFrom((await library.load('second')).source)).diagnostics()).toEqual([]);
});

test('a store that fails is reported, and tried again at the next edit', async () => {
  const scene = await build();
  const outcomes = [Promise.reject(new Error('full')), Promise.resolve()];
  const states = [];
  const autosave = new Autosave(
    { save: () => outcomes.shift() },
    entry('a'),
    scene.store,
    (state) => states.push(state),
  );
  for (const type of ['math', 'time']) {
    await scene.run(`item.create ${type}`);
    await autosave.flush();
  }
  expect(states).toEqual(['saving', 'failed', 'saving', 'saved']);
});
