// What the editor tells its user, and whether all of it can be read.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { findCutOff } from './cut-off.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const TRIANGLE = 'o part\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3';
const GERMAN = Object.assign(
  ...['names', 'editor'].map((table) =>
    JSON.parse(readFileSync(`src/core/messages/de/${table}.json`)),
  ),
);

const idsOf = ({ page }) => page.evaluate('rigwire.scene.items().map(({ id }) => id)');

async function chooseFrom(user, menu, entry) {
  await user.click(menu);
  const popup = user.page.locator(':popover-open');
  await popup.getByRole('button', { name: entry }).first().click();
  await user.settle();
}

test('messages use the names on screen, lead to a cure, and go with their scene', async () => {
  const { path } = workplace({ 'part.obj': TRIANGLE });
  const user = await arrive('');
  const { page } = user;
  await user.pick('Import', path('part.obj'));
  await page.getByRole('treeitem', { name: 'part', exact: true }).waitFor();
  await user.run(`item.name Roof item:part
    item.create material paint
    item.create image tiles
    channel.link add tiles:color paint:baseColor
    channel.link add paint:material part:material
    select.item part`);
  const advice = user.inspector.getByText(/it has no UVs.*use Mesh › UV projection$/);
  await advice.waitFor();
  await chooseFrom(user, 'Mesh', 'UV projection');
  await advice.waitFor({ state: 'hidden' });

  await user.run('log.out {The roof is on.}');
  await page.getByRole('status').getByText('The roof is on.').waitFor();
  await user.run('select.item part\nchannel.key 0 1 part:pos.X');
  await chooseFrom(user, 'Rig', 'Zero');
  const warning = page.getByRole('alert').getByText(/^Roof › Position/);
  await warning.waitFor();
  await user.click('New');
  await warning.waitFor({ state: 'hidden' });
});

test('a macro outlasts a plug-in, and runs from its zip in a new scene, twice', async () => {
  const { path, write } = workplace({ 'part.obj': TRIANGLE, 'nothing.mjs': 'export {};' });
  const user = await arrive('item.create locator old\nselect.item old');
  const { page } = user;
  await chooseFrom(user, 'Scripts', 'Record a macro');
  await user.pick('Import', path('part.obj'));
  await page.getByRole('treeitem', { name: 'part', exact: true }).waitFor();
  await user.click('Scripts');
  await user.pick('Load a plug-in…', path('nothing.mjs'));
  await page.evaluate('globalThis.before = rigwire.scene; 0');
  await page.getByRole('dialog').locator('.primary').click();
  await page.waitForFunction(() => globalThis.before !== globalThis.rigwire.scene);
  await user.type(user.inspector.getByLabel('Position Y', { exact: true }), '2');
  // This writes down where the older node stands too.
  await user.click('Add node');
  await user.choose('clamp');
  await user.click('Recording');
  const saved = await user.download(() => chooseFrom(user, 'Scripts', 'Save the macro'));
  write(saved.name, saved.bytes);

  await user.click('New');
  await eventually(() => idsOf(user)).toEqual([]);
  await user.click('Scripts');
  await user.pick('Run a script…', path('part.obj'));
  await page.getByRole('alert').getByText('"part.obj" is no script').waitFor();
  await user.click('Scripts');
  await user.pick('Run a script…', path(saved.name));
  await eventually(() => idsOf(user)).toContain('part');
  await user.run('channel.value 5 part:pos.Y');
  await user.click('Scripts');
  expect(await page.locator(':popover-open code').allTextContents()).toEqual([
    '@macro.lxm.zip',
    'nothing',
  ]);
  await user.click('@macro.lxm.zip');
  await eventually(() => idsOf(user)).toContain('part_2');
  expect([await user.read('part:pos.Y'), await user.read('part_2:pos.Y')]).toEqual([5, 2]);
});

test('Cancel in the share dialog discards, and what is kept is one step', async () => {
  const user = await arrive('item.create locator ball\nselect.item ball');
  const dialog = user.page.getByRole('dialog');
  const labels = dialog.getByLabel('Label');
  const share = () => chooseFrom(user, 'Export', 'Web page or link…');
  for (const [button, count] of [
    ['Cancel', 0],
    ['Keep the controls', 2],
  ]) {
    await share();
    for (const path of ['pos.X', 'pos.Y'])
      await dialog.getByLabel('Add a control…').selectOption(path);
    await labels.first().fill('Across');
    await user.click(button);
    await share();
    expect(await labels.count()).toBe(count);
    await user.press('Escape');
  }
  await user.click('Undo');
  await share();
  expect([await labels.count(), await idsOf(user)]).toEqual([0, ['ball']]);
});

test('a render slot names its frame, and keeps its shape beside another', async () => {
  const user = await arrive(`item.create mesh box
    select.time 0.5
    render.frame size:32x16 samples:1
    render.frame size:16x16 samples:1`);
  const { page } = user;
  await eventually(() =>
    page.getByRole('list', { name: 'Slots' }).getByText('Frame 12').count(),
  ).toBe(2);
  await page.getByRole('button', { name: 'Compare with this' }).last().click();
  const { width, height } = await page.getByLabel('The render that it is compared').boundingBox();
  expect(width / height).toBeCloseTo(2, 1);
});

test("a type's exact name wins a search in German", async () => {
  const user = await arrive('', undefined, 'de');
  for (const type of ['time', 'clamp']) {
    await user.click(GERMAN['Add node']);
    await user.choose(type);
  }
  expect(await idsOf(user)).toEqual(['time', 'clamp']);
});

test.each(['en', 'de'])('nothing is cut off at 1024 pixels in %s', async (language) => {
  const say = (english) => (language === 'de' && GERMAN[english]) || english;
  const user = await arrive(
    `item.create cube
    item.create mesh box
    channel.link add cube:geometry box:geometry
    action.create walk
    channel.key 0 1 box:pos.X
    select.item box
    select.type polygon
    macro.record on`,
    undefined,
    language,
  );
  const { page } = user;
  await page.setViewportSize({ width: 1024, height: 700 });
  async function expectWhole(place) {
    await user.settle();
    expect.soft(await page.evaluate(findCutOff), place).toEqual([]);
  }

  for (const layout of ['Side by side', 'Animation', 'Rendering', 'Scripting', 'Standard']) {
    await chooseFrom(user, say('View'), say(layout));
    await expectWhole(layout);
    for (const tab of layout === 'Scripting' ? await page.getByRole('tab').all() : []) {
      await tab.click();
      await expectWhole(await tab.textContent());
    }
  }
  for (const menu of await page.locator('header [popovertarget]').all()) {
    await menu.click();
    await expectWhole(await menu.textContent());
    await user.press('Escape');
  }
  for (const dialog of ['Gallery…', 'Earlier versions…', 'Web page or link…', 'Shortcuts…']) {
    await user.press('Control+k');
    await user.choose(say(dialog));
    await page.locator('dialog').waitFor();
    await expectWhole(dialog);
    await user.press('Escape');
  }
});
