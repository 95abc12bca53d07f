import { setTimeout } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { portable } from '../../src/core/portable.ts';
import { stopHelpers } from '../../src/fields/helpers.ts';
import { Runner } from '../../src/fields/runner.ts';
import { defineTask } from '../../src/fields/task.ts';
import { Workspace } from '../../src/fields/workspace.ts';
import { createMemory } from '../../src/kernel/wasm/loop.ts';

afterEach(() => vi.restoreAllMocks());
afterAll(stopHelpers);

const memory = createMemory(true);
const COUNT = 8;

/** Notes which thread does each element. With `waits`, the calling thread goes on only once a helper has begun. */
const signing = () =>
  defineTask(
    1,
    portable(
      (caller) =>
        ({ signatures, begun, waits, dies }, first) => {
          const own = process.getBuiltinModule('node:worker_threads').threadId;
          if (own === caller) while (waits && !Atomics.load(begun, 0));
          else Atomics.store(begun, 0, 1);
          if (own !== caller && dies) process.exit();
          if (!waits) Atomics.wait(begun, 1, 0, 2);
          signatures[first] = own === caller ? 1 : 2;
        },
      threadId,
    ),
  );

function sign(task, options, runner = new Runner(memory, true)) {
  const shared = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
  const data = { signatures: shared(COUNT), begun: shared(2), ...options };
  runner.runTask(task, data, 0, COUNT, 2);
  return [...data.signatures];
}

async function helperJoins(task) {
  while (!sign(task).includes(2)) await setTimeout(10);
}

test('a task that is defined after the helpers have started is shared too', async () => {
  await helperJoins(signing());
  const late = signing();
  await helperJoins(late);
  const signatures = sign(late, { waits: true });
  expect([signatures.includes(0), signatures.includes(2)]).toEqual([false, true]);
});

test('a helper that dies in mid-chunk fails the run, and another takes its place', async () => {
  const task = signing();
  await helperJoins(task);
  let time = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (time += 50));
  const runner = new Runner(memory, true);
  expect(() => sign(task, { waits: true, dies: true }, runner)).toThrow('has stopped answering');
  expect(runner.isSpoiled).toBe(true);
  clock.mockRestore();
  await helperJoins(task);
  expect(sign(task, { waits: true })).not.toContain(0);
});

test('helpers that are told to stop during a run finish it first', async () => {
  const task = signing();
  await helperJoins(task);
  const run = (data, first) => {
    task.run(data, first);
    stopHelpers();
  };
  expect(sign({ ...task, run }, { waits: true })).not.toContain(0);
});

test('a workspace reuses its buffers, and copies an unchanging array once', () => {
  const workspace = new Workspace(true);
  const { buffer } = workspace.array('rows', Float32Array, 100);
  expect(workspace.array('rows', Float32Array, 60).buffer).toBe(buffer);
  expect(workspace.array('rows', Float32Array, 101).buffer.byteLength).toBe(800);

  const points = Float32Array.of(1, 2, 3);
  const copy = workspace.keep({ points }).points;
  expect([copy, copy.buffer instanceof SharedArrayBuffer]).toEqual([points, true]);
  copy[0] = 9;
  expect(workspace.keep({ points }).points[0]).toBe(9);
  expect([...workspace.keep({ points: Float32Array.of(4, 5) }).points]).toEqual([4, 5]);
});
