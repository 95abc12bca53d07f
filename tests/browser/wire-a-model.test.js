// The main job from end to end, with the mouse and keys alone.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createCart, io } from '../support/cart.js';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { expectClose, hasSamples, SAMPLES, temporaryFolder } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const WHEEL_RADIUS = 0.4;

async function wireAndExport(file, body, wheels) {
  const user = await arrive();
  const { page, inspector } = user;
  const ruler = page.getByRole('slider', { name: 'Playhead' });
  const field = (name) => inspector.getByRole('textbox', { name, exact: true });
  await user.drop(file);
  await user.card(body).locator('header').click();

  // The body drives 6 m in two seconds, at a steady speed.
  await user.type(page.getByRole('textbox', { name: 'Last frame' }), '48');
  await user.click('Key Position');
  await page.getByRole('combobox', { name: 'Interpolation' }).selectOption('linear');
  await user.drag(await pointOf(ruler, 0.5), await pointOf(ruler, 1.02));
  await user.type(field('Position X'), '6');

  const spot = await pointOf(user.schematic, 0.25, 0.08);
  await page.mouse.dblclick(spot.x, spot.y);
  await user.choose('math');
  await inspector.getByRole('combobox', { name: 'Operation' }).selectOption('div');
  await user.type(field('Input 2'), `-${100 * WHEEL_RADIUS} cm`);
  await user.drag(user.socket(body, 'output pos'), user.socket('math', 'input input1'));
  await user.choose('position x');
  for (const wheel of wheels) {
    await user.drag(user.socket('math', 'output output'), user.socket(wheel, 'input rot'));
    await user.choose('rotation z');
  }

  const turns = () => Promise.all(wheels.map((wheel) => user.read(`${wheel}:rot.Z`)));
  const halfway = -3 / WHEEL_RADIUS;
  await user.drag(await pointOf(ruler, 0.9), await pointOf(ruler, 0.5));
  expect(await user.time()).toBe(1);
  expectClose(await turns(), [halfway, halfway]);
  await user.press('Control+z');
  expectClose(await turns(), [halfway, 0]);
  await user.press('Control+Shift+z');
  expectClose(await turns(), [halfway, halfway]);

  await user.reload();
  await user.type(page.getByRole('textbox', { name: 'Frame', exact: true }), '12');
  expectClose(await turns(), [halfway / 2, halfway / 2]);

  await user.click('Export');
  const { bytes } = await user.download(() =>
    page.getByRole('button', { name: 'glTF binary' }).click(),
  );
  await expectValid(bytes);
  const [player, names, times] = [
    await play(bytes),
    [body, ...wheels],
    timesIn({ start: 0, end: 2 }),
  ];
  const evaluated = await page.evaluate(
    ([names, times]) => {
      const { scene } = globalThis.rigwire;
      return times.map(
        (time) => (
          scene.setTime(time),
          names.flatMap((name) => scene.channel(`${name}:worldMatrix`).get())
        ),
      );
    },
    [names, times],
  );
  times.forEach((time, index) => {
    player.seek(time);
    expectClose(
      names.flatMap((name) => player.named(name)[0].matrixWorld.elements),
      evaluated[index],
      5e-4,
      `at ${time}`,
    );
  });
  expect(player.json.images).toHaveLength(1);
}

test.skipIf(!hasSamples)('the milk truck', () =>
  wireAndExport(join(SAMPLES, 'gltf/CesiumMilkTruck.glb'), 'Cesium_Milk_Truck', [
    'Wheels',
    'Wheels_2',
  ]),
);

test('a generated cart', async () => {
  const file = join(temporaryFolder(), 'cart.glb');
  await io.write(file, createCart().gltf);
  await wireAndExport(file, 'Cart', ['Front', 'Back']);
});
