import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { createScene } from '../../src/index.ts';
import { burst, item } from '../support/particles.js';

const COUNT = 200_000;
const MACRO = [item('particleSim', 'sim'), burst(COUNT)].join('\n');

test('a disposed scene tells its listeners nothing more, and disturbs no other', async () => {
  const [scene, other] = [1, 2].map(() => createScene({ threads: 2 }));
  const heard = [];
  for (const own of [scene, other]) await own.run(MACRO);
  const counts = [scene, other].map((own) => own.channel('sim:count'));
  expect(counts.map((count) => count.get())).toEqual([COUNT, COUNT]);
  for (const name of ['time', 'log', 'command', 'change']) scene.on(name, () => heard.push(name));

  scene.dispose();
  scene.dispose();
  for (const own of [scene, other]) own.setTime(0.1);
  expect(counts.map((count) => count.get())).toEqual([COUNT, COUNT]);
  await scene.run('item.create locator');
  scene.log('a line');
  expect(heard).toEqual([]);
  for (const own of [scene, other]) own.dispose();
});

/** Each scene's particles take 9 MB. */
const PROGRAM = `
  import { readdirSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { createScene } from '${pathToFileURL(resolve('dist/index.js'))}';
  const threads = () => readdirSync('/proc/self/task').length;
  const kept = [];
  async function simulate(disposes) {
    const scene = createScene({ threads: 2 });
    await scene.run(${JSON.stringify(MACRO)});
    scene.setTime(0.05);
    const count = scene.channel('sim:count');
    count.get();
    if (!disposes) return;
    scene.dispose();
    kept.push(scene, count);
  }
  async function settle(most) {
    for (let turn = 0; turn < 3 || threads() > most; turn++) {
      gc();
      await setTimeout(20);
    }
    return process.memoryUsage().rss;
  }
  const idle = threads();
  await simulate(true);
  const sizes = [await settle(idle)];
  for (const disposes of [false, true]) {
    for (let round = 0; round < 16; round++) await simulate(disposes);
    sizes.push(await settle(idle));
  }
  console.log(JSON.stringify(sizes));`;

test.skipIf(!existsSync('/proc/self/task'))(
  'scenes that are dropped, or disposed and still held, leave no thread and none of their particles',
  () => {
    const flags = ['--expose-gc', '--input-type=module', '-e', PROGRAM];
    const { stdout, stderr } = spawnSync(process.execPath, flags, {
      encoding: 'utf8',
      timeout: 150_000,
    });
    expect(stderr).toBe('');
    const [start, dropped, disposed] = JSON.parse(stdout);
    expect(Math.max(dropped - start, disposed - dropped)).toBeLessThan((16 * 9e6) / 2);
  },
);
