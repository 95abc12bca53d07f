// Playback shows a simulation's own frames, and blends exactly only what is read.

import { Box3, Scene } from 'three';
import { expect, test } from 'vitest';
import { blendFrames } from '../../src/geometry/blend.ts';
import { BORN, boundsOf, createCloud, rangeOf } from '../../src/geometry/cloud.ts';
import { summarizeCloud, thinCloud } from '../../src/geometry/cloud.ts';
import { channel, defineSource } from '../../src/kit.ts';
import { MemoryCache } from '../../src/simulate/cache.ts';
import { fingerprintOf } from '../../src/simulate/fingerprint.ts';
import { showScene } from '../../src/three.ts';
import { filter, hashAt, item, simulation } from '../support/particles.js';

const stream = () => simulation({ ageMax: 0.2 }, filter('radialEmitter', 'jet', { rate: 6000 }));

function frameOf(time, ids, columns) {
  const entries = Object.entries(columns).map(([name, all]) => [name, Float32Array.from(all)]);
  const events = new Float32Array();
  return {
    time,
    count: ids.length,
    ids: Uint32Array.from(ids),
    columns: new Map(entries),
    ageMax: 0,
    events,
  };
}

test('particles are matched by id: they last, die of age or at once, and are born', () => {
  // 1 follows x = t², 2 is killed, 3 ends at 0.75, 5 bounces, 4 is born at 0.25, and 6 at 0.75.
  const before = frameOf(0, [1, 2, 3, 5], {
    'pos.X': [0, 9, 10, 1],
    'vel.X': [0, 0, 4, -4],
    life: [0, 0, 0.75, 0],
    [BORN]: [0, 0, 0, 0],
  });
  const after = frameOf(1, [1, 4, 5, 6], {
    'pos.X': [1, 20, 2, 0],
    'vel.X': [2, 8, 4, 0],
    life: [7, 7, 7, 7],
    [BORN]: [0, 0.25, 0, 0.75],
  });
  const cloud = blendFrames(before, after, 0.5);
  expect([...cloud.ids]).toEqual([1, 3, 4, 5]);
  expect([...cloud.columns.get('pos.X')]).toEqual([0.25, 12, 16, 1.5]);
  expect([...cloud.columns.get('vel.X')]).toEqual([1, 4, 8, 0]);
  expect([...cloud.columns.get('life')]).toEqual([0, 0.75, 7, 0]);
  const [least, greatest] = rangeOf(cloud, 'pos.X');
  expect(least <= 0.25 && greatest >= 16).toBe(true);
});

test('thinning goes by a hash of the id, and bounds reach the last particle', () => {
  const cloud = createCloud(1001);
  cloud.columns.get('pos.X').set(cloud.ids);
  const kept = [...cloud.ids].filter((id) => Math.imul(id, 0x9e3779b1) >>> 0 < 2 ** 29);
  const thinned = thinCloud(cloud, 200);
  expect([...thinned.ids]).toEqual(kept);
  expect([...thinned.columns.get('pos.X')]).toEqual(kept);
  expect(boundsOf(cloud)).toEqual({ min: [0, 0, 0], max: [1000, 0, 0] });
});

test('steady playback sends one frame a step, from three buffers, and leaves what is shown alone', async () => {
  const scene = await stream();
  const view = showScene(scene, new Scene());
  const nodesAt = (step) => {
    scene.setTime((step + 0.4) / 60);
    return view.objectOf('sim').children[0].material.particles.frameNodes;
  };
  for (let step = 20; step < 30; step++) nodesAt(step);
  const buffers = new Set();
  for (let step = 30; step < 50; step++) {
    const later = nodesAt(step)[1].value;
    const { version } = later;
    expect(nodesAt(step + 1)[0].value).toBe(later);
    expect(later.version).toBe(version);
    buffers.add(later.image.data);
  }
  expect(buffers.size).toBe(3);

  const arrays = nodesAt(50).map(({ value }) => value.image.data);
  const copies = arrays.map((words) => words.join());
  for (const time of [0.905, 0.105, 0.125, 0.145])
    expect(hashAt(scene, time)).toBe(hashAt(await stream(), time));
  expect(arrays.every((words, at) => words.join() === copies[at])).toBe(true);

  const box = new Box3().setFromObject(view.objectOf('sim'));
  const { bounds } = scene.channel('sim:particles').get();
  expect({ min: box.min.toArray(), max: box.max.toArray() }).toEqual(bounds);
});

test('a cloud between steps that a plug-in keeps stays as it was, though it is read only later', async () => {
  const kept = [];
  defineSource({
    type: 'keeper',
    label: 'Keeper',
    category: 'Particles',
    help: 'Passes on the first cloud that it has seen.',
    inputs: { source: channel.particles('What it keeps.') },
    particles({ source }) {
      kept.push(source.cloud());
      return { ...source, cloud: () => kept[0] };
    },
  });
  const scene = await stream();
  await scene.run(item('keeper', 'keeper', { source: 'sim:particles' }));
  const times = [0.305, 0.325, 0.345, 0.365, 0.105];
  for (const time of times) {
    scene.setTime(time);
    expect(scene.channel('keeper:count').get()).toBe(kept[0].count);
  }
  const fresh = await stream();
  for (const [at, time] of times.entries()) {
    fresh.setTime(time);
    expect(summarizeCloud(kept[at])).toEqual(fresh.channel('sim:particles').get());
  }
});

test('a full cache keeps new waypoints in the memory of old ones', async () => {
  const scene = await stream();
  const cache = new MemoryCache(100_000);
  scene.simulator.host.cache = cache;
  const buffers = new Set();
  for (let time = 1; time < 6; time += 0.5) {
    hashAt(scene, time + 0.1);
    for (const { value } of cache.memory.entries.values()) buffers.add(value.value.ids.buffer);
  }
  expect(buffers.size).toBeLessThan(6);
  expect(hashAt(scene, 5.1)).toBe(hashAt(await stream(), 5.1));
});

test.for([
  ['sound', 'path', 'pitch'],
  ['method', 'falloff', 'weightMap'],
  ['kind', 'domain', 'values', 'integers', 'sparse', 'columns'],
  ['cloud', 'key', 'frames'],
  ['points', 'polygons', 'maps'],
])("S4: each field of a plug-in's value is in its key: %s", (names) => {
  const value = Object.fromEntries(names.map((name) => [name, 1]));
  for (const name of names)
    expect(fingerprintOf({ ...value, [name]: 2 }), name).not.toBe(fingerprintOf(value));
});
