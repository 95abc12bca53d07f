// Solvers that plug-ins add, with the public kit alone.

import 'fake-indexeddb/auto';
import { Box3, Group } from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Mirror } from '../../src/simulate/remote/mirror.ts';
import { SimulationService } from '../../src/editor/simulation/service.ts';
import { FrameStore } from '../../src/editor/storage/frames.ts';
import * as kit from '../../src/kit.ts';
import { playScene } from '../../src/three.ts';
import { filter, item, key, particlesAt, stepsOf } from '../support/particles.js';
import { build, expectClose, open, bytesOf, textOf, valueAt } from '../support/scenes.js';
import { middleAfter, SOLVER_FILES } from '../support/solvers.js';

const { channel, defineSolver } = kit;
const described = (type) => ({ type, label: type, category: 'Time', help: '' });

let calls = 0;
const counted = (declaration) =>
  defineSolver({
    ...declaration,
    step(...given) {
      calls++;
      return declaration.step(...given);
    },
  });
/** How often a solver's own `step` is called for some work. */
function callsFor(work) {
  const before = calls;
  work();
  return calls - before;
}

const beads = SOLVER_FILES['beads.mjs'].replace(
  /import (.*) from 'rigwire\/kit'/,
  'const $1 = kit',
);
const source = encodeURIComponent(`export default (kit) => {${beads}}`);
(await import(`data:text/javascript,${source}`)).default({ ...kit, defineSolver: counted });

/** The integral of its input, by the midpoint rule, which is exact for a straight line. */
const INTEGRAL = {
  inputs: { input: channel.float('', { default: 1, range: [-100, 100] }) },
  outputs: { sum: channel.float('') },
  start: () => 0,
  step: (sum, { input }, { duration }) => sum + input * duration,
  show: (sum) => ({ sum }),
};
counted({ ...described('integral'), ...INTEGRAL });

let made = 0;
/** A scene with the item `it`: an integral, but for these fields. */
function variant(fields, ...commands) {
  const { type } = counted({ ...described(`variant${made++}`), ...INTEGRAL, ...fields });
  return build([item(type, 'it'), ...commands].join('\n'));
}

const messagesOf = (scene) => scene.diagnostics().map(({ item, message }) => `${item}: ${message}`);

describe('the string of beads', () => {
  const STEPS = [0, 1, 15, 60, 61, 119, 300];
  const middles = (scene, steps, address = 'string:middle') =>
    steps.map((step) => valueAt(scene, address, step / 60));
  const string = (...commands) => build([item('beads', 'string'), ...commands].join('\n'));

  test('S1: it follows the closed form, with the same bits in any order and at any frame rate', async () => {
    const forward = middles(await string(), STEPS);
    expectClose(
      forward,
      STEPS.map((step) => middleAfter(step)),
    );
    const scene = await string('scene.range fps:31');
    for (const index of [6, 0, 4, 2, 5, 1, 3, 6]) {
      expect(middles(scene, [STEPS[index]])).toEqual([forward[index]]);
      if (index === 4) await scene.run('particles.clear');
    }
    const reopened = await open(bytesOf(await textOf(scene)));
    expect(middles(reopened, STEPS.toReversed()).reverse()).toEqual(forward);
  });

  test('between steps it is blended, and before its start it shows its first state', async () => {
    const scene = await string('channel.value 1 {string:start}');
    const between = 0.75 * middleAfter(20) + 0.25 * middleAfter(21);
    expectClose(middles(scene, [80.25, 30]), [between, 0.5]);
    expectClose(particlesAt(scene, 80.25 / 60, 'string', 'beads')[10].pos, [0, between, 0], 1e-7);
  });

  test('S4: each step is computed once, and only an edit that reaches the state costs any', async () => {
    const scene = await string(item('locator', 'other'));
    const scrub = () => callsFor(() => middles(scene, [120, 7.5, 99, 0, 64]));
    expect([scrub(), scrub(), stepsOf(scene)]).toEqual([120, 0, 121]);
    await scene.run('channel.value 3 {other:pos.X}\nchannel.value 0.2 {string:size}');
    expect(scrub()).toBe(0);
    await scene.run('channel.value 900 {string:tension}');
    expect(scrub()).toBe(120);
    expectClose(middles(scene, [99]), middleAfter(99, { tension: 900 }));
    await scene.run('app.undo');
    expect(scrub()).toBe(0);
    scene.channel('string:pluck').set(2);
    expectClose(middles(scene, [99]), middleAfter(99, { pluck: 2 }));
  });

  test('S5: an edit keeps the steps before it takes effect', async () => {
    const scene = await string();
    middles(scene, [120]);
    await scene.run(
      `${key('string:tension', 0, 400, 'stepped')}\n${key('string:tension', 1.5, 9)}`,
    );
    expect([90, 120].map((step) => callsFor(() => middles(scene, [step])))).toEqual([0, 30]);
  });

  test('each instance of an assembly has a state of its own', async () => {
    const scene = await string(
      'assembly.create {string} first',
      'item.instance first second',
      'channel.value 900 {second/string:tension}',
    );
    expectClose(
      ['string:middle', 'second/string:middle'].flatMap((own) => middles(scene, [50], own)),
      [middleAfter(50), middleAfter(50, { tension: 900 })],
    );
  });

  test('it follows the active action', async () => {
    const scene = await string('action.create taut', key('string:tension', 0, 900));
    expectClose(middles(scene, [50]), middleAfter(50, { tension: 900 }));
    await scene.run('action.activate {}');
    expectClose(middles(scene, [50]), middleAfter(50));
  });

  test('the player draws it', async () => {
    const player = await playScene(bytesOf(await textOf(await string())), new Group());
    player.setTime(1);
    player.object.updateMatrixWorld();
    expectClose(player.channel('string:middle').get(), middleAfter(60));
    // The box is a little wider than the beads' centres.
    expectClose(
      new Box3().setFromObject(player.object).min.toArray(),
      [-1, middleAfter(60), 0],
      0.1,
    );
    player.dispose();
  });

  test("the editor's worker bakes it, and after a reload delivers it without a step", async () => {
    const scene = await string('scene.range start:0 end:1');
    const worker = () => {
      const service = new SimulationService(1, new FrameStore('beads'));
      service.update(new Mirror(scene.store).nextUpdate([]));
      return service;
    };
    for (const first = worker(); (await first.bakeSome()) < 1;);
    const later = worker();
    let delivery;
    do delivery = await later.deliver({ id: 'string', time: 7 / 24, isLoose: false });
    while (delivery.share < 1);
    expectClose(
      delivery.result.map(({ state }) => state.height[10]),
      [middleAfter(17), middleAfter(18)],
    );
    expect(await later.status()).toMatchObject({ steps: 0 });
  });
});

describe('among other solvers', () => {
  const ramp = [item('integral', 'speed', { input: 3 })];

  test('one feeds another, and shares its steps with it', async () => {
    const scene = await build(
      [...ramp, item('integral', 'way', { input: 'speed:sum' })].join('\n'),
    );
    const both = (time) => ['way:sum', 'speed:sum'].map((own) => valueAt(scene, own, time));
    expect(callsFor(() => expectClose([2, 0.5].flatMap(both), [6, 6, 0.375, 1.5]))).toBe(240);
  });

  test("it feeds a follower, in the editor's worker too, and a follower feeds it", async () => {
    const scene = await build(
      [
        ...ramp,
        item('follower', 'late', { input: 'speed:sum', rise: 0.25 }),
        item('integral', 'way', { input: 'late:output' }),
      ].join('\n'),
    );
    const lagging = (t) => 3 * (t - 0.25 * (1 - Math.exp(-4 * t)));
    expectClose(valueAt(scene, 'way:sum', 1), 1.5 - 0.25 * lagging(1), 1e-4);

    scene.simulator.remote = { draft: () => ({ result: () => null }), delivered: () => undefined };
    const asked = [];
    let answer;
    scene.evaluation.allowDrafts(({ item, channel }, time) => {
      asked.push({ id: item, channel, time });
      return answer;
    });
    const { evaluator } = scene.evaluation;
    const shown = (id, path) => {
      const placed = evaluator.plan.items.get(id);
      return evaluator.read(placed, placed.layout.ports.get(path));
    };
    const before = { ...scene.simulator.host };
    expect([shown('speed', 'sum'), shown('late', 'output')]).toEqual([0, 0]);

    const service = new SimulationService(1, new FrameStore('follower'));
    service.update(new Mirror(scene.store).nextUpdate([]));
    // With no time to spare, each call takes one of the follower's 121 steps.
    Object.defineProperty(service, 'isLate', { value: true });
    let slices = 0;
    for (; !answer; slices++) answer = (await service.deliver(asked[0])).result;
    expect(slices).toBe(122);
    scene.evaluation.renew();
    expectClose(shown('late', 'output'), lagging(1), 1e-6);
    expect({ ...scene.simulator.host }).toEqual(before);
  });

  test('it feeds particles, and particles feed it', async () => {
    const scene = await variant(
      {
        inputs: { source: channel.particles('') },
        step: (_, __, { after }) => after.source.cloud().count,
      },
      ...ramp,
      item('particleSim', 'sim'),
      filter('radialEmitter', 'emitter', { rate: 'speed:sum' }),
      'channel.link add {sim:particles} {it:source}',
    );
    // The integral of 3t up to 3 s is 13.5.
    expect(['sim:count', 'it:sum'].map((own) => valueAt(scene, own, 3))).toEqual([13, 13]);
  });

  test('in a chain of 24, each step is computed once', async () => {
    const links = Array.from({ length: 24 }, (_, at) =>
      item('integral', `n${at}`, { stepsPerSecond: 1, ...(at && { input: `n${at - 1}:sum` }) }),
    );
    const scene = await build(links.join('\n'));
    // Each gets half of the one before in the middle of its first step.
    expect(callsFor(() => expect(valueAt(scene, 'n23:sum', 1)).toBe(2 ** -23))).toBe(24);
  });

  test("150 with keyed inputs need few of WebAssembly's memories, of which a browser has about 120", async () => {
    const ids = Array.from({ length: 150 }, (_, at) => `n${at}`);
    const keyed = (id, at) => [key(`${id}:input`, 0, 0), key(`${id}:input`, 1, at / 2)];
    const scene = await build(
      ids
        .flatMap((id, at) => [item('integral', id, { stepsPerSecond: 2 }), ...keyed(id, at)])
        .join('\n'),
    );
    const { Memory } = WebAssembly;
    let memories = 0;
    onTestFinished(() => void (WebAssembly.Memory = Memory));
    WebAssembly.Memory = class extends Memory {
      number = ++memories;
    };
    for (const time of [0.5, 1]) {
      expectClose(
        ids.map((id) => valueAt(scene, `${id}:sum`, time)),
        ids.map((_, at) => (at * time ** 2) / 4),
      );
    }
    expect(memories).toBeGreaterThan(0);
    expect(memories).toBeLessThan(25);
  });

  test('a large one keeps step with the one that it feeds', async () => {
    const scene = await variant(
      {
        start: () => new Float64Array(300_000),
        step: (state) => state.fill(state[0] + 1, 0, 1),
        show: ([sum]) => ({ sum }),
        stepsPerSecond: 10,
      },
      item('integral', 'way', { input: 'it:sum', stepsPerSecond: 10 }),
    );
    const play = () =>
      [0.3, 0.6, 0.9].map((t) => expectClose(valueAt(scene, 'way:sum', t), 5 * t * t));
    // Nine steps each: for the feeder, for its copy that keeps step, and for the one that is fed.
    // The copy takes its first step twice, because the start looks ahead.
    expect(callsFor(play)).toBe(3 * 9 + 1);
  });

  test('a loop through it is refused', async () => {
    const scene = await build(ramp[0]);
    await expect(scene.run('channel.link add {speed:sum} {speed:input}')).rejects.toThrow(/loop/);
  });
});

test('a step is told its span, and the inputs at its ends and in its middle', async () => {
  const seen = [];
  const scene = await variant(
    {
      stepsPerSecond: 4,
      step(sum, { input }, { start, end, duration, before, after }) {
        seen.push(start, end, duration, before.input, input, after.input);
        return sum;
      },
    },
    key('it:input', 0, 0),
    key('it:input', 1, 8),
  );
  valueAt(scene, 'it:sum', 0.5);
  expectClose(seen, [0, 0.25, 0.25, 0, 1, 2, 0.25, 0.5, 0.25, 2, 3, 4], 1e-8);
});

test('each kind of output is blended in its own way', async () => {
  const scene = await variant({
    stepsPerSecond: 1,
    outputs: {
      count: channel.integer(''),
      isOdd: channel.boolean(''),
      place: channel.vector(''),
      turn: channel.quaternion(''),
      pose: channel.matrix(''),
    },
    show: (n) => ({
      count: n,
      isOdd: n === 1,
      place: [n, 2 * n, 0],
      turn: n ? [0, 0, -Math.SQRT1_2, -Math.SQRT1_2] : [0, 0, 0, 1],
      pose: [1 - n, n, 0, 0, -n, 1 - n, 0, 0, 0, 0, 1, 0, 6 * n, 0, 0, 1],
    }),
  });
  const at = (path) => valueAt(scene, `it:${path}`, 1 / 3);
  const cos = Math.sqrt(3) / 2;
  expect([at('count'), at('isOdd')]).toEqual([0, false]);
  expectClose(at('place'), [1 / 3, 2 / 3, 0]);
  expectClose(at('turn'), [0, 0, Math.sin(Math.PI / 12), Math.cos(Math.PI / 12)]);
  expectClose(at('pose'), [cos, 0.5, 0, 0, -0.5, cos, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1]);
});

test('it moves a mesh without touching its source, and its key covers the attributes', async () => {
  kit.defineNode({
    ...described('weighted'),
    inputs: { source: channel.geometry(''), weight: channel.float('', { default: 1 }) },
    outputs: { geometry: channel.geometry('') },
    evaluate({ source, weight }) {
      const values = new Float32Array(source.points.length / 3).fill(weight);
      return {
        geometry: { ...source, maps: [{ kind: 'weight', name: 'w', domain: 'point', values }] },
      };
    },
  });
  const scene = await variant(
    {
      stepsPerSecond: 2,
      inputs: { source: channel.geometry('') },
      outputs: { geometry: channel.geometry('') },
      start: ({ source }) => source.points,
      step(points, { source }) {
        source.maps[0].values.forEach((weight, at) => (points[3 * at + 1] -= weight));
        return points;
      },
      show: (points, { source }) => ({ geometry: { ...source, points } }),
    },
    item('cube', 'cube'),
    item('weighted', 'paint', { source: 'cube:geometry' }),
    'channel.link add {paint:geometry} {it:source}',
  );
  const topOf = (id) => valueAt(scene, `${id}:geometry`, 1.25).bounds.max[1];
  expect([topOf('it'), topOf('cube')]).toEqual([-2, 0.5]);
  await scene.run('channel.value 2 {paint:weight}');
  expect(topOf('it')).toBe(-4.5);
});

test('between steps, particles keep their attributes', async () => {
  const heat = kit.createAttribute(
    { kind: 'float', name: 'heat', domain: 'point' },
    Float32Array.of(4, 7),
  );
  const scene = await variant({
    outputs: { dots: channel.particles('') },
    show: () => ({ dots: kit.stillParticles({ ...kit.createCloud(2), attributes: [heat] }) }),
  });
  scene.setTime(1 / 24);
  const { evaluator } = scene.evaluation;
  const placed = evaluator.plan.items.get('it');
  const cloud = evaluator.read(placed, placed.layout.ports.get('dots')).cloud();
  expect([...kit.findAttribute(cloud, 'heat').values]).toEqual([4, 7]);
});

test('with `store`, the state can be anything, and only what it gives is cached', async () => {
  class World {
    #time = 0;
    advance = (span) => (this.#time += span);
    pose = () => this.#time;
  }
  const scene = await variant(
    {
      start: () => new World(),
      step(world, { input }, { duration }) {
        world.advance(input * duration);
        return world;
      },
      store: (world) => world.pose(),
    },
    item('locator', 'other'),
  );
  const costOf = (time, sum = time) =>
    callsFor(() => expectClose(valueAt(scene, 'it:sum', time), sum));
  expect([costOf(1), costOf(0.5), costOf(1.5)]).toEqual([60, 0, 30]);
  await scene.run(`${key('it:input', 0, 1, 'stepped')}\n${key('it:input', 2, 3)}`);
  expect(costOf(2.5, 3.5)).toBe(60);
  await scene.run('app.undo\napp.undo');
  expect([costOf(2), costOf(2.5)]).toEqual([0, 150]);
});

test('a follower reads it in rising order, so one that cannot go back takes each step once', async () => {
  const scene = await variant(
    {
      start: () => new Float64Array(5000),
      step: (state) => state.fill(state[0] + 1, 0, 1),
      store: (state) => state,
      show: ([sum]) => ({ sum }),
    },
    item('follower', 'late', { input: 'it:sum' }),
  );
  const play = () => [0.25, 0.5, 0.75, 1].map((time) => valueAt(scene, 'late:output', time));
  expect(callsFor(play)).toBe(60);
});

describe('E7: a fault is reported on the node, and the times before it still show', () => {
  const looped = { parts: [] };
  looped.parts.push(looped);
  test.each([
    [() => ({ list: [0, { x: NaN }] }), 'state.list[1].x is NaN'],
    [() => Float32Array.of(0, 1e39), 'state[1] is Infinity'],
    [() => undefined, 'it returned no state'],
    [() => ({ next() {} }), 'state.next is a function, and only numbers'],
    [async () => 1, 'state is a Promise, and only numbers'],
    [() => looped, 'state.parts contains itself'],
    [() => new Uint8Array(100e6), 'and the limit is 100,000,000'],
    [() => new Array(1e9), 'and the limit is 100,000,000'],
    [() => JSON.parse('{'), 'JSON'],
  ])('%s', async (broken, message) => {
    const scene = await variant({
      step: (sum, _, { end }) => (end > 0.49 ? broken() : sum + 1),
    });
    expect(valueAt(scene, 'it:sum', 1)).toBe(0);
    const [found, ...others] = messagesOf(scene);
    expect(found).toMatch(/^it: in the step to 0.5 s: /);
    expect([found, others]).toEqual([expect.stringContaining(message), []]);
    expect([valueAt(scene, 'it:sum', 0.25), messagesOf(scene)]).toEqual([15, []]);
    await expect(scene.run('particles.bake')).rejects.toThrow('it: in the step to 0.5 s');
  });

  test.each([
    [{ start: () => NaN }, 'it: at its start: state is NaN'],
    [
      {
        outputs: { mesh: channel.geometry('') },
        show: () => ({
          mesh: kit.createGeometry({
            points: new Float32Array(6),
            corners: Uint32Array.of(0, 1, 2),
            starts: 3,
          }),
        }),
      },
      'it: show gave a bad mesh: index 2 is past the 2 points',
    ],
    [{ show: () => undefined }, 'it: show returned no outputs'],
    [{ show: () => ({ sum: '1' }) }, 'it: show gave a bad sum: expected a finite number'],
  ])('%o', async (fields, message) => {
    expect(messagesOf(await variant(fields))).toEqual([message]);
  });

  test('a time too far to step to, and an input that was clamped on the way', async () => {
    const scene = await variant({}, item('time', 'clock'), item('math', 'wide', { input1: 150 }));
    await scene.run(
      [
        key('wide:input2', 0, 0),
        key('wide:input2', 1, -150),
        'channel.link add {wide:output} {it:input}',
      ].join('\n'),
    );
    scene.setTime(1);
    expect(messagesOf(scene)).toEqual([expect.stringMatching(/^it: .*higher at times, so 100/)]);
    scene.setTime(1e6);
    expect(messagesOf(scene)).toEqual([expect.stringMatching(/^it: .*the limit is 500,000/)]);
  });
});

test("S4: a plug-in's own type of channel is keyed by its contents, and must be plain data", async () => {
  const table = kit.defineChannelType({ name: 'table' });
  const tables = {
    one: new Map([['x', Int16Array.of(1)]]),
    two: new Map([['x', Int16Array.of(2)]]),
    closed: { get: () => [3] },
  };
  kit.defineNode({
    ...described('tables'),
    inputs: { name: channel.choice('', Object.keys(tables)) },
    outputs: { table: table('') },
    evaluate: ({ name }) => ({ table: tables[name] }),
  });
  const scene = await variant(
    { inputs: { table: table('') }, step: (sum, inputs) => sum + inputs.table.get('x')[0] },
    item('tables', 'source'),
    'channel.link add {source:table} {it:table}',
  );
  expect(valueAt(scene, 'it:sum', 1)).toBe(60);
  await scene.run('channel.value two {source:name}');
  expect(valueAt(scene, 'it:sum', 1)).toBe(120);
  await scene.run('channel.value closed {source:name}');
  expect(messagesOf(scene)).toEqual([expect.stringContaining('holds a function in "get"')]);
});

test.each([
  [{ step: undefined }, 'a solver needs a function step'],
  [{ outputs: {} }, 'a solver needs an output'],
  [{ inputs: { time: channel.time('') } }, 'every solver has an input time'],
  [{ inputs: { wind: channel.field(channel.vector('')) } }, 'wind is a field'],
  [{ extends: kit.locator, uses: ['worldMatrix'] }, 'uses must name inherited channels'],
  [{ stepsPerSecond: 0 }, 'stepsPerSecond must be from 1'],
])('a faulty declaration is refused: %#', (fields, message) => {
  expect(() => defineSolver({ ...described('faulty'), ...INTEGRAL, ...fields })).toThrow(
    `node type faulty: ${message}`,
  );
});
