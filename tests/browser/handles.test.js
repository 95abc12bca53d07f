import { expect, test } from 'vitest';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

test('handles and fields edit all that is selected, and the viewport draws only what it must', async () => {
  const user = await arrive(`
    item.create camera eye
    channel.value {0 0 10} channel:{eye:pos}
    item.create math idle
    item.create locator a
    item.create locator b
    channel.value 1 channel:{a:pos.Z}
    select.item a set
    select.item b add
    view.action viewport.camera`);
  const { page } = user;
  const canvas = page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas');
  while (await user.framesWithin(400));
  // Through the camera, X points right from the middle.
  const { x, y } = await pointOf(canvas);
  await user.press('s');
  await page.mouse.move(x + 30, y);
  await user.drag({ x: x + 40, y }, { x: x + 133, y: y - 30 });
  const [a, b] = [await user.read('a:pos'), await user.read('b:pos')];
  expect(b[0]).toBeGreaterThan(0.5);
  expect([a, b]).toEqual([
    [b[0], 0, 1],
    [Number(b[0].toFixed(1)), 0, 0],
  ]);
  await user.press('Control+z');
  expect(await user.read('a:pos')).toEqual([0, 0, 1]);

  const depth = user.inspector.getByRole('textbox', { name: 'Position Z' }).first();
  expect(await depth.inputValue()).toMatch(/^≠/);
  await user.type(depth, '+=50 cm');
  expect([await user.read('a:pos.Z'), await user.read('b:pos.Z')]).toEqual([1.5, 0.5]);

  while (await user.framesWithin(400));
  await canvas.evaluate((own) => {
    const context = own.getContext('webgl2');
    const { drawArrays } = context;
    globalThis.draws = 0;
    context.drawArrays = (...args) => (globalThis.draws++, drawArrays.apply(context, args));
  });
  const drawsAfter = async (command) => (
    await user.run(command),
    await user.settle(),
    page.evaluate('[draws, draws = 0][0]')
  );
  expect(await drawsAfter('channel.value 2 channel:{idle:input1}')).toBe(0);
  expect(await drawsAfter('channel.link add {idle:output} {a:pos.X}')).toBeGreaterThan(0);
  expect(await drawsAfter('channel.value 3 channel:{idle:input1}')).toBeGreaterThan(0);
  await page.waitForTimeout(600);
  expect(await user.framesWithin(1000)).toBe(0);
});
