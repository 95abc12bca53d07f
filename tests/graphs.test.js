import { readFileSync } from 'node:fs';
import { Box3, CatmullRomCurve3, Group, Raycaster, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { exportScene } from '../src/index.ts';
import { CARD_WIDTH, overlaps, shapeOf } from '../src/commands/layout/card.ts';
import { playScene } from '../src/three.ts';
import { filmOf } from './support/rendering.js';
import { expectValid, play, timesIn } from './support/gltf.js';
import { gapBetween, shown } from './support/meshes.js';
import { particlesAt } from './support/particles.js';
import { placeOf } from './support/rigs.js';
import { EXAMPLES, expectClose, open, textOf, valueAt } from './support/scenes.js';

test.each(EXAMPLES)('%s is sound, loops without a jump, and exports', async (name) => {
  const scene = await open(`graphs/${name}`);
  expect(await textOf(scene)).toBe(readFileSync(`graphs/${name}`, 'utf8'));
  expect(scene.diagnostics()).toEqual([]);
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);

  const player = await play(bytes);
  const meshes = [...scene.composed.items.values()].filter(({ type }) => type === 'mesh');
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

test.each(EXAMPLES)('%s plays in three.js, and renders', async (name) => {
  const player = await playScene(`graphs/${name}`, new Group(), { onWarning: expect.unreachable });
  player.setTime(1.5);
  player.object.updateMatrixWorld();
  expect([new Box3().setFromObject(player.object).isEmpty(), player.diagnostics()]).toEqual([
    false,
    [],
  ]);
  player.dispose();

  const scene = await open(`graphs/${name}`);
  scene.setTime(1.5);
  const film = await filmOf(scene, { width: 32, height: 18, samples: 2 });
  expect([
    film.mean() > 0,
    film.layers.get('color').every(Number.isFinite),
    scene.warnings,
  ]).toEqual([true, true, []]);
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

test.each(EXAMPLES)('no two nodes of %s overlap', async (name) => {
  const { composed: store } = await open(`graphs/${name}`);
  const cards = [...store.items.values()].map((item) => {
    const [x, y] = item.position;
    return {
      id: item.id,
      level: item.assembly,
      x,
      y,
      width: CARD_WIDTH,
      height: shapeOf(store, item).height,
    };
  });
  expect(
    cards.filter((a) => cards.some((b) => a !== b && a.level === b.level && overlaps(a, b))),
  ).toEqual([]);
});

/** The world position of an item at a time: in Rigwire, and in three.js from the exported GLB. */
async function bothWays(name) {
  const scene = await open(`graphs/${name}.rigwire.json`);
  const player = await play((await exportScene(scene, 'out.glb')).bytes);
  const played = (id, time) => {
    player.seek(time);
    return player.named(scene.store.find(id).name)[0].matrixWorld.elements.slice(12, 15);
  };
  return {
    scene,
    ways: [
      [(id, time) => placeOf(scene, id, time).toArray(), 1e-9],
      [played, 5e-4],
    ],
  };
}

test('each piston follows the slider-crank formula', async () => {
  const { scene, ways } = await bothWays('piston-engine');
  const [crank, rod] = [0.3, 0.95];
  const pistons = [
    ['piston', 0],
    ['two/piston', Math.PI],
    ['three/piston', Math.PI],
    ['four/piston', 0],
  ];
  for (const [placeAt, tolerance] of ways) {
    for (const time of timesIn(scene.range)) {
      for (const [id, phase] of pistons) {
        const angle = Math.PI * time + phase;
        const height =
          crank * Math.cos(angle) + Math.sqrt(rod ** 2 - (crank * Math.sin(angle)) ** 2);
        expectClose(placeAt(id, time).slice(0, 2), [0, 0.8 + height], tolerance, id);
      }
    }
  }
});

test("the walker's feet are on their goals, and do not slide while they are down", async () => {
  const { scene, ways } = await bothWays('ik-walker');
  for (const [placeAt, tolerance] of ways) {
    for (const leg of ['', 'frontRight/', 'backLeft/', 'backRight/']) {
      for (const time of timesIn(scene.range))
        expectClose(
          placeAt(`${leg}foot`, time),
          placeOf(scene, `${leg}goal`, time).toArray(),
          tolerance,
          leg,
        );
    }
    expectClose(placeAt('foot', 3.05), placeAt('foot', 3.45), tolerance);
  }
});

test('each part of the tail swings after the one before', async () => {
  const scene = await open('graphs/tail.rigwire.json');
  const frames = Array.from({ length: 48 }, (_, frame) => frame / 24);
  const crossings = ['part1', 'part4', 'part8'].map((id) =>
    frames.find((time) => time > 0.3 && valueAt(scene, `${id}:swing`, time) < 0),
  );
  expect(crossings[0] < crossings[1] && crossings[1] < crossings[2]).toBe(true);
});

test("the visualiser's lowest bar jumps on the beat", async () => {
  const scene = await open('graphs/audio-visualiser.rigwire.json');
  expect(valueAt(scene, 'column:scl.Y', 1.06)).toBeGreaterThan(
    2 * valueAt(scene, 'column:scl.Y', 1.42),
  );
});

test("the train's cars stay on the rails, a steady length of track apart", async () => {
  const scene = await open('graphs/train.rigwire.json');
  const points = valueAt(scene, 'line:points')
    .split(',')
    .map((point) => new Vector3(...point.trim().split(' ').map(Number)));
  const track = Object.assign(new CatmullRomCurve3(points, true, 'catmullrom'), {
    arcLengthDivisions: 20_000,
  });
  for (const time of timesIn(scene.range, 5)) {
    for (const [id, behind] of Object.entries({ engine: 0, first: 1.25, second: 2.4 })) {
      const share = (1 + time / 16 - behind / track.getLength()) % 1;
      expectClose(
        valueAt(scene, `${id}:worldMatrix`, time).slice(12, 15),
        [...track.getPointAt(share)],
        1e-5,
      );
    }
  }
});

test("the landscape's trees stand on its ground, between the water and the rocks", async () => {
  const scene = await open('graphs/landscape.rigwire.json');
  const trees = particlesAt(scene, 0, 'places');
  expect([trees.length > 300, trees.every(({ pos }) => pos[1] > 0.15 && pos[1] < 1.1)]).toEqual([
    true,
    true,
  ]);
  shown(scene).updateMatrixWorld();
  for (const { pos } of trees.slice(0, 10)) {
    const ray = new Raycaster(new Vector3(pos[0], 9, pos[2]), new Vector3(0, -1, 0));
    expectClose(ray.intersectObject(scene.view.objectOf('land'))[0].point.y, pos[1], 1e-5);
  }
});

test('the tentacle exports as one skin, and bends in three.js as it does here', async () => {
  const scene = await open('graphs/tentacle.rigwire.json');
  const player = await play((await exportScene(scene, 'out.glb')).bytes);
  expect([player.json.skins.length, scene.warnings]).toEqual([1, []]);
  for (const time of timesIn(scene.range, 2)) {
    scene.setTime(time);
    player.seek(time);
    expect(gapBetween(shown(scene), player.scene)).toBeLessThan(1e-3);
  }
});
