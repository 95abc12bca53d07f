// The editor's simulation service on a database in memory. Each `tab` is what one worker would be.

import 'fake-indexeddb/auto';
import { Dexie } from 'dexie';
import { expect, test, vi } from 'vitest';
import { Mirror } from '../../src/simulate/remote/mirror.ts';
import { SimulationService } from '../../src/editor/simulation/service.ts';
import { hashOf } from '../../src/geometry/cloud.ts';
import { FrameStore } from '../../src/editor/storage/frames.ts';
import { Library } from '../../src/editor/storage/library.ts';
import { busy, filter, hashAt, item } from '../support/particles.js';
import { build } from '../support/scenes.js';

const SCENE = `${busy()}\nscene.range start:0 end:2`;
const FULL = new DOMException('no room', 'QuotaExceededError');
let databases = 0;
const freshName = () => `frames ${databases++}`;

async function tab(name, commands = SCENE, store = new FrameStore(name)) {
  const scene = await build(commands);
  const [service, mirror] = [new SimulationService(1, store), new Mirror(scene.store)];
  const send = () => service.update(mirror.nextUpdate([]));
  send();
  return {
    service,
    run: (text) => scene.run(text).then(send),
    async bake() {
      while ((await service.bakeSome()) < 1);
    },
    async expectRight(time, id = 'sim') {
      let delivery;
      do delivery = await service.deliver({ id, time, isLoose: false });
      while (delivery.share < 1);
      expect(hashOf(delivery.result)).toBe(hashAt(scene, time, id));
    },
    async status() {
      let status;
      do status = await service.status();
      while (!status.isComplete);
      return status;
    },
  };
}

async function bakedDatabase(commands) {
  const name = freshName();
  await (await tab(name, commands)).bake();
  return name;
}

test('after a reload, and after an undo, every frame comes from the store', async () => {
  const later = await tab(await bakedDatabase());
  await later.run('channel.value 1 channel:{sim:seed}');
  expect((await later.status()).cached).toEqual([]);
  await later.run('app.undo');
  for (let frame = 48; frame >= 0; frame--) await later.expectRight(frame / 24);
  expect(await later.status()).toMatchObject({ steps: 0, cached: [[0, 48]] });
});

test('frames that were passed on the way are cached too', async () => {
  const viewer = await tab(freshName());
  await viewer.expectRight(1);
  expect(await viewer.status()).toMatchObject({ steps: 61, cached: [[0, 24]] });
});

test('playing between stored frames computes nothing', async () => {
  const later = await tab(await bakedDatabase());
  for (let time = 0; time < 2; time += 0.037) {
    expect((await later.service.deliver({ id: 'sim', time, isLoose: true })).result.time).toBe(
      time,
    );
  }
  expect((await later.status()).steps).toBe(0);
});

test("a new scene with the same ids never plays another's frames", async () => {
  const other = await tab(
    await bakedDatabase(),
    SCENE.replace('{3} channel:{emitter:speed}', '{4} channel:{emitter:speed}'),
  );
  await other.expectRight(1);
  expect((await other.status()).steps).toBe(61);
});

test('a simulation that feeds another is resumed from the store too', async () => {
  const commands = [
    SCENE,
    item('particleSim', 'sparks'),
    filter(
      'sourceEmitter',
      'spawn',
      { source: 'sim:particles', when: 'collision', count: 1 },
      'sparks',
    ),
  ].join('\n');
  const later = await tab(await bakedDatabase(commands), commands);
  await later.expectRight(2.5, 'sparks');
  expect((await later.status()).steps).toBe(60);
});

test.each([
  ['cut short', (bytes) => bytes.slice(0, -40)],
  ['one bit off', (bytes) => bytes.with(bytes.length >> 1, bytes[bytes.length >> 1] ^ 1)],
  ['empty', () => new Uint8Array()],
  ["another frame's", (_, first) => first],
])('S6: a frame that is %s is computed again', async (_, damage) => {
  const name = await bakedDatabase();
  const [store, blobs] = [new FrameStore(name), (await new Dexie(name).open()).table('blobs')];
  const keys = await store.keys();
  const first = await store.get(keys[0]);
  for (const key of keys) await blobs.put(new Blob([damage(await store.get(key), first)]), key);
  const viewer = await tab(name);
  await viewer.expectRight(2);
  await viewer.status();
  const healed = await tab(name);
  await healed.expectRight(2);
  expect((await healed.status()).steps).toBe(0);
});

test('two tabs that bake at once store each frame once', async () => {
  const name = freshName();
  const tabs = [await tab(name), await tab(name)];
  await Promise.all(tabs.map(({ bake }) => bake()));
  const { size } = await new FrameStore(await bakedDatabase()).usage();
  for (const { status } of tabs) expect(await status()).toMatchObject({ size, cached: [[0, 48]] });
});

test('S6: a tab goes on when another has cleared the store', async () => {
  const name = await bakedDatabase();
  const [viewer, cleaner] = [await tab(name), await tab(name)];
  await viewer.expectRight(0);
  await cleaner.service.clear();
  expect(await cleaner.status()).toMatchObject({ size: 0, cached: [] });
  await viewer.expectRight(1.5);
});

test('the budget holds, and what was used longest ago goes first', async () => {
  const store = new FrameStore(freshName());
  await store.setBudget(300);
  for (const key of 'abc') await store.put(key, new Uint8Array(100));
  await store.get('a');
  expect(await store.put('d', new Uint8Array(150))).toEqual(['b', 'c']);
  expect(await store.put('e', new Uint8Array(301))).toEqual(['e']);
  expect([await store.keys(), await store.usage()]).toEqual([
    ['a', 'd'],
    { size: 250, budget: 300 },
  ]);
});

test('S6: with a full store, simulation goes on and says why nothing is cached', async () => {
  const store = new FrameStore(freshName());
  store.put = () => Promise.reject(FULL);
  const viewer = await tab('', SCENE, store);
  await viewer.bake();
  await viewer.expectRight(1.5);
  expect(await viewer.status()).toMatchObject({ cached: [], failure: 'its storage is full' });
});

test('S6: frames give way to a scene', async () => {
  const [frames, library] = [new FrameStore(), new Library(freshName())];
  await frames.put('a', new Uint8Array(100));
  vi.spyOn(library, 'enter').mockRejectedValueOnce(FULL);
  await library.save(
    { id: 'mine', name: 'Mine', savedAt: 1, edited: true },
    (await build(SCENE)).store,
  );
  expect([await frames.keys(), (await library.list()).length]).toEqual([[], 1]);
});
