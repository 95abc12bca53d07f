import { expect, test } from 'vitest';
import { Thread, workerOfSource, WorkerPool } from '../../src/core/worker-pool.ts';

const DOUBLER = `
  const { parentPort } = process.getBuiltinModule('node:worker_threads');
  parentPort.on('message', (asked) => {
    if (asked === 'throw') throw new Error('no such number');
    if (asked === 'exit') process.exit();
    if (asked !== 'ignore') parentPort.postMessage(2 * asked);
  });`;
const start = () =>
  new Thread(workerOfSource(DOUBLER), (cause) => new Error(`it failed: ${cause}`));

test('a pool keeps its threads until it is closed, and each answers in order', async () => {
  const pool = new WorkerPool(start);
  const [first] = pool.take(1);
  expect(pool.take(2)[0]).toBe(first);
  expect(await Promise.all([1, 2, 3].map((number) => first.ask(number)))).toEqual([2, 4, 6]);

  const unanswered = expect(first.ask('ignore')).rejects.toThrow('closed');
  await pool.close();
  await unanswered;
  expect(await pool.take(1)[0].ask(4)).toBe(8);
  await pool.close();
});

test.each([
  ['throw', 'it failed: no such number'],
  ['exit', 'it failed: it has stopped'],
])(
  'a worker that is made to %s fails what waits for it, and what is asked later',
  async (way, message) => {
    const thread = start();
    await expect(thread.ask(way)).rejects.toThrow(message);
    await expect(thread.ask(1)).rejects.toThrow(message);
  },
);
