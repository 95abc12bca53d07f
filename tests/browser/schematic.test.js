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

  await user.run('channel.value {4 5 6} {c:pos}');
  await user.drag(user.socket('c', 'output pos'), await pointOf(user.schematic, 0.1, 0.8));
  await user.choose('remap');
  await user.choose('position y');
  expect(await user.read('remap:input')).toBe(5);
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

test('a node is dropped into a wire, which is then rerouted, looked at and cut', async () => {
  const user = await arrive(`${RIG}
    view.panel viewport off
    view.dock items center inspector
    schematic.move b 680 70
    schematic.move c 40 330
    item.create clamp limit
    schematic.move limit 360 330
    channel.key 0 -2 {a:input2}
    channel.key 1 4 {a:input2}
    select.time 1`);
  const { page } = user;
  async function middleOf(source, target) {
    const [from, to] = [
      await pointOf(user.socket(...source)),
      await pointOf(user.socket(...target)),
    ];
    return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  }
  const grip = await pointOf(user.card('limit').locator('header'));
  const [wire, middle] = [
    await middleOf(['a', 'output output'], ['b', 'input input1']),
    await pointOf(user.card('limit')),
  ];
  await user.drag(grip, shifted(grip, wire.x - middle.x, wire.y - middle.y));
  expect(await user.read('b:output')).toBe(1);

  const first = await middleOf(['a', 'output output'], ['limit', 'input input']);
  await page.mouse.move(first.x, first.y);
  await page.getByRole('tooltip').getByRole('img', { name: 'Its value over time' }).waitFor();
  expect(await page.getByRole('tooltip').locator('small').allInnerTexts()).toEqual(['7', '1']);
  await page.mouse.dblclick(first.x, first.y);
  await user.settle();
  await user.drag(first, shifted(first, 0, 120));
  await user.press('y');
  await user.drag(shifted(first, 0, -20), shifted(first, 0, 20));
  expect(await user.read('limit:input')).toBe(7);
  await user.press('y');
  await user.drag(shifted(first, 2, 80), shifted(first, 2, 160));
  expect(await user.read('limit:input')).toBe(0);

  await user.drag(
    page.getByRole('treeitem', { name: 'c', exact: true }),
    await pointOf(user.schematic, 0.7, 0.6),
  );
  expect((await pointOf(user.card('c'))).x).toBeCloseTo((await pointOf(user.schematic, 0.7)).x, -1);
  await user.run('view.panel inspector');
  await user.card('a').locator('header').click();
  await user.drag(user.inspector.getByText('Input 1'), user.card('b').getByText('Input 2'));
  expect(await user.read('b:input2')).toBe(3);
});

test('fingers move a node, pan and pinch, and a smooth wheel does not run away', async () => {
  const user = await arrive(`${RIG}\nview.panel viewport off`);
  const session = await user.page.context().newCDPSession(user.page);
  async function touch(...paths) {
    for (let step = 0; step <= 4; step++) {
      const touchPoints = paths.map(([from, dx, dy], id) => ({
        id,
        ...shifted(from, (dx * step) / 4, (dy * step) / 4),
      }));
      await session.send('Input.dispatchTouchEvent', {
        type: step ? 'touchMove' : 'touchStart',
        touchPoints,
      });
      await user.settle();
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await user.settle();
  }
  const boxOf = (name) => user.card(name).boundingBox();
  const [a, b, ground] = [
    await boxOf('a'),
    await boxOf('b'),
    await pointOf(user.schematic, 0.4, 0.7),
  ];
  await touch([await pointOf(user.card('a').locator('header')), 0, 40]);
  await touch([ground, 60, 0]);
  expect([await boxOf('a'), await boxOf('b')]).toMatchObject([
    shifted(a, 60, 40),
    shifted(b, 60, 0),
  ]);
  const [from, to] = [
    await pointOf(user.socket('a', 'output output')),
    await pointOf(user.socket('b', 'input input2')),
  ];
  await touch([from, to.x - from.x, to.y - from.y]);
  expect(await user.read('b:output')).toBe(6);
  await touch([shifted(ground, -100, 0), 20, 0], [shifted(ground, 100, 0), -20, 0]);
  expect((await boxOf('b')).width / b.width).toBeCloseTo(0.8, 1);

  const before = await boxOf('b');
  await user.page.mouse.move(ground.x, ground.y);
  await user.page.mouse.wheel(10, 20);
  await expect.poll(async () => (await boxOf('b')).y).toBeCloseTo(before.y - 20, 1);
  await user.page.waitForTimeout(300);
  await user.schematic.getByRole('application').evaluate(async (area) => {
    const options = { deltaY: 120, bubbles: true, cancelable: true };
    for (const event of Array.from(
      { length: 30 },
      () => new globalThis.WheelEvent('wheel', options),
    )) {
      area.dispatchEvent(event);
      // As with a real wheel, each event is a task of its own.
      await new Promise((done) => setTimeout(done));
    }
  });
  await user.settle();
  const shrinkage = (await boxOf('b')).width / before.width;
  expect([shrinkage > 0.6, shrinkage < 1]).toEqual([true, true]);
});
