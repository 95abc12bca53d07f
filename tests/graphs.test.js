import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportScene } from '../src/index.ts';
import { CARD_WIDTH, heightOf, overlaps, shapeOf } from '../src/editor/schematic/card.ts';
import { expectValid, play, timesIn } from './support/gltf.js';
import { expectClose, open, textOf, valueAt } from './support/scenes.js';

test.each(readdirSync('graphs'))('%s is sound, loops without a jump, and exports', async (name) => {
  const scene = await open(`graphs/${name}`);
  expect(await textOf(scene)).toBe(readFileSync(`graphs/${name}`, 'utf8'));
  expect(scene.diagnostics()).toEqual([]);
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);

  const player = await play(bytes);
  const meshes = [...scene.store.items.values()].filter(({ type }) => type === 'mesh');
  const pose = (time) => meshes.flatMap(({ id }) => valueAt(scene, `${id}:worldMatrix`, time));
  expectClose(pose(scene.range.end), pose(scene.range.start), 1e-9);
  for (const time of timesIn(scene.range, 12)) {
    player.seek(time);
    expectClose(
      meshes.flatMap((mesh) => player.named(mesh.name)[0].matrixWorld.elements),
      pose(time),
      1e-3,
    );
  }
});

test("the orrery's Earth makes three rounds, at a steady distance from the sun", async () => {
  const scene = await open('graphs/orrery.rigwire.json');
  expectClose(valueAt(scene, 'earthArm:rot.Y', 20), 6 * Math.PI);
  for (const time of timesIn(scene.range, 5)) {
    const [x, , z] = valueAt(scene, 'earth:worldMatrix', time).slice(12);
    expectClose(Math.hypot(x, z), 1.45, 1e-3);
  }
});

test.each([
  ['fountain', 'water', 6000, ({ min }) => min[1] >= 0],
  ['swirl', 'swirl', 16_000, ({ max }) => Math.abs(max[1] - 3.2) < 0.5],
  ['flock', 'birds', 400, ({ min, max }) => [...min, ...max].every((x) => Math.abs(x) < 7)],
  ['fireworks', 'rockets', 3, ({ max }) => max[1] < 12.32 ** 2 / 19.6],
])(
  'the %s has as many particles as its rate and life give, where they belong',
  async (name, id, count, holds) => {
    const scene = await open(`graphs/${name}.rigwire.json`);
    const found = valueAt(scene, `${id}:particles`, 6);
    expect([found.count, holds(found.bounds), scene.diagnostics()]).toEqual([count, true, []]);
  },
);

test.each(readdirSync('graphs'))('no two nodes of %s overlap', async (name) => {
  const { store } = await open(`graphs/${name}`);
  const cards = [...store.items.values()].map((item) => {
    const [x, y] = item.position;
    return { id: item.id, x, y, width: CARD_WIDTH, height: heightOf(shapeOf(store, item)) };
  });
  expect(cards.filter((a) => cards.some((b) => a !== b && overlaps(a, b)))).toEqual([]);
});
