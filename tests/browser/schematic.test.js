import { expect, test } from 'vitest';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const RIG = `
  item.create math a
  item.create math b
  item.create locator c
  schematic.move a 40 70
  schematic.move b 360 70
  schematic.move c 680 70
  channel.value 3 channel:{a:input1}
  channel.link add {a:output} {b:input1}`;
const selected = (user) => user.page.getByRole('treeitem', { selected: true }).allInnerTexts();
const shifted = ({ x, y }, dx, dy) => ({ x: x + dx, y: y + dy });

test('wires are moved, pulled off, picked and refused', async () => {
  const user = await arrive(RIG);
  const inputs = async () => [await user.read('b:input1'), await user.read('b:input2')];
  await user.drag(user.socket('b', 'input input1'), user.socket('b', 'input input2'));
  expect(await inputs()).toEqual([0, 3]);
  await user.drag(user.socket('b', 'input input2'), await pointOf(user.schematic, 0.3, 0.9));
  expect(await inputs()).toEqual([0, 0]);
  await user.press('Control+z', 'Control+z');
  expect(await inputs()).toEqual([3, 0]);

  await user.drag(user.socket('b', 'output output'), user.socket('a', 'input input2'));
  await user.page.getByText(/would close a loop/).waitFor();
  await user.drag(user.socket('c', 'output worldMatrix'), user.socket('b', 'input input2'));
  await user.page.getByText(/no conversion from matrix to float/).waitFor();

  const [from, to] = [
    await pointOf(user.socket('a', 'output output')),
    await pointOf(user.socket('b', 'input input1')),
  ];
  await user.page.mouse.click((from.x + to.x) / 2, (from.y + to.y) / 2);
  await user.press('Delete');
  expect(await inputs()).toEqual([0, 0]);

  await user.drag(user.socket('a', 'output output'), await pointOf(user.schematic, 0.3, 0.65));
  await user.choose('clamp');
  expect(await user.read('clamp:input')).toBe(3);
});

test('cards are selected with a box, moved in one step, and deleted', async () => {
  const user = await arrive(RIG);
  await user.drag(await pointOf(user.schematic, 0.01, 0.9), user.card('b'));
  expect((await selected(user)).map((text) => text.trim())).toEqual(['a', 'b']);

  const [grip, before] = [
    await pointOf(user.card('a').locator('header')),
    await pointOf(user.card('b')),
  ];
  await user.drag(grip, shifted(grip, 30, 90));
  expect(await pointOf(user.card('b'))).toEqual(shifted(before, 30, 90));
  await user.press('Control+z');
  expect(await pointOf(user.card('b'))).toEqual(before);

  await user.drag(
    await pointOf(user.schematic, 0.5, 0.9),
    await pointOf(user.schematic, 0.6, 0.9),
    { button: 'right' },
  );
  expect((await pointOf(user.card('b'))).x).toBeGreaterThan(before.x + 50);
  await user.press('Delete');
  expect(await user.schematic.getByRole('article').count()).toBe(1);
});

test('a card shows live values, takes edits, reveals its other channels, and shows its fault', async () => {
  const user = await arrive(RIG);
  const field = await pointOf(user.card('a').getByRole('textbox', { name: 'Input 1' }));
  await user.drag(field, shifted(field, -100, 0));
  expect(await user.card('b').innerText()).toMatch(/Output\s+2\b/);
  await user.press('Control+z');
  expect(await user.read('b:output')).toBe(3);

  expect(await user.socket('c', 'input pivot').count()).toBe(0);
  await user.card('c').getByRole('button', { name: 'Show all channels' }).click();
  await user.socket('c', 'input pivot').waitFor();

  await user.card('b').getByRole('combobox').selectOption('pow');
  await user.type(user.card('b').getByRole('textbox', { name: 'Input 2' }), '10^4');
  await user
    .card('b')
    .getByRole('img', { name: /not a finite number/ })
    .waitFor();
});

test('of 3,000 nodes, only those on screen are mounted', async () => {
  const node = (_, i) =>
    `item.create math n${i}${i % 50 ? `\nchannel.link add {n${i - 1}:output} {n${i}:input1}` : ''}`;
  const user = await arrive(Array.from({ length: 3000 }, node).join('\n'));
  const cards = user.schematic.getByRole('article');
  await user.card('n0').waitFor();
  expect(await cards.count()).toBeLessThan(40);
  await user.click('Frame in the schematic');
  await expect.poll(() => cards.count()).toBe(0);
});
