import 'fake-indexeddb/auto';
import { expect, test } from 'vitest';
import { sceneFrom } from '../../src/commands/scene/open.ts';
import { Autosave } from '../../src/editor/storage/autosave.ts';
import { Library } from '../../src/editor/storage/library.ts';
import { outdatedAmong } from '../../src/editor/storage/versions.ts';
import { createCart, io } from '../support/cart.js';
import { build, open, textOf, valueAt } from '../support/scenes.js';

const entry = (id) => ({ id, name: id, savedAt: 0, edited: false });

test('an edited scene comes back whole, assets included', async () => {
  const scene = await open(await io.writeBinary(createCart().gltf));
  const states = [];
  const autosave = new Autosave(new Library('whole'), entry('cart'), scene.store, {
    onState: (state) => states.push(state),
  });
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
  const autosave = new Autosave({ save: () => outcomes.shift() }, entry('a'), scene.store, {
    onState: (state) => states.push(state),
  });
  for (const type of ['math', 'time']) {
    await scene.run(`item.create ${type}`);
    await autosave.flush();
  }
  expect(states).toEqual(['saving', 'failed', 'saving', 'saved']);
});

const MINUTE = 60e3;
const idsIn = async (library, ...which) => [
  ...(await sceneFrom((await library.load(...which)).source)).store.items.keys(),
];

test('a version is kept every two minutes of work, and before most of a scene is deleted', async () => {
  const [library, scene] = [new Library('versions'), await build()];
  const edit = async (minute, command) => {
    await scene.run(command);
    await library.save({ ...entry('a'), edited: true, savedAt: minute * MINUTE }, scene.store);
  };
  for (const minute of [1, 2, 3, 4, 5]) await edit(minute, `item.create math n${minute}`);
  await edit(5.5, 'select.all\nitem.delete');
  const versions = await library.versionsOf('a');
  expect(versions.map(({ savedAt, itemCount }) => [savedAt / MINUTE, itemCount])).toEqual([
    [5, 5],
    [3, 3],
    [1, 1],
  ]);
  expect(await idsIn(library, 'a', 3 * MINUTE)).toEqual(['n1', 'n2', 'n3']);
  expect(await idsIn(library, 'a')).toEqual([]);
});

test('a version keeps the assets that the scene has since lost', async () => {
  const [library, scene] = [
    new Library('assets'),
    await open(await io.writeBinary(createCart().gltf)),
  ];
  await library.save({ ...entry('a'), savedAt: 1 }, scene.store);
  await scene.run('select.all\nitem.delete');
  for (const savedAt of [2, 3])
    await library.save({ ...entry('a'), edited: true, savedAt }, scene.store);
  const old = await sceneFrom((await library.load('a', 1)).source);
  expect([valueAt(old, 'Cart:geometry').triangles, old.diagnostics()]).toEqual([12, []]);
});

test('older versions thin out to one an hour, and then one a day', () => {
  const now = 100 * 1440 * MINUTE;
  const versions = Array.from({ length: 3 * 144 }, (_, at) => ({
    savedAt: now - (10 * at + 5) * MINUTE,
  }));
  // The first 20 reach into the fourth hour back, which leaves 21 hours of that day, and two more days.
  expect(versions.length - outdatedAmong(versions, now).length).toBe(20 + 21 + 2);
});

test('of two tabs on one scene, the one that stores later goes on as a copy', async () => {
  const library = new Library('tabs');
  await library.save({ ...entry('a'), writer: 'earlier' }, (await build()).store);
  const tabs = [];
  for (const name of ['first', 'second']) {
    const { entry, source } = await library.load('a');
    const scene = await sceneFrom(source);
    const host = { onState() {}, onFork: () => 'copy' };
    tabs.push({
      name,
      scene,
      autosave: new Autosave(library, { ...entry, writer: undefined }, scene.store, host),
    });
  }
  for (const round of [1, 2]) {
    for (const { name, scene, autosave } of tabs) {
      await scene.run(`item.create math ${name}${round}`);
      await autosave.flush();
    }
  }
  const copy = (await library.list()).find(({ name }) => name === 'copy');
  expect(await idsIn(library, 'a')).toEqual(['first1', 'first2']);
  expect(await idsIn(library, copy.id)).toEqual(['second1', 'second2']);
});

test('what a closing page has left is stored with its assets, and becomes a copy if another tab was quicker', async () => {
  const library = new Library('left');
  const scene = await open(await io.writeBinary(createCart().gltf));
  const own = (savedAt) => ({ ...entry('cart'), writer: 'first', savedAt });
  const copyOf = () => ({ id: 'copy' });
  const placeIn = async (id) =>
    valueAt(await sceneFrom((await library.load(id)).source), 'Cart:pos.X');
  async function leaveAt(place) {
    await scene.run(`channel.value ${place} channel:{Cart:pos.X}`);
    return library.lastEditsOf(own(place), scene.store);
  }
  await library.save(own(1), scene.store);
  const [early, late, overtaken] = [await leaveAt(2), await leaveAt(3), await leaveAt(4)];
  for (const edits of [late, early]) await library.recover(edits, copyOf);
  expect(await placeIn('cart')).toBe(3);

  await leaveAt(5);
  await library.save(
    { ...(await library.find('cart')), writer: 'second', savedAt: 5 },
    scene.store,
  );
  await library.recover(overtaken, copyOf);
  expect([await placeIn('cart'), await placeIn('copy')]).toEqual([5, 4]);
  expect((await sceneFrom((await library.load('copy')).source)).diagnostics()).toEqual([]);
});
