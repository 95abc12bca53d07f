// A skinned mesh in the editor, where the graphics card deforms it.

import { expect, test } from 'vitest';
import { item } from '../support/particles.js';
import { skeleton } from '../support/skin-scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();

/** How often the exact mesh is computed in the next few frames. */
const exactFramesOf = ({ page }) =>
  page.evaluate(async () => {
    const outcomes = new Set();
    for (let frame = 0; frame < 8; frame++) {
      outcomes.add(globalThis.rigwire.scene.evaluation.evaluator.memo.get('mesh:shape'));
      await new Promise(requestAnimationFrame);
    }
    return outcomes.size - 1;
  });

test('it is picked where it is, and playing it with wires and a selection computes no exact mesh', async () => {
  const commands = [
    item('cylinder', 'tube', { radius: 0.2, height: 1.2, sides: 16, segments: 12 }),
    item('mesh', 'mesh', { geometry: 'tube:geometry' }),
    skeleton(),
    'channel.key 0 -3 {meshJoint0:pos.X}',
    'channel.key 1 0 {meshJoint0:pos.X}',
    'channel.value -3 {mesh:pos.X}',
    item('camera', 'eye', { pos: '0.12 -0.45 4' }),
    'view.action viewport.camera',
    'select.drop',
  ];
  const user = await arrive(commands.flat(Infinity).join('\n'));
  const { page } = user;
  await user.run('select.time 1');
  const { x, y } = await pointOf(page.getByRole('tabpanel', { name: 'Viewport' }));
  await page.mouse.click(x, y);
  await user.settle();
  expect(await user.run('select.item ?')).toEqual(['mesh']);

  await user.run('view.action viewport.wireframe');
  await user.run('select.time 0');
  await user.click('Play');
  await page.waitForFunction(() => globalThis.rigwire.scene.time > 0.1);
  expect(await exactFramesOf(user)).toBe(0);
});
