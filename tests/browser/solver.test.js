import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { burst, item } from '../support/particles.js';
import { expectClose } from '../support/scenes.js';
import { middleAt, SOLVER_FILES } from '../support/solvers.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

/** What the panels are shown, once the worker has delivered the playhead's time. */
async function shownHeight({ page }) {
  const handle = await page.waitForFunction(() => {
    const { simulator, evaluation, time, composed } = globalThis.rigwire.scene;
    const ball = evaluation.evaluator.plan.items.get('ball');
    const height = evaluation.evaluator.read(ball, ball.layout.ports.get('pos.Y'));
    return simulator.remote.delivered('string', time, composed) && [height];
  });
  return (await handle.jsonValue())[0];
}

test("a plug-in's solver is baked in the worker, and after a reload scrubs with no step computed", async () => {
  const { path, rigwire } = workplace(SOLVER_FILES);
  const user = await arrive('');
  const { page } = user;
  await user.click('Scripts');
  await user.pick('Load a plug-in…', path('beads.mjs'));
  await user.click('Load');
  await page.getByText('The plug-in beads is ready.').waitFor();
  await user.run(SOLVER_FILES['ride.lxm']);
  await user.click('Bake');
  await page.getByTitle('Cached: frames 0 to 48').waitFor();

  await user.reload();
  const ruler = page.getByRole('slider', { name: 'Playhead' });
  const seen = new Map();
  for (const across of [0.99, 0.1, 0.52]) {
    await user.drag(await pointOf(ruler, 0.7), await pointOf(ruler, across));
    seen.set(await user.time(), await shownHeight(user));
  }
  expect(seen.size).toBe(3);
  expectClose([...seen.values()], [...seen.keys()].map(middleAt));
  const times = [...seen.keys()].join();
  const { stdout } = rigwire(
    `eval ride.lxm --plugin beads.mjs --channel ball:pos.Y --time ${times}`,
  );
  const inNode = stdout.trim().split('\n');
  expect(inNode.map((line) => JSON.parse(line).values['ball:pos.Y'])).toEqual([...seen.values()]);

  await user.click('Cache');
  const panel = page.getByRole('group', { name: 'Cached frames' });
  await panel.getByText('49 of 49 frames').waitFor();
  expect(await panel.getByLabel('Steps computed').textContent()).toBe('0');
  expect(await page.evaluate('rigwire.scene.simulator.host.steps')).toBe(0);
});

test('S7: the worker gives a delay its particle count, and another takes over when it is lost', async () => {
  const user = await arrive(
    [
      item('particleSim', 'sim'),
      burst(0, { rate: 100 }),
      item('timeOffset', 'delay', { input: 'sim:count', offset: -0.5 }),
    ].join('\n'),
  );
  const { page } = user;
  const output = user.card('delay').locator('.output', { hasText: 'Output' }).first();
  const expectAt = async (frame, count) => {
    await user.type(page.getByLabel('Frame', { exact: true }), String(frame));
    await expect
      .poll(() => output.textContent(), { timeout: 30_000 })
      .toMatch(new RegExp(`Output\\s+${count}\\s*$`));
  };
  await expectAt(24, 50);
  await page
    .workers()
    .find((worker) => !worker.url().startsWith('blob:'))
    .evaluate('void setTimeout(() => close())');
  await expectAt(48, 150);
  expect(await page.evaluate('rigwire.scene.simulator.host.steps')).toBe(0);
});
