// The player with a worker. The worker's code runs on this thread, behind a real message channel.

import { Group } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { Simulator } from '../../src/simulate/simulator.ts';
import { playScene } from '../../src/three.ts';
import { serveSimulations } from '../../src/view/player/serve-simulations.ts';
import { burst, filter, G, item, key, simulation } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';

/** While `held` is a list, answers wait in it. `alter` may change each. */
class TestWorker extends EventTarget {
  questions = [];
  held;
  isEnded = false;
  #channel = new MessageChannel();

  constructor(alter = (reply) => reply) {
    super();
    this.#channel.port1.onmessage = ({ data }) => {
      const send = () => this.dispatchEvent(new MessageEvent('message', { data: alter(data) }));
      if (this.held) this.held.push(send);
      else send();
    };
    serveSimulations(this.#channel.port2);
  }

  postMessage(question) {
    this.questions.push(question);
    this.#channel.port1.postMessage(question);
  }

  release() {
    for (const send of this.held.splice(0)) send();
    this.held = undefined;
  }

  terminate() {
    this.isEnded = true;
    this.#channel.port1.close();
  }
}

/** Twenty particles that fall from rest, and are shown. */
const falling = (...more) => simulation({}, burst(20, { speed: 0, radius: 0 }), ...more);

async function play(scene, options = {}) {
  const { bytes } = await exportScene(await scene, 'a.rigwire.zip');
  const warnings = [];
  let worker;
  const player = await playScene(bytes, new Group(), {
    worker: () => (worker = new TestWorker(options.alter)),
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  onTestFinished(() => player.dispose());
  player.isPlaying = false;
  const { evaluation } = player.scene;
  /** What a picture would show of a channel, which is not what a handle gives. */
  const shown = (id, path) => {
    player.view.update();
    const placed = evaluation.evaluator.plan.items.get(id);
    return evaluation.evaluator.read(placed, placed.layout.ports.get(path));
  };
  const height = () => shown('sim', 'particles').cloud().columns.get('pos.Y')?.[0];
  const ownSteps = () => evaluation.services.get(Simulator).host.steps;
  return { player, worker, warnings, shown, height, ownSteps };
}

const fallen = (time, gravity = G) => expect.closeTo((-gravity * time ** 2) / 2, 3);
const soon = (read) => expect.poll(read, { interval: 5, timeout: 60_000 });

/** Gives the function that renders a picture so many seconds later. */
function useClock(player) {
  player.isPlaying = true;
  let clock = 0;
  return (seconds) => {
    clock += 1000 * seconds;
    const spy = vi.spyOn(performance, 'now').mockReturnValue(clock);
    player.object.updateMatrixWorld();
    spy.mockRestore();
  };
}

test('S7: the worker takes every step, forwards and back, and the first picture is whole', async () => {
  const onLoad = vi.fn();
  const { player, height, ownSteps, warnings } = await play(falling(), { onLoad });
  expect([height(), onLoad.mock.calls.length]).toEqual([0, 0]);
  for (const time of [1.01, 0.5]) {
    player.setTime(time);
    await soon(height).toEqual(fallen(time));
  }
  expect([ownSteps(), onLoad.mock.calls.length, warnings]).toEqual([0, 2, []]);
});

test('it gives the bits that the own thread gives', async () => {
  // So many keys are stored in a binary file.
  const keys = Array.from({ length: 300 }, (_, at) => key('sim:gravity.X', at / 100, at % 7));
  const scene = await falling(filter('turbulenceForce', 'gusts', {}), ...keys);
  const { player, height, ownSteps } = await play(scene);
  player.setTime(0.71);
  scene.setTime(0.71);
  await soon(height).not.toBe(0);
  expect(player.channel('sim:particles').get()).toEqual(scene.channel('sim:particles').get());
  expect(ownSteps()).toBe(0);
});

test('a handle is exact before the worker has delivered', async () => {
  const scene = await falling();
  const { player, worker, height } = await play(scene);
  worker.held = [];
  scene.setTime(1);
  player.setTime(1);
  expect(height()).toBe(0);
  expect(player.channel('sim:particles').get()).toEqual(scene.channel('sim:particles').get());
});

test('a handle that is set in every picture still gives results, and the last value wins', async () => {
  const { player, height, ownSteps } = await play(falling());
  const gravity = player.channel('sim:gravity.Y');
  player.setTime(1);
  let pull = 1;
  await soon(() => {
    gravity.set(-(pull += 0.001));
    return height();
  }).toBeLessThan(-0.5);
  gravity.set(-4);
  await soon(height).toEqual(fallen(1, 4));
  expect(ownSteps()).toBe(0);
});

test('the clock waits for a slow worker, and then goes round the range', async () => {
  const { player, worker, height, ownSteps } = await play(falling('scene.range 0 1'));
  const render = useClock(player);
  worker.held = [];
  for (let picture = 0; picture < 100; picture++) {
    render(1 / 60);
    await Promise.resolve();
  }
  expect(player.time).toBeGreaterThan(0.1);
  expect(player.time).toBeLessThan(0.2);
  worker.release();

  player.setTime(0.9);
  render(0);
  await soon(height).toEqual(fallen(0.9));
  render(0.2);
  expectClose(player.time, 0.1, 1e-9);
  player.isPlaying = false;
  await soon(height).toEqual(fallen(0.1));
  expect(ownSteps()).toBe(0);
});

test('a scene without a simulation starts no worker, and dispose ends one', async () => {
  expect((await play(build('item.create locator a'))).worker).toBe(undefined);
  const { player, worker, height, warnings } = await play(falling());
  player.setTime(3);
  height();
  await Promise.resolve();
  player.dispose();
  await new Promise(setImmediate);
  expect([worker.isEnded, warnings]).toEqual([true, []]);
});

test('after a crash the own thread goes on, with one warning', async () => {
  const { player, worker, height, warnings } = await play(falling());
  worker.dispatchEvent(Object.assign(new Event('error'), { message: 'out of memory' }));
  player.setTime(1);
  await soon(height).toEqual(fallen(1));
  expect(warnings).toEqual([
    "the worker cannot simulate (out of memory), so the page's own thread does",
  ]);
});

const without = (type) => (reply) => ({
  ...reply,
  types: reply.types?.filter((name) => name !== type),
});
const refused = () => {
  throw new Error('the policy forbids it');
};

test.for([
  ['cannot be made', { worker: refused }, 'the policy forbids it'],
  ['lacks a filter', { alter: without('radialEmitter') }, 'plug-in that defines "radialEmitter"'],
])('a worker that %s gives way to the own thread', async ([, options, cause]) => {
  const { player, worker, height, warnings } = await play(falling(), options);
  player.setTime(1);
  expect([height(), warnings]).toEqual([fallen(1), [expect.stringContaining(cause)]]);
  expect(worker?.isEnded).not.toBe(false);
});

test('a worker need not know the nodes that no simulation reads', async () => {
  const { warnings } = await play(falling(item('math', 'sum')), { alter: without('math') });
  expect(warnings).toEqual([]);
});
