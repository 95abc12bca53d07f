// The panels follow whatever they show, and draw for nothing else.

import { expect, test } from 'vitest';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** Runs in the page. Each painting of the schematic or its minimap begins with a reset. */
function countPaintings() {
  const { prototype } = globalThis.CanvasRenderingContext2D;
  const { reset } = prototype;
  globalThis.paintings = { board: 0, minimap: 0 };
  prototype.reset = function () {
    globalThis.paintings[this.canvas.closest('[role=img]') ? 'minimap' : 'board']++;
    reset.call(this);
  };
}

test("the schematic's canvases are painted for what they show, and not for the time", async () => {
  const user = await arrive(`item.create time clock
    item.create math sum
    channel.link add clock:time sum:input1`);
  const { page } = user;
  const count = (canvas) => page.evaluate(`paintings.${canvas}`);
  const paints = async (canvas, change) => {
    const before = await count(canvas);
    await change();
    await eventually(() => count(canvas)).toBeGreaterThan(before);
  };
  await page.evaluate(countPaintings);
  await paints('minimap', () => user.run('schematic.move item:sum x:600 y:40'));
  await paints('minimap', () => user.run('view.action theme.light'));
  await paints('board', () => user.run('view.action theme.dark'));
  await paints('board', () => user.run('select.item sum'));
  await paints('board', () => user.run('view.action nodes.why'));

  await eventually(() => user.framesWithin(400)).toBe(0);
  const before = await page.evaluate('paintings');
  await page.evaluate('rigwire.scene.setTime(2)');
  await user.card('clock').getByText('2 s').waitFor();
  await user.settle();
  expect(await page.evaluate('paintings')).toEqual(before);
});

test('open panels follow edits and the log that a script makes', async () => {
  const user = await arrive(`item.create math sum
    view.panel plan`);
  const plan = user.page.getByRole('tabpanel', { name: 'Plan' });
  await plan.getByText('1 operation').waitFor();
  await user.run('item.create math other');
  await plan.getByText('2 operations').waitFor();

  await user.run('view.panel log');
  const log = user.page.getByRole('tabpanel', { name: 'Log' });
  await user.page.evaluate("rigwire.scene.log({ subsystem: 'mine', text: 'An entry' })");
  await user.page.evaluate("rigwire.scene.status('mine', 'A status')");
  await log.getByText('An entry').waitFor();
  await log.getByText('A status').waitFor();
  expect(await log.getByLabel('Subsystem').textContent()).toContain('mine');
});
