import { expect, test } from 'vitest';
import { createScene, exportScene } from '../../src/index.ts';
import { channel, countOf, defineFilter, defineNode, withMap } from '../../src/kit.ts';
import {
  burst,
  busy,
  filter,
  hashAt,
  item,
  key,
  particlesAt,
  simulation,
  stepsOf,
} from '../support/particles.js';
import { build, open, textOf, valueAt } from '../support/scenes.js';

const TIMES = [0, 0.25, 0.5041, 1, 1.5, 1.99];

/** A scene with its first two seconds in the cache. `cost` counts the steps that something takes. */
async function baked() {
  const scene = await build(`${busy()}\nscene.range start:0 end:2\nparticles.bake`);
  const cost = (work) => {
    const before = stepsOf(scene);
    work();
    return stepsOf(scene) - before;
  };
  return {
    scene,
    cost,
    scrub: () => cost(() => [2, 0.125, 1, 0].forEach((time) => hashAt(scene, time))),
  };
}

test('S1: neither the order of visits nor the frame rate matters', async () => {
  const expected = [];
  for (const time of TIMES) expected.push(hashAt(await build(busy()), time));
  expect(new Set(expected).size).toBe(TIMES.length);
  const scene = await build(`${busy()}\nscene.range start:0 end:3 fps:50`);
  for (const index of [5, 2, 3, 0, 4, 2, 1, 5])
    expect(hashAt(scene, TIMES[index])).toBe(expected[index]);
});

test('S1: threads give the same bits', async () => {
  const hashes = [];
  for (const threads of [1, 3]) {
    const scene = createScene({ threads });
    await scene.run(busy(70_001));
    hashes.push([0.5, 1.3].map((time) => hashAt(scene, time)));
  }
  expect(hashes[1]).toEqual(hashes[0]);
});

test('S2: a particle depends on the seed and its id, and not on how many others there are', async () => {
  const first = async (count, seed) =>
    particlesAt(
      await simulation(
        { seed, drag: 0.2 },
        burst(count),
        filter('turbulenceForce', 'eddies'),
        filter('planeCollider', 'floor'),
      ),
      0.5,
    ).slice(0, 5);
  expect(await first(60_000, 1)).toEqual(await first(5, 1));
  expect(await first(5, 2)).not.toEqual(await first(5, 1));
});

test('S4: what cannot influence a simulation keeps its cache', async () => {
  const { scene, scrub } = await baked();
  await scene.run(
    [
      'schematic.move emitter 10 10',
      'item.name {Other name} item:eddies',
      item('material', 'paint', { roughness: 0.1 }),
      'channel.value 0.2 channel:{sim:pointSize}',
      'channel.value false channel:{floor:visible}',
    ].join('\n'),
  );
  expect(scrub()).toBe(0);
});

test('S4: any input changes the result, and undo finds the old frames', async () => {
  const { scene, scrub } = await baked();
  const original = hashAt(scene, 2);
  const edits = [
    '0.2 channel:{sim:drag}',
    '1 channel:{sim:seed}',
    '61 channel:{sim:stepsPerSecond}',
    '199 channel:{emitter:rate}',
    '0.1 channel:{floor:pos.Y}',
    '0.5 channel:{tint:end.G}',
    'false channel:{eddies:enable}',
  ];
  for (const edit of edits) {
    await scene.run(`channel.value ${edit}`);
    expect(hashAt(scene, 2), edit).not.toBe(original);
    await scene.run('app.undo');
    expect([scrub(), hashAt(scene, 2)], edit).toEqual([0, original]);
  }
  scene.channel('eddies:strength').set(1);
  expect(hashAt(scene, 2)).not.toBe(original);
});

test("S4: a collider's geometry is part of the key", async () => {
  const commands = (size) =>
    [
      busy(),
      item('cube', 'shape', { size }),
      item('mesh', 'box', { geometry: 'shape:geometry' }),
      filter('meshCollider', 'solid', { surface: 'box:surface' }),
    ].join('\n');
  const scene = await build(commands(1));
  const before = hashAt(scene, 1);
  await scene.run('channel.value 1.5 channel:{shape:size}');
  expect(hashAt(scene, 1)).not.toBe(before);
  expect(hashAt(scene, 1)).toBe(hashAt(await build(commands(1.5)), 1));
});

test("S4: a mesh's attributes are part of the key only for a filter that may read them", async () => {
  const described = { label: 'Test', category: 'Particles', help: '' };
  defineNode({
    ...described,
    type: 'heated',
    inputs: { source: channel.geometry(''), heat: channel.float('') },
    outputs: { geometry: channel.geometry('') },
    evaluate({ source, heat }) {
      const values = new Float32Array(countOf(source, 'point')).fill(heat);
      return {
        geometry: withMap(source, { kind: 'float', name: 'heat', domain: 'point', values }),
      };
    },
  });
  defineFilter({
    ...described,
    type: 'onlooker',
    settings: { surface: channel.surface(''), source: channel.particles('') },
    passes: [{ kind: 'frame', run() {} }],
  });
  const costOfHeating = async (type, values) => {
    const scene = await simulation(
      {},
      item('cube', 'shape'),
      item('heated', 'paint', { source: 'shape:geometry' }),
      item('mesh', 'box', { geometry: 'paint:geometry' }),
      item('scatter', 'dots', { surface: 'box:surface', amount: 3 }),
      filter(type, 'reader', values),
    );
    hashAt(scene, 0.1);
    await scene.run('channel.value 2 channel:{paint:heat}');
    const before = stepsOf(scene);
    hashAt(scene, 0.1);
    return stepsOf(scene) - before;
  };
  const surface = { surface: 'box:surface' };
  const source = { source: 'dots:particles' };
  for (const type of ['meshCollider', 'surfaceEmitter', 'volumeEmitter'])
    expect(await costOfHeating(type, surface), type).toBe(0);
  expect(await costOfHeating('sourceEmitter', source)).toBe(0);
  for (const values of [surface, source]) expect(await costOfHeating('onlooker', values)).toBe(7);
});

test('S5: an edit keeps the frames before it takes effect', async () => {
  const { scene, cost } = await baked();
  const edit = [key('eddies:strength', 0, 5, 'stepped'), key('eddies:strength', 1.5, 20)].join(
    '\n',
  );
  await scene.run(edit);
  expect([1, 1.5, 2].map((time) => cost(() => hashAt(scene, time)))).toEqual([0, 0, 30]);
  expect(hashAt(scene, 2)).toBe(hashAt(await build(`${busy()}\n${edit}`), 2));
});

test('S6: clearing the cache changes no result', async () => {
  const { scene, cost } = await baked();
  const before = hashAt(scene, 1);
  await scene.run('particles.clear');
  expect(cost(() => expect(hashAt(scene, 1)).toBe(before))).toBe(61);
});

test('E5: a simulation that nothing asks for does not run', async () => {
  const scene = await build(busy());
  valueAt(scene, 'emitter:worldMatrix', 2);
  expect(stepsOf(scene)).toBe(0);
});

test('a frozen simulation is saved with the scene, outlives its source, and can be undone', async () => {
  const scene = await build(
    [
      busy(),
      item('pointCache', 'cache', { source: 'sim:particles' }),
      'scene.range start:0 end:1',
    ].join('\n'),
  );
  const [text, expected] = [await textOf(scene), hashAt(scene, 0.625)];
  await scene.run('particles.freeze item:cache\nitem.delete item:sim');
  const reopened = await open((await exportScene(scene, 'frozen.rigwire.zip')).bytes);
  expect([hashAt(reopened, 0.625, 'cache'), stepsOf(reopened)]).toEqual([expected, 0]);
  await scene.run('app.undo\napp.undo');
  expect(await textOf(scene)).toBe(text);
});

test('a frozen simulation keeps its events', async () => {
  const scene = await simulation(
    { ageMax: 0.3 },
    burst(4),
    item('pointCache', 'cache', { source: 'sim:particles' }),
    item('particleSim', 'sparks'),
    filter('sourceEmitter', 'spawn', { source: 'cache:particles', when: 'death' }, 'sparks'),
    'particles.freeze item:cache',
  );
  expect(valueAt(scene, 'sparks:count', 1)).toBe(80);
});

test('E7: a simulation that an edit has broken has no costs', async () => {
  const scene = await simulation({}, burst(10));
  particlesAt(scene, 0.1);
  expect(scene.simulator.costs()).not.toEqual([]);
  await scene.run('channel.value nonsense channel:sim:keep');
  expect(valueAt(scene, 'sim:count')).toBe(0);
  expect(scene.simulator.costs()).toEqual([]);
});
