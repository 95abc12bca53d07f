// The keyboard belongs to what the user last touched.

import { expect, test } from 'vitest';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const RIG = `
  view.panel viewport off
  item.create math a
  item.create expression b
  item.create locator c
  schematic.move a 40 70
  schematic.move b 360 70
  schematic.move c 680 70
  channel.value 3 channel:{a:input1}`;
const namesOf = ({ page }) => page.evaluate('rigwire.scene.items().map(({ name }) => name)');
const header = (user, name) => user.card(name).locator('header b');

async function pointAt(user, target, across, down) {
  const { x, y } = await pointOf(target, across, down);
  await user.page.mouse.move(x, y);
}

async function addAtPointer(user, name) {
  await pointAt(user, user.schematic, 0.3, 0.6);
  await user.press('a');
  await user.choose(name);
}

test('a field, a list, a tab and a check box give the keyboard back', async () => {
  const user = await arrive(RIG);
  const { page } = user;
  const formula = user.card('b').getByLabel('Expression');
  await formula.click();
  await page.keyboard.type('-A / B');
  await user.drag(user.socket('a', 'output output'), user.socket('b', 'input inputA'));
  await addAtPointer(user, 'clamp');
  expect(await user.read('b:expression')).toBe('-A / B');

  await formula.click();
  await user.press('Control+z', 'Control+z');
  expect([await namesOf(user), await user.read('b:inputA')]).toEqual([['a', 'b', 'c'], 0]);
  expect(await formula.inputValue()).toBe('-A / B');
  await formula.click();
  await page.keyboard.type('7');
  await user.press('Control+z', 'Enter');
  expect(await user.read('b:expression')).toBe('-A / B');

  const list = user.card('a').getByRole('combobox');
  await list.click();
  await user.press('m', 'u', 'Enter');
  await addAtPointer(user, 'clamp');
  await list.click();
  await user.press('Escape');
  await addAtPointer(user, 'remap');
  expect(await user.read('a:operation')).toBe('mul');

  await page.getByRole('tab', { name: 'Curves' }).click();
  await user.press('ArrowRight');
  expect(await user.time()).toBe(1 / 24);

  await user.page.getByRole('treeitem', { name: 'c', exact: true }).click();
  await user.inspector.getByRole('checkbox', { name: 'Visible', exact: true }).click();
  await user.press('Space');
  expect([await user.read('c:visible'), await user.run('view.play ?')]).toEqual([false, true]);
});

test('Space presses a button that Tab has reached, and plays once that has been pressed', async () => {
  const user = await arrive(RIG);
  await user.press('Tab', 'Space');
  await expect.poll(() => namesOf(user)).toEqual([]);
  await user.run('item.create math first');
  await user.press('Enter');
  await expect.poll(() => namesOf(user)).toEqual([]);
  await user.run('item.create math kept');
  await user.press('Space');
  expect([await namesOf(user), await user.run('view.play ?')]).toEqual([['kept'], true]);
});

test('Escape takes back a name and a drag, and leaves no undo step', async () => {
  const user = await arrive(RIG);
  const { page } = user;
  await header(user, 'a').click();
  await user.press('F2');
  await page.keyboard.type('other');
  await user.press('Escape');
  const before = await user.card('a').boundingBox();
  for (const grip of [header(user, 'a'), user.card('a').getByLabel('Input 1')]) {
    const { x, y } = await pointOf(grip);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 60, y + 30, { steps: 2 });
    await user.press('Escape');
    await page.mouse.up();
  }
  await user.settle();
  expect([await user.read('a:input1'), await user.card('a').boundingBox()]).toEqual([3, before]);
  await user.press('Control+z');
  expect([await namesOf(user), await user.read('a:input1')]).toEqual([['a', 'b', 'c'], 0]);
});

test('Delete reaches only what is shown where the user is', async () => {
  const user = await arrive(`${RIG}
    channel.key time:0 value:1 channel:{c:pos.X}
    channel.key time:1 value:2 channel:{c:pos.X}
    assembly.create items:{a b} name:rig
    view.dock curves top schematic`);
  await header(user, 'rig').dblclick();
  await user.card('a').waitFor();
  await user.press('Delete', 'Escape');
  expect(await namesOf(user)).toEqual(['a', 'b', 'c', 'rig']);

  await header(user, 'c').click();
  await pointAt(user, user.page.getByRole('tabpanel', { name: 'Curves' }));
  await user.press('Control+a');
  await pointAt(user, user.schematic, 0.3, 0.9);
  await user.press('Delete');
  expect(await namesOf(user)).toEqual(['a', 'b', 'rig']);
});

test('a right-click opens the menu of a node that is not selected, and Ctrl+X cuts', async () => {
  const user = await arrive(RIG);
  await header(user, 'c').click();
  await user.press('Control+c');
  await header(user, 'a').click({ button: 'right' });
  await user.settle();
  await user.page.getByRole('option', { name: 'Cut' }).waitFor();
  await user.press('Escape', 'Control+x');
  expect(await namesOf(user)).toEqual(['b', 'c']);
  await user.press('Control+v');
  expect([await namesOf(user), await user.read('a:input1')]).toEqual([['b', 'c', 'a'], 3]);
});

test('Delete and Ctrl+A mean nodes over the schematic, and a branch only over the tree', async () => {
  const user = await arrive(`${RIG}
    item.create cube
    item.create mesh box
    schematic.move box 360 240
    channel.link add cube:geometry box:geometry
    item.parent box c
    select.element 0 type:polygon item:box`);
  const all = await namesOf(user);
  const gone = async () => {
    const left = await namesOf(user);
    await user.press('Control+z');
    expect(await namesOf(user)).toEqual(all);
    return all.filter((name) => !left.includes(name));
  };
  await pointAt(user, user.schematic, 0.9, 0.2);
  await user.press('Delete');
  expect(await gone()).toEqual(['box']);
  await header(user, 'box').click({ button: 'right' });
  await user.choose('Delete');
  expect(await gone()).toEqual(['box']);
  await user.press('Control+a', 'Delete');
  expect(await gone()).toEqual(all);

  const row = user.page.getByRole('treeitem', { name: 'c', exact: true });
  await row.click();
  await user.press('Delete');
  expect(await gone()).toEqual(['c', 'box']);
  await row.click();
  await pointAt(user, user.schematic, 0.9, 0.2);
  await user.press('Delete');
  expect(await gone()).toEqual(['c']);
});

test('Escape closes a menu and stays in the assembly, where a row in italics takes a wire', async () => {
  const user = await arrive(`${RIG}
    item.create math d
    schematic.move d 40 200
    channel.value 8 d:input1
    assembly.create items:{a d} name:rig
    channel.link add a:output c:pos.X`);
  await header(user, 'rig').dblclick();
  await user.click('Edit');
  await user.press('Escape');
  const stub = user.card('Outputs').getByRole('button', { name: 'c › Position X' });
  await user.drag(user.socket('d', 'output output'), stub);
  expect(await user.read('c:pos.X')).toBe(8);
});
