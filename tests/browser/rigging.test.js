import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeWav } from '../../src/media/audio/wav.ts';
import { expectClose, open, temporaryFolder, valueAt } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const KEYED = `
  item.create locator ball
  scene.range 0 4
  channel.key 0 0 {ball:pos.Y}
  channel.key 2 4 {ball:pos.Y}
  channel.key 4 0 {ball:pos.Y}`;
const shifted = ({ x, y }, dx, dy) => ({ x: x + dx, y: y + dy });
const keysOf = async (user, channel = 'ball:pos.Y') =>
  (await user.run(`curve.keys {${channel}} ?`)).map(({ time, value }) => [time, value]);
const pick = (user, name, modifiers) =>
  user.page.getByRole('treeitem', { name, exact: true }).click({ modifiers });

/** Opens a panel of keys, and gives the pixel of a time and value as it first frames them. */
async function plotOf(user, name) {
  await user.page.getByRole('tab', { name }).click();
  await user.settle();
  const { x, y, width, height } = await user.page
    .getByRole('tabpanel', { name })
    .locator('canvas')
    .boundingBox();
  return (time, value) => ({
    x: x + (width * (time + 0.24)) / 4.48,
    y:
      name === 'Curves'
        ? y + height - ((height - 22) * (value + 0.72)) / 5.44
        : y + 33 + 22 * value,
  });
}

test('in the graph editor keys are moved, added, shaped and deleted, a drag being one step', async () => {
  const user = await arrive(KEYED);
  const at = await plotOf(user, 'Curves');
  await user.drag(at(2, 4), at(1, 3));
  expectClose((await keysOf(user)).flat(), [0, 0, 1, 3, 4, 0], 0.02);
  await user.press('Control+z');
  expect(await keysOf(user)).toEqual([
    [0, 0],
    [2, 4],
    [4, 0],
  ]);

  await user.page.mouse.click(at(2, 4).x, at(2, 4).y);
  await user.click('Weighted');
  await user.drag(at(2 + 2 / 3, 4), at(3, 3));
  // The middle of the Bézier curve through (2, 4), (3, 3), (3⅓, 0) and (4, 0).
  await user.run('select.time 3.125');
  expectClose(await user.read('ball:pos.Y'), 1.625, 0.03);
  await user.click('Stepped');
  expect(await user.read('ball:pos.Y')).toBe(4);

  await user.page.mouse.dblclick(at(3, 4).x, at(3, 4).y);
  await user.type(user.page.getByLabel('Value of the key'), '2.5');
  expect((await keysOf(user))[2]).toEqual([3, 2.5]);
  await user.press('Delete');
  await user.page.getByLabel('After', { exact: false }).selectOption('repeat');
  await user.run('select.time 6');
  expect([(await keysOf(user)).length, await user.read('ball:pos.Y')]).toEqual([3, 4]);
});

test('in the dope sheet a box of keys is scaled, and a key passes another without harm', async () => {
  const user = await arrive(`${KEYED}\nchannel.key 2 1 {ball:pos.X}`);
  const at = await plotOf(user, 'Dope sheet');
  await user.drag(at(-0.1, 3), at(4.1, 0.6));
  await user.drag(shifted(at(4, 1.5), 14, 0), shifted(at(2, 1.5), 14, 0));
  expect([await keysOf(user), await keysOf(user, 'ball:pos.X')]).toEqual([
    [
      [0, 0],
      [1, 4],
      [2, 0],
    ],
    [[1, 1]],
  ]);
  await user.page.mouse.click(at(3, 4).x, at(3, 4).y);
  await user.drag(at(1, 0), at(3, 0));
  expect([await keysOf(user), await keysOf(user, 'ball:pos.X')]).toEqual([
    [
      [0, 0],
      [2, 0],
      [3, 4],
    ],
    [[3, 1]],
  ]);
});

test('auto-key, the edit layer, actions and setup mode', async () => {
  const user = await arrive(`${KEYED}\nselect.time 1`);
  await pick(user, 'ball');
  const field = (name) => user.inspector.getByLabel(name, { exact: true });
  await user.page.getByLabel('Auto-key').selectOption('all');
  await user.type(field('Position X'), '3');
  expect(await keysOf(user, 'ball:pos.X')).toEqual([
    [0, 0],
    [1, 3],
  ]);

  await user.page.getByLabel('Auto-key').selectOption('off');
  await user.type(field('Position Y'), '9');
  expect([await user.read('ball:pos.Y'), (await keysOf(user)).length]).toEqual([9, 3]);
  await user.click('Key edits');
  expect((await keysOf(user))[1]).toEqual([1, 9]);

  await user.click('Add action');
  await pick(user, 'ball');
  await user.click('Key Scale');
  await user.page.getByLabel('Auto-key').selectOption('animated');
  await user.type(field('Scale X'), '2');
  await user.reload();
  expect(await user.read('ball:scl.X')).toBe(2);
  await user.page.getByRole('combobox', { name: /^Action/ }).selectOption('');
  expect(await user.read('ball:scl.X')).toBe(1);
  await user.click('Setup');
  expect(await user.read('ball:pos')).toEqual([0, 0, 0]);
});

test('a selection is collapsed, entered, rewired, copied, and undone from another level', async () => {
  const user = await arrive(`
    item.create math a
    item.create math b
    item.create math c
    schematic.move a 40 70
    schematic.move b 360 70
    schematic.move c 680 70
    channel.value 3 {a:input1}
    channel.value 1 {b:input2}
    channel.link add {a:output} {b:input1}
    channel.link add {b:output} {c:input1}`);
  await pick(user, 'b');
  await user.press('Control+g');
  await user.card('assembly').locator('b').dblclick();
  await user.card('Inputs').waitFor();
  await user.drag(
    user.socket('b', 'input input2'),
    await pointOf(user.card('Inputs').locator('p')),
  );
  await user.card('Inputs').getByText('Input 2').waitFor();
  await user.drag(user.socket('b', 'input input1'), await pointOf(user.schematic, 0.5, 0.95));
  expect(await user.read('c:output')).toBe(1);

  await user.click('Scene');
  await user.press('Control+z');
  await user.type(user.card('assembly').getByLabel('Input 2'), '10');
  await user.press('Control+c', 'Control+v');
  await user.card('assembly_2').waitFor();
  expect([await user.read('c:output'), await user.read('assembly_2:output')]).toEqual([13, 13]);

  await user.click('Edit');
  const { bytes } = await user.download(() => user.click('Save as a preset'));
  expect(valueAt(await open(bytes), 'assembly_2:output')).toBe(10);
  await user.click('Enter assembly_2');
  await user.card('b_2').waitFor();
  await user.press('Control+z');
  await user.card('a').waitFor();
});

test('the Rig menu constrains the selection', async () => {
  const user = await arrive(
    'item.create locator eye\nitem.create locator fly\nchannel.value {4 0 0} {fly:pos}',
  );
  await pick(user, 'eye');
  await pick(user, 'fly', ['Shift']);
  await user.click('Rig');
  await user.page.getByRole('button', { name: /^Aim/ }).click();
  await user.card('eye aim').waitFor();
  await pick(user, 'fly');
  await user.type(user.inspector.getByLabel('World Y position'), '300 cm');
  // Its X axis was the nearest to the target.
  expectClose((await user.read('eye:worldMatrix')).slice(0, 3), [0.8, 0.6, 0]);
});

test('a dropped sound shows its waveform, and is heard from the playhead when scrubbed and played', async () => {
  const file = join(temporaryFolder(), 'tone.wav');
  writeFileSync(
    file,
    writeWav({
      rate: 8000,
      channels: [Float32Array.from({ length: 80_000 }, (_, at) => Math.sin(at / 3) / 2)],
    }),
  );
  const user = await arrive('');
  await user.page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    globalThis.heard = [];
    AudioBufferSourceNode.prototype.start = function (when, offset, ...rest) {
      globalThis.heard.push([offset, globalThis.rigwire.scene.time]);
      start.call(this, when, offset, ...rest);
    };
  });
  await user.drop(file);
  await user.page.getByLabel('Waveform').waitFor();
  const ruler = user.page.getByRole('slider', { name: 'Playhead' });
  await user.drag(await pointOf(ruler, 0.1), await pointOf(ruler, 0.5));
  expectClose(await user.page.evaluate('heard.splice(0).at(-1)'), [5, 5], 1e-9);
  await user.press('Space');
  await user.page.waitForFunction(() => globalThis.heard.length);
  const [offset, time] = await user.page.evaluate('heard[0]');
  expect(offset - time).toBeGreaterThanOrEqual(0);
  expect(offset - time).toBeLessThan(1);
});
