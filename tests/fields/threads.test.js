import { setTimeout } from 'node:timers/promises';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { withThreads } from '../../src/core/threads.ts';
import { Thread } from '../../src/core/worker-pool.ts';
import { stopHelpers } from '../../src/fields/helpers.ts';
import { Program } from '../../src/fields/program.ts';
import { Runner } from '../../src/fields/runner.ts';
import { SingleProgram } from '../../src/fields/single-program.ts';
import { createScene } from '../../src/index.ts';
import { input, texel } from '../../src/kernel/expression.ts';
import { COLUMN } from '../../src/kernel/hoist.ts';
import { Inputs } from '../../src/kernel/inputs.ts';
import { add, mul, sqrt } from '../../src/kernel/scalar.ts';
import { createMemory, emitLoop, reserve } from '../../src/kernel/wasm/loop.ts';
import { flatSampler, samplerOfImage } from '../../src/media/images/sample.ts';
import { bakePixels } from '../../src/shade/bake.ts';
import { squareCanvas } from '../../src/shade/canvas.ts';
import { Shader } from '../../src/shade/shader.ts';
import { image, imageFile, WAVES } from '../support/images.js';
import { chain, deformer, mapOf, meshAt } from '../support/meshes.js';
import { item } from '../support/particles.js';

const MANY = 40_003;
const post = vi.spyOn(Thread.prototype, 'post');

/** Gives the result of some work, and how many jobs helper threads were offered for it. */
function counted(work) {
  post.mockClear();
  const result = work();
  return { result, jobs: post.mock.calls.filter(([message]) => message.progress).length };
}

/** √x + 1, with the root checked. */
function rootProgram() {
  const inputs = new Inputs();
  const root = sqrt(inputs.sample('x'));
  return new Program(inputs, [add(root, 1)], { check: root });
}

const squares = (count) => Float32Array.from({ length: count }, (_, at) => (at % 4000) ** 2);
const elementsOf = (values) => ({ count: values.length, column: () => values });
const roots = (values, threads) =>
  withThreads(threads, () => rootProgram().rows(elementsOf(values)));
const areRight = (rows) => rows.every((value, at) => value === (at % 4000) + 1);

/** A helper is offered jobs only once it has started. */
async function helpersStarted() {
  while (counted(() => roots(squares(MANY), 3)).jobs < 2) await setTimeout(10);
}

beforeEach(helpersStarted);
afterEach(() => vi.unstubAllGlobals());
afterAll(stopHelpers);

// It is kept, since a shared memory that is dropped ends the helpers.
const runner = new Runner(createMemory(true), true);

test('a helper runs a chunk while this thread is busy', () => {
  const layout = { base: 1024, stride: 4 * MANY + 20, chunkLength: 2048 };
  reserve(runner.memory, layout.base + 2 * layout.stride);
  const given = new Float32Array(runner.memory.buffer, layout.base, MANY);
  const doubled = new Float32Array(runner.memory.buffer, layout.base + layout.stride, MANY);
  const bits = new Int32Array(runner.memory.buffer, doubled.byteOffset, 1);
  const fill = (first, length, at) => {
    given.fill(21, at, at + length);
    // This thread has run no chunk yet, so only a helper can end the wait.
    while (first && !Atomics.load(bits, 0));
  };
  const stream = { ringLength: 20, fill, take() {} };
  const loops = [emitLoop([[1, mul(input(COLUMN, 0), 2)]])];
  runner.run({ ...layout, first: 0, end: MANY, loops, uniformsAt: 512, threads: 2, stream });
  expect(doubled.every((value) => value === 42)).toBe(true);
});

test.each([1, 2, 3])('on %d threads, every element is run and any one can fail', (threads) => {
  const values = squares(MANY);
  const { rows, isFaulty } = roots(values, threads);
  expect([rows.length, areRight(rows), isFaulty]).toEqual([MANY, true, false]);
  for (const at of [0, 20_000, MANY - 1])
    expect(roots(values.with(at, -1), threads).isFaulty).toBe(true);
});

test('filling up the last group of four spoils no other chunk of the ring', () => {
  for (const count of [20 * 2048 - 1, 20 * 2048 - 2]) {
    // With no helper yet, the oldest chunk is still waiting when the last is filled.
    stopHelpers();
    expect(areRight(roots(squares(count), 3).rows)).toBe(true);
  }
});

/** The red of an image, at the U that each element gives. */
function redsOf(sampler, us, threads) {
  const inputs = new Inputs();
  inputs.images.push({});
  const program = new Program(inputs, [texel(0, inputs.sample('u'), 0)[0]]);
  return withThreads(threads, () => program.columns(elementsOf(us), () => sampler)[0]);
}

describe('threads that read an image', () => {
  const width = 4096;
  const ramp = {
    ...flatSampler([0, 0, 0, 0]).image,
    width,
    data: Float32Array.from({ length: 4 * width }, (_, at) => at >> 2),
    placement: [1 / width, 0, 0, 0, 1, 0],
    wrapU: 'repeat',
  };
  const us = Float32Array.from({ length: 10 * MANY }, (_, at) => at);

  test('each find their own texels', () => {
    const { result, jobs } = counted(() => redsOf(samplerOfImage(ramp), us, 3));
    expect([result.every((red, at) => red === at % width), jobs]).toEqual([true, 2]);
  });

  test('fail the run, and hang nothing, if one of them throws', () => {
    const broken = samplerOfImage({ ...ramp, wrapU: 'unknown' });
    expect(() => redsOf(broken, us, 3)).toThrow();
    const onlyHere = Object.assign(() => {}, { image: broken.image });
    const manyMore = new Float32Array(100 * MANY);
    // This thread may be quick enough to do it all alone.
    const isAlone = () => Boolean(redsOf(onlyHere, manyMore, 3));
    expect(() => {
      while (isAlone());
    }).toThrow('a helper thread has failed');
    expect(areRight(roots(squares(MANY), 3).rows)).toBe(true);
  });
});

test('hundreds of programs need only a few memories, of which a page may have about 120', () => {
  const { Memory } = WebAssembly;
  const made = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (limits) {
    return new Memory(limits);
  });
  const singles = Array.from({ length: 270 }, (_, at) => {
    if (at < 10) expect(areRight(roots(squares(8), 1).rows)).toBe(true);
    return new SingleProgram([mul(texel(0, 0, 0)[0], at)], 0, [flatSampler([2, 0, 0, 0])]);
  });
  singles.forEach((single) => single.run());
  expect(singles.map(({ results }) => results[0])).toEqual(singles.map((_, at) => 2 * at));
  expect(made.mock.calls.length).toBeLessThan(5);
  made.mockRestore();
});

test('a small job is offered to no helper', () => {
  const { result, jobs } = counted(() => roots(squares(5000), 3));
  expect([areRight(result.rows), jobs]).toEqual([true, 0]);
});

test('without shared memory, one thread does it all', () => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  const { result, jobs } = counted(() => roots(squares(MANY), 3));
  expect([areRight(result.rows), jobs]).toEqual([true, 0]);
});

test('the calling thread never sleeps', () => {
  const wait = vi.spyOn(Atomics, 'wait');
  expect(counted(() => roots(squares(MANY), 3)).jobs).toBe(2);
  expect(wait).not.toHaveBeenCalled();
  wait.mockRestore();
});

test('a run that fails halfway, or runs another, leaves the threads in order', () => {
  const values = squares(MANY);
  const runWith = (halfway) => {
    const column = () => (into, first) => {
      if (first === 20_480) halfway();
      into.set(values.subarray(first, first + into.length));
    };
    return withThreads(3, () => rootProgram().rows({ count: MANY, column }));
  };
  expect(() => runWith(() => JSON.parse('cut short'))).toThrow(SyntaxError);
  expect(areRight(runWith(() => roots(values.toReversed(), 3)).rows)).toBe(true);
});

describe("the scene's threads give the same bits", () => {
  const GRID = ['cylinder', { sides: 201, segments: 165, caps: false }];
  const NOISE = item('fractalNoise', 'noise');
  const cases = {
    'to a stack of deformers': {
      commands: () => [
        NOISE,
        chain(GRID),
        deformer('twist', 'twist', { angle: 100 }),
        deformer('vertexOperator', 'roughen', { 'offset.Y': 'noise:value' }),
        deformer('bend', 'bend', { angle: 40 }),
      ],
      read: (scene) => meshAt(scene, 'mesh:shape').points,
    },
    'to an operator': {
      commands: () => [NOISE, chain(GRID, ['weightMap', { weight: 'noise:value' }])],
      read: (scene) => mapOf(meshAt(scene, 'mesh:shape'), 'weight').values,
    },
    'to a displacement by an image': {
      commands: async () => [
        image('waves', await imageFile('waves.png', WAVES)),
        chain(GRID),
        deformer('vertexOperator', 'lift', { 'offset.Y': 'waves:value' }),
      ],
      read: (scene) => meshAt(scene, 'mesh:shape').points,
    },
    'to a bake': {
      commands: () => [
        item('surfaceSample', 'sample'),
        item('fractalNoise', 'noise', { point: 'sample:uvw' }),
        item('material', 'paint', { roughness: 'noise:value' }),
      ],
      read(scene) {
        const { fields, effects } = new Shader(scene.evaluation.evaluator, { item: 'paint' });
        return bakePixels(fields, [...effects.roughness, 0, 0, 1], squareCanvas(256), false).data;
      },
    },
  };

  test.each(Object.keys(cases))('%s', async (name) => {
    const outcomes = [];
    for (const threads of [1, 2, 3]) {
      const scene = createScene({ threads });
      await scene.run((await cases[name].commands()).join('\n'));
      outcomes.push(counted(() => cases[name].read(scene)));
    }
    expect(outcomes.map(({ jobs }) => jobs)).toEqual([0, 1, 2]);
    const [one, ...others] = outcomes.map(({ result }) => Buffer.from(result.buffer));
    expect(new Set(outcomes[0].result).size).toBeGreaterThan(50);
    expect(others.map((bytes) => bytes.equals(one))).toEqual([true, true]);
  });
});
