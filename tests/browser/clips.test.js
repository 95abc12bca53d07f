import { expect, test } from 'vitest';
import { chain } from '../support/meshes.js';
import { expectClose } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
/** As an import leaves it: two clips that turn a hip by `orient`, of which one plays and none records. */
const CLIPS = `
  item.create locator hip
  item.create locator ball
  action.create Walk
  channel.key 0 {0 0 0 1} {hip:orient} linear
  channel.key 1 {0 1 0 0} {hip:orient} linear
  action.create Survey
  channel.key 0 {0 0 0 1} {hip:orient} linear
  channel.key 4 {1 0 0 0} {hip:orient} linear
  channel.value 0 {Survey:record}
  scene.range 0 4`;
const keysOf = async (user, channel, action = '') =>
  (await user.run(`curve.keys {${channel}} ? ${action}`)).flatMap(({ time, value }) => [
    time,
    value,
  ]);
const pick = (user, name) => user.page.getByRole('treeitem', { name }).click();
const field = (user, name) => user.inspector.getByLabel(name, { exact: true });

test('keys join the curve that is shown, whichever clip is chosen, and the editor says where', async () => {
  const user = await arrive(CLIPS);
  const { page } = user;
  const choose = (name) => page.getByRole('combobox', { name: /^Action/ }).selectOption(name);
  const expectDestination = (name) =>
    expect.poll(() => page.getByLabel('Where keys go').innerText()).toBe(`→ ${name}`);
  await pick(user, 'ball');
  await expectDestination('Scene');
  await user.click('Key Position');
  await user.run('select.time 0.5');
  await user.type(field(user, 'Position X'), '3');

  await choose('Walk');
  await expect.poll(() => page.getByLabel('Last frame').inputValue()).toBe('24');
  await choose('Survey');
  await expect.poll(() => page.getByLabel('Last frame').inputValue()).toBe('96');
  await expectDestination('Scene');
  await user.type(field(user, 'Position X'), '5');
  expect(await keysOf(user, 'ball:pos.X')).toEqual([0, 0, 0.5, 5]);

  await user.click('Copy Position into Survey');
  await expectDestination('Survey');
  await user.type(field(user, 'Position X'), '7');
  expect(await keysOf(user, 'ball:pos.X')).toEqual([0, 0, 0.5, 7]);
  await choose('Walk');
  expect(await keysOf(user, 'ball:pos.X')).toEqual([0, 0, 0.5, 5]);

  await user.click('Record into the action');
  await user.click('Key Scale');
  expect(await keysOf(user, 'ball:scl.X', 'Walk')).toEqual([]);

  await pick(user, 'hip');
  await expectDestination('Walk');
  await user.type(field(user, 'World Y rotation'), '60');
  expectClose(await user.read('hip:orient'), [0, 0.5, 0, Math.sqrt(0.75)], 1e-6);
  expect(await user.read('hip:rot')).toEqual([0, 0, 0]);
});

test('a clip that adds to a wired rotation is pointed out, and one click leaves it to the wire', async () => {
  const user = await arrive(`${CLIPS}\nitem.create time t\nchannel.link add {t:time} {hip:rot.Z}`);
  const warning = user.card('hip').getByRole('img', { name: /Survey” turns it too/ });
  await warning.waitFor();
  await pick(user, 'hip');
  await user.click('Delete the keys by which Survey turns it');
  await warning.waitFor({ state: 'detached' });
  expect(await keysOf(user, 'hip:orient')).toEqual([]);
  expect(await keysOf(user, 'hip:orient', 'Walk')).toHaveLength(4);
});

test('Escape takes back a drag of keys or of the playhead, and Delete elsewhere spares picked keys', async () => {
  const user = await arrive(`
    item.create locator ball
    scene.range 0 4
    channel.key 0 0 {ball:pos.Y}
    channel.key 2 4 {ball:pos.Y}
    channel.key 4 0 {ball:pos.Y}
    select.drop item`);
  const { page } = user;
  const keys = [0, 0, 2, 4, 4, 0];
  async function dragAndCancel({ x, y }, read) {
    const before = await read();
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 90, y, { steps: 2 });
    expect(await read()).not.toEqual(before);
    await user.press('Escape');
    await page.mouse.move(x + 120, y);
    await page.mouse.up();
    expect(await read()).toEqual(before);
  }
  await page.getByRole('tab', { name: 'Dope sheet' }).click();
  await user.settle();
  const top = await pointOf(
    page.getByRole('tabpanel', { name: 'Dope sheet' }).locator('canvas'),
    0.5,
    0,
  );
  const middleKey = { x: top.x, y: top.y + 55 };
  await dragAndCancel(middleKey, () => keysOf(user, 'ball:pos.Y'));
  expect(await page.getByLabel('Place of the key').inputValue()).toBe('48');

  const sky = await pointOf(page.getByRole('tabpanel', { name: 'Viewport' }), 0.15, 0.8);
  await page.mouse.click(sky.x, sky.y);
  await user.press('Delete');
  expect(await keysOf(user, 'ball:pos.Y')).toEqual(keys);
  await dragAndCancel(await pointOf(page.getByRole('slider', { name: 'Playhead' })), () =>
    user.time(),
  );
  await user.press('Control+z');
  expect(await keysOf(user, 'ball:pos.Y')).toEqual(keys.slice(0, 4));
});

test('in setup mode, an export that a worker writes holds the rest pose', async () => {
  const user = await arrive(`${chain('cube')}
    item.create particleSim sim
    channel.key 0 10 {mesh:pos.X}`);
  await user.click('Setup');
  await user.click('Export');
  const { bytes } = await user.download(() => user.click('Meshes at this frame (.obj)'));
  const text = new TextDecoder().decode(bytes);
  expect(new Set(text.match(/(?<=^v )\S+/gm))).toEqual(new Set(['-0.5', '0.5']));
  await user.page.getByText('this is the rest pose').first().waitFor();
});
